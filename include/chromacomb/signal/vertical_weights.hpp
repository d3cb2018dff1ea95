#pragma once

#include <array>

/// How colour is averaged between neighbouring lines of a field. The weights of each add up to one.
namespace chromacomb::vertical_weights {

/// No averaging.
inline constexpr std::array one_line{1.0};

/// PAL's delay line, above and below. It cancels whatever alternates from line to line.
inline constexpr std::array delay_line{0.25, 0.5, 0.25};

/// It cancels that as fully, with the flattest response that five lines allow.
inline constexpr std::array flat_delay_line{-1.0 / 16, 4.0 / 16, 10.0 / 16, 4.0 / 16, -1.0 / 16};

/// Halfway between `flat_delay_line` and `one_line`, so what alternates is 6 dB down.
inline constexpr auto half_delay_line = [] {
    auto half = flat_delay_line;
    half[half.size() / 2] += 1;
    for (double& weight : half) {
        weight /= 2;
    }
    return half;
}();

} // namespace chromacomb::vertical_weights
