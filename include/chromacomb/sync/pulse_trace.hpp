#pragma once

#include <limits>
#include <vector>

namespace chromacomb {

/// The signal around a sync pulse, as the mean of many. Times are in microseconds from the pulse's leading edge.
struct PulseTrace {
    /// With sync at the bottom, on any scale. They should start and end an echo's delay beyond the blanking.
    std::vector<float> samples;
    double samples_per_microsecond = 0;
    double edge = 0;                                       ///< The sample of the leading edge, to within a microsecond.
    double width = 4.7;                                    ///< Of the pulse. Likewise.
    double blank_from = -0.8;                              ///< Where the signal was sent blank, and so should be level.
    double blank_until = 8.8;                              ///< Likewise. An echo shows only if it comes before this.
    float floor = -std::numeric_limits<float>::infinity(); ///< A sample below it was clipped.
};

} // namespace chromacomb
