#pragma once

#include <chromacomb/presets/preset.hpp>
#include <chromacomb/separate/fitted.hpp>

namespace chromacomb::preset {

namespace detail {

/// NTSC's full bandwidth, with what alternates from line to line 6 dB down. That is nearly all noise and cross-colour.
struct NtscSmoothed : NtscWideband {
    static constexpr std::array line_weights = vertical_weights::half_delay_line;
    using NtscWideband::NtscWideband;
};

} // namespace detail

/// The base of a preset that runs a `FittedComb`, with built-in coefficients for each kind of standard.
template <int FieldReach, class PalCoefficients, class NtscCoefficients>
struct ForFitted : ForAnyStandard {
    template <Standard S>
    using Separator =
        FittedComb<S, FieldReach, std::conditional_t<S::spec.has_v_switch, PalCoefficients, NtscCoefficients>>;
    template <Standard S>
    using Demodulator =
        std::conditional_t<S::spec.has_v_switch, FlatDelayLine<EqualBand<1500, 4>>, detail::NtscSmoothed>;
};

} // namespace chromacomb::preset
