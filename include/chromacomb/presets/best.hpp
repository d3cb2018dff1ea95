#pragma once

#include <chromacomb/presets/coefficients/ntsc.hpp>
#include <chromacomb/presets/coefficients/pal.hpp>
#include <chromacomb/presets/preset.hpp>
#include <chromacomb/separate/fitted.hpp>

namespace chromacomb::preset {

struct Best : ForAnyStandard {
    static constexpr std::string_view name = "best";
    static constexpr std::string_view summary = "fitted adaptive combs across nine fields: the cleanest picture";

    template <Standard S>
    using Separator =
        FittedComb<S, 4, std::conditional_t<S::spec.has_v_switch, fitted::PalCoefficients, fitted::NtscCoefficients>>;
    template <Standard S>
    using Demodulator = std::conditional_t<S::spec.has_v_switch, FlatDelayLine<PalNarrow>, NtscWideband>;
};

} // namespace chromacomb::preset
