#pragma once

#include "support/signals.hpp"

#include <chromacomb/signal/line_store.hpp>

namespace testing {

/// How far a float kernel may lie from its reference in double, as a share of white.
inline constexpr double float_tolerance = 1e-5;

/// Working lines of seeded noise.
template <class T>
chromacomb::LineStore<T> noisy_lines(int count, int width, unsigned seed, double peak = 1) {
    chromacomb::LineStore<T> lines(count, width);
    for (int line = 0; line < count; ++line) {
        const std::vector<T> samples = noise<T>(static_cast<std::size_t>(width), seed * 100 + line, peak);
        std::copy(samples.begin(), samples.end(), lines[line].begin());
    }
    return lines;
}

/// `count` values of `value_at(i)`.
template <class Function>
std::vector<double> tabulate(std::size_t count, Function value_at) {
    std::vector<double> values(count);
    for (std::size_t i = 0; i < count; ++i) {
        values[i] = value_at(static_cast<std::ptrdiff_t>(i));
    }
    return values;
}

/// An exact result as a `T` holds it: integers round halves upwards, and saturate.
template <class T>
double as_stored(double exact) {
    return std::integral<T> ? std::clamp(std::floor(exact + 0.5), -32768.0, 32767.0) : exact;
}

/// Integer kernels must be exact.
template <class T>
inline constexpr double tolerance_for = std::integral<T> ? 0 : float_tolerance;

} // namespace testing
