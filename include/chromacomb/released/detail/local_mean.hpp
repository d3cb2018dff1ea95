#pragma once

#include <chromacomb/signal/statistics.hpp>

#include <array>
#include <cmath>
#include <span>
#include <vector>

namespace chromacomb::detail {

/// The local mean of a measurement made on every line. It follows a slope, keeps a step larger than `tolerance`
/// sharp, and ignores one or two lines that stray by more than that.
inline double local_mean(std::span<const double> values, std::size_t line, double tolerance) {
    constexpr std::size_t most_reach = 8;
    const std::size_t reach = std::min({most_reach, line, values.size() - 1 - line});
    std::array<double, 5> nearest{};
    const std::size_t half = std::min(reach, nearest.size() / 2);
    std::copy_n(&values[line - half], 2 * half + 1, nearest.begin());
    const double median = median_of(std::span(nearest).first(2 * half + 1));

    const auto agrees = [&](std::size_t other) { return std::abs(values[other] - median) <= tolerance; };
    double sum = agrees(line) ? values[line] : median;
    double count = 1;
    for (std::size_t distance = 1; distance <= reach; ++distance) {
        if (agrees(line - distance) && agrees(line + distance)) {
            sum += values[line - distance] + values[line + distance];
            count += 2;
        }
    }
    return sum / count;
}

} // namespace chromacomb::detail
