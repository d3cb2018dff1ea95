#pragma once

#include <chromacomb/signal/standard.hpp>
#include <chromacomb/stream/polyphase.hpp>

namespace chromacomb::detail {

/// The filter that draws lines of `spec` from samples at `rate`. It keeps flat the standard's widest luma and its
/// upper chroma sideband, as far as the rate allows.
inline PolyphaseFilter line_interpolator(const Spec& spec, double rate) {
    // In hertz, from ITU-R BT.470-6, for the carriers at 4.43 and 3.58 MHz.
    constexpr double between_carriers = 4e6;
    constexpr double wide_band = 5.8e6;
    constexpr double narrow_band = 4.2e6;
    constexpr double widest_share = 0.46; // Of the rate. The rest, to a half, is the filter's transition.
    const double wanted = spec.carrier_frequency() > between_carriers ? wide_band : narrow_band;
    const double to = std::max(spec.sample_rate(), spec.is_hybrid() ? Pal::spec.sample_rate() : 0);
    return PolyphaseFilter::between(rate, to, std::min(wanted, widest_share * rate));
}

} // namespace chromacomb::detail
