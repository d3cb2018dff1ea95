#pragma once

#include <chromacomb/presets/preset.hpp>
#include <chromacomb/separate/fitted.hpp>

namespace chromacomb::preset {

/// The base of a preset that runs a `FittedComb`, with built-in coefficients for each kind of standard.
template <int FieldReach, class PalCoefficients, class NtscCoefficients>
struct ForFitted : ForAnyStandard {
    template <Standard S>
    using Separator =
        FittedComb<S, FieldReach, std::conditional_t<S::spec.has_v_switch, PalCoefficients, NtscCoefficients>>;
    template <Standard S>
    using Demodulator = std::conditional_t<S::spec.has_v_switch, FlatDelayLine<PalNarrow>, NtscWideband>;
};

} // namespace chromacomb::preset
