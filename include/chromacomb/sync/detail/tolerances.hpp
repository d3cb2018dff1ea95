#pragma once

#include <chromacomb/signal/standard.hpp>

#include <cmath>

// What counts as sync, and as a standard's carrier, in a signal of unknown gain and doubtful rate.
namespace chromacomb::detail {

/// In the signal's own units. Anything less is silence, and is never divided by.
inline constexpr double least_depth = 1e-12;

/// Whether a frequency in hertz is more like the carrier at 4.43 MHz than those near 3.58 MHz.
constexpr bool is_high_carrier(double frequency) {
    constexpr double midway = 4e6;
    return frequency > midway;
}

/// Whether a frequency in hertz could be that of `spec`'s carrier.
inline bool is_near_carrier(double frequency, const Spec& spec) {
    constexpr double tolerance = 0.05; // A sample rate that is 2% wrong, and a speed that is 3% wrong.
    return std::abs(frequency / spec.carrier_frequency() - 1) < tolerance;
}

} // namespace chromacomb::detail
