#pragma once

#include <algorithm>
#include <cmath>

namespace chromacomb {

/// A positive level that is averaged over several fields, so that it does not flicker. A change of more than 2% is a
/// new signal, and is followed at once.
class SteadyLevel {
public:
    void update(double level) {
        fields_ = std::abs(level - value_) < largest_drift * level ? std::min(fields_ + 1, most_fields) : 1;
        value_ += (level - value_) / fields_;
    }

    [[nodiscard]] double value() const { return value_; }

private:
    static constexpr double largest_drift = 0.02;
    static constexpr int most_fields = 8; ///< PAL's colour sequence.

    double value_ = 0;
    int fields_ = 0;
};

} // namespace chromacomb
