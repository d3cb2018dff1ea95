#pragma once

#include <chromacomb/presets/preset.hpp>
#include <chromacomb/separate/direction.hpp>

namespace chromacomb::preset {

/// The direction-adaptive filter with a soft switch, for any sampling phase. It stays within one field.
struct Direction : ForAnyStandard {
    static constexpr std::string_view name = "direction";
    static constexpr std::string_view summary =
        "a vertical or a horizontal comb, whichever way the picture varies less";

    template <Standard S>
    using Separator =
        std::conditional_t<S::spec.has_v_switch, Aligned<OnAxisDirection<PatternFromPhase, SoftSelection<>>>,
                           BandLimited<NtscDirection<SoftSelection<>>>>;
};

/// `Direction` with PAL's other vertical comb, the `OffAxisComb`.
struct Direction45 : ForPal {
    static constexpr std::string_view name = "direction45";
    static constexpr std::string_view summary = "the same as direction, on samples 45 degrees off the U and V axes";

    template <Standard>
    using Separator = Aligned<OffAxisDirection<PatternFromPhase, SoftSelection<>>, 45>;
};

} // namespace chromacomb::preset
