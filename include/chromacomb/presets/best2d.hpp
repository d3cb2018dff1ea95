#pragma once

#include <chromacomb/presets/coefficients/ntsc2d.hpp>
#include <chromacomb/presets/coefficients/pal2d.hpp>
#include <chromacomb/presets/preset.hpp>
#include <chromacomb/separate/fitted.hpp>

namespace chromacomb::preset {

struct Best2d : ForAnyStandard {
    static constexpr std::string_view name = "best2d";
    static constexpr std::string_view summary = "fitted adaptive combs within a field";

    template <Standard S>
    using Separator =
        FittedComb<S, 0,
                   std::conditional_t<S::spec.has_v_switch, fitted::Pal2dCoefficients, fitted::Ntsc2dCoefficients>>;
    template <Standard S>
    using Demodulator = std::conditional_t<S::spec.has_v_switch, FlatDelayLine<PalNarrow>, NtscWideband>;
};

} // namespace chromacomb::preset
