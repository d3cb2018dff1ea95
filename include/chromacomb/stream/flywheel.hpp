#pragma once

#include <chromacomb/stream/part.hpp>

#include <algorithm>

namespace chromacomb {

/// Follows something that changes sign on every sample, through noise and gaps: with a sample for each line, SECAM's
/// sequence of red and blue. It takes evidence, and gives a belief whose sign is the likelier one.
///
/// It believes the past no more than `memory`, so that much evidence to the contrary turns it over after an edit.
///
///     SwitchFlywheel flywheel(4);
///     flywheel.process(redness, belief);
class SwitchFlywheel {
public:
    using Sample = float;

    /// `memory` is the strongest belief that it carries forward.
    explicit SwitchFlywheel(float memory) : memory_(memory) {
        detail::require(memory >= 0, "a flywheel's memory cannot be negative");
    }

    [[nodiscard]] double latency() const { return 0; }
    void reset() { belief_ = 0; }

    float next(float evidence) { return belief_ = evidence - std::clamp(belief_, -memory_, memory_); }

    /// Gives the switch for each vote, and returns how many.
    std::size_t process(std::span<const float> in, std::span<float> out) {
        detail::require_room(in.size(), out.size());
        std::transform(in.begin(), in.end(), out.begin(), [this](float evidence) { return next(evidence); });
        return in.size();
    }

private:
    float memory_;
    float belief_ = 0;
};

} // namespace chromacomb
