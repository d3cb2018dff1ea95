#pragma once

#include <chromacomb/signal/error.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <span>

namespace chromacomb {

/// A linear fault that repeats or spreads every edge, and leaves steady levels alone. With `s` in radians a
/// microsecond, its response is `1 + strength × shape(s)`.
struct Echo {
    enum class Kind {
        ghost, ///< A copy `time` later, or earlier if that is negative. The shape is `exp(-s time) - 1`.
        smear, ///< A tail that fades in `time`. The shape is `1 / (1 + s time) - 1`.
        halo,  ///< Ringing with a period of `time`. The shape is `r / (1 + damping r + r²)`, for `r = s time / 2π`.
    };

    Kind kind = Kind::ghost;
    double strength = 0;
    double time = 1;    ///< In microseconds.
    double damping = 1; ///< Of a halo.
};

namespace detail {

/// A ghost's delay must be this many samples, for the interpolator to read only what is already clean.
inline constexpr double shortest_ghost = 2;

/// Runs along `count` samples by `step`, which is 1 or -1.
inline void undo_ghost(double strength, double delay, float* samples, std::ptrdiff_t count, std::ptrdiff_t step) {
    const auto whole = static_cast<std::ptrdiff_t>(delay);
    const double part = delay - static_cast<double>(whole);
    const double gain = strength / (1 - strength);
    // Lagrange's cubic, through the samples from one after the delay to two before it.
    const std::array weights{static_cast<float>(gain * -part * (part - 1) * (part - 2) / 6),
                             static_cast<float>(gain * (part + 1) * (part - 1) * (part - 2) / 2),
                             static_cast<float>(gain * -part * (part + 1) * (part - 2) / 2),
                             static_cast<float>(gain * part * (part + 1) * (part - 1) / 6)};
    const auto own = static_cast<float>(1 + gain);
    const std::ptrdiff_t start = std::min(whole + 2, count);
    for (std::ptrdiff_t n = 1; n < start; ++n) {
        samples[n * step] = own * samples[n * step] - (own - 1) * samples[0];
    }
    for (std::ptrdiff_t n = start; n < count; ++n) {
        const float* earlier = samples + (n - whole) * step;
        samples[n * step] = own * samples[n * step] - (weights[0] * earlier[step] + weights[1] * earlier[0] +
                                                       weights[2] * earlier[-step] + weights[3] * earlier[-2 * step]);
    }
}

/// Divides by the ratio of two polynomials in z⁻¹ whose sums are equal.
inline void undo_ratio(std::array<double, 3> numerator, std::array<double, 3> denominator, std::span<float> samples) {
    const double first = samples[0];
    const double scale = 1 / numerator[0];
    std::array<double, 2> state{};
    for (float& sample : samples) {
        const double in = (sample - first) * scale;
        const double out = denominator[0] * in + state[0];
        state = {denominator[1] * in + state[1] - numerator[1] * scale * out,
                 denominator[2] * in - numerator[2] * scale * out};
        sample = static_cast<float>(first + out);
    }
}

} // namespace detail

/// Takes an echo out of a short stretch of signal, which is taken to be steady beyond its ends. `EchoFilter` is for
/// long ones. Throws an `Error` for an echo that no stable filter undoes.
inline void undo(const Echo& echo, double samples_per_microsecond, std::span<float> samples) {
    const double time = echo.time * samples_per_microsecond;
    if (samples.empty()) {
        return;
    }
    if (echo.kind == Echo::Kind::ghost) {
        detail::require(echo.strength < 0.5 && std::abs(time) >= detail::shortest_ghost && std::abs(time) < 1e9,
                        "a ghost must be weaker than the signal, and two samples or more from it");
        detail::undo_ghost(echo.strength, std::abs(time), time > 0 ? &samples.front() : &samples.back(),
                           std::ssize(samples), time > 0 ? 1 : -1);
    } else if (echo.kind == Echo::Kind::smear) {
        detail::require(echo.strength < 1 && time > 0, "a smear must fade, and leave some of each edge");
        const auto corner = [](double lag) { return std::array{1 + 2 * lag, 1 - 2 * lag, 0.0}; };
        detail::undo_ratio(corner((1 - echo.strength) * time), corner(time), samples);
    } else {
        detail::require(echo.damping > 0 && echo.damping + echo.strength > 0 && time > 2,
                        "a halo must fade, and have a period of more than two samples");
        const double k = 1 / std::tan(std::numbers::pi / time);
        const auto resonance = [=](double damping) {
            return std::array{1 + damping * k + k * k, 2 - 2 * k * k, 1 - damping * k + k * k};
        };
        detail::undo_ratio(resonance(echo.damping + echo.strength), resonance(echo.damping), samples);
    }
}

} // namespace chromacomb
