#pragma once

#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <numbers>

/// Fitting the coefficients of `best` and `best2d`. Start from `fit::fit` in fit.hpp.
namespace chromacomb::fit {

/// Random numbers that are the same with every standard library, which its distributions are not.
class Random {
public:
    /// The same seed gives the same numbers.
    explicit Random(std::uint64_t seed) : state_(seed) {}

    /// The SplitMix64 generator.
    std::uint64_t bits() {
        std::uint64_t z = state_ += 0x9E3779B97F4A7C15U;
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
        z = (z ^ z >> 27) * 0x94D049BB133111EBU;
        return z ^ z >> 31;
    }

    /// Uniform between two limits.
    float between(float low, float high) { return low + (high - low) * static_cast<float>(bits() >> 40) / (1 << 24); }
    /// The same in the logarithm.
    float log_between(float low, float high) { return std::exp(between(std::log(low), std::log(high))); }
    /// Uniform to each side of 0.
    float within(float limit) { return between(-limit, limit); }
    /// Uniform, in radians.
    float angle() { return within(std::numbers::pi_v<float>); }
    /// 1 or -1.
    float sign() { return chance(0.5F) ? 1.0F : -1.0F; }
    /// True with this probability.
    bool chance(float probability) { return between(0, 1) < probability; }

    /// From `low` to `high`, both included.
    int whole(int low, int high) { return low + static_cast<int>(bits() % static_cast<std::uint64_t>(high - low + 1)); }

    /// About Gaussian, with a variance of 1.
    float normal() {
        const float radius = std::sqrt(-2 * std::log(1 - between(0, 1)));
        return radius * std::cos(angle());
    }

    template <class Range>
    const auto& among(const Range& range) {
        return range[bits() % range.size()];
    }

private:
    std::uint64_t state_;
};

} // namespace chromacomb::fit
