#pragma once

#include <chromacomb/signal/statistics.hpp>

#include <cmath>

namespace chromacomb {

/// A positive level that is averaged over several fields, so that it does not flicker. A change of more than 2% is a
/// new signal, and is followed at once.
class SteadyLevel {
public:
    void update(double level) {
        if (!(std::abs(level - value()) < largest_drift * level)) {
            mean_.restart();
        }
        mean_.add(level);
    }

    [[nodiscard]] double value() const { return mean_.value(); }

private:
    static constexpr double largest_drift = 0.02;
    static constexpr int most_fields = 8; ///< PAL's colour sequence.

    detail::RunningMean mean_{most_fields};
};

} // namespace chromacomb
