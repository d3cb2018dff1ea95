#pragma once

#include <array>
#include <cmath>
#include <numbers>

namespace chromacomb {

constexpr double radians(double degrees) { return degrees * std::numbers::pi / 180; }

/// θ at sample 0 of NTSC's first line, in degrees, which puts the samples on the I and Q axes (SMPTE 244M).
inline constexpr double ntsc_first_phase = -123;

namespace detail {

/// By its power series, because `std::cos` is not `constexpr`. It serves for two turns each way.
constexpr double series_cosine(double degrees) {
    double term = 1;
    double sum = 1;
    for (int k = 2; k < 60; k += 2) {
        term *= -radians(degrees) * radians(degrees) / (k * (k - 1));
        sum += term;
    }
    return sum;
}

} // namespace detail

/// The colour carrier on one line: θ at the line's sample 0, and the sign of V.
/// Chroma at sample `x` is `U sin(θ + 90° x) + v_sign V cos(θ + 90° x)`.
struct LineCarrier {
    float cos = 1;    ///< Of θ.
    float sin = 0;    ///< Of θ.
    float v_sign = 1; ///< 1 or -1.

    /// From θ in degrees.
    static LineCarrier at_degrees(double theta, float v_sign = 1) {
        return {static_cast<float>(std::cos(radians(theta))), static_cast<float>(std::sin(radians(theta))), v_sign};
    }

    /// θ in (-180, 180].
    [[nodiscard]] double degrees() const { return std::atan2(sin, cos) / radians(1); }

    /// The same carrier, counted from `samples` further along the line.
    [[nodiscard]] constexpr LineCarrier advanced(int samples) const {
        switch (samples & 3) {
        case 1: return {-sin, cos, v_sign};
        case 2: return {-cos, -sin, v_sign};
        case 3: return {sin, -cos, v_sign};
        default: return *this;
        }
    }

    /// This carrier with `by`'s θ added.
    [[nodiscard]] constexpr LineCarrier turned(LineCarrier by) const {
        return {cos * by.cos - sin * by.sin, sin * by.cos + cos * by.sin, v_sign};
    }

    /// What U is multiplied by at samples 0 to 3, and at every four after them.
    [[nodiscard]] constexpr std::array<float, 4> u_axis() const { return {sin, cos, -sin, -cos}; }

    /// Likewise for V, with its switch.
    [[nodiscard]] constexpr std::array<float, 4> v_axis() const {
        return {v_sign * cos, -v_sign * sin, -v_sign * cos, v_sign * sin};
    }
};

} // namespace chromacomb
