#pragma once

#include <chromacomb/stream/polyphase.hpp>
#include <chromacomb/sync/detail/tolerances.hpp>

namespace chromacomb::detail {

/// The filter that draws lines of `spec` from samples at `rate`. It keeps flat the standard's widest luma and its
/// upper chroma sideband, as far as the rate allows.
inline PolyphaseFilter line_interpolator(const Spec& spec, double rate) {
    // In hertz, from ITU-R BT.470-6, for the carriers at 4.43 and 3.58 MHz.
    constexpr double wide_band = 5.8e6;
    constexpr double narrow_band = 4.2e6;
    constexpr double widest_share = 0.46; // Of the rate. The rest, to a half, is the filter's transition.
    const double wanted = is_high_carrier(spec.carrier_frequency()) ? wide_band : narrow_band;
    const double to = std::max(spec.sample_rate(), spec.is_hybrid() ? Pal::spec.sample_rate() : 0);
    return PolyphaseFilter::between(rate, to, std::min(wanted, widest_share * rate));
}

} // namespace chromacomb::detail
