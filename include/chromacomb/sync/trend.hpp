#pragma once

#include <chromacomb/signal/interval.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <span>
#include <vector>

// Following a measurement from line to line.
namespace chromacomb {

/// Stands for a measurement that a line does not have.
inline constexpr double unmeasured = std::numeric_limits<double>::quiet_NaN();

/// In lines to each side. It cuts noise to a quarter, and is short beside a deck's wow or the mains' hum.
inline constexpr int trend_reach = 8;

/// How many lines away a measurement can still move a trend.
inline constexpr int trend_influence = 2 * trend_reach + 1;

/// A straight line through the measurements around one line.
struct Trend {
    double value = 0;
    double slope = 0;
};

/// Fits the values within `trend_reach` of `line`. It keeps a step of more than `tolerance` sharp, and ignores a
/// value or two that stray by as much. It is empty if there are none.
inline std::optional<Trend> trend_at(std::span<const double> all_values, int line, double tolerance) {
    const double* values = all_values.data();
    const Interval known{0, static_cast<int>(all_values.size())};
    const auto agrees = [&](int other, double value) {
        return known.contains(other) && std::abs(values[other] - value) <= tolerance;
    };
    // The fit grows from the nearest value that a neighbour bears out.
    int anchor = -1;
    for (int tried = 0; tried <= 2 * trend_reach && anchor < 0; ++tried) {
        const int other = line + (tried % 2 == 0 ? tried / 2 : -(tried + 1) / 2);
        if (known.contains(other) && (agrees(other - 1, values[other]) || agrees(other + 1, values[other]))) {
            anchor = other;
        }
    }
    if (anchor < 0) {
        return std::nullopt;
    }

    double count = 1;
    double sum_x = 0;
    double sum_xx = 0;
    double sum_y = 0;
    double sum_xy = 0;
    for (const int direction : {-1, 1}) {
        double last = values[anchor];
        for (int x = direction; std::abs(x) <= trend_reach; x += direction) {
            if (agrees(anchor + x, last)) {
                last = values[anchor + x];
                count += 1;
                sum_x += x;
                sum_xx += x * x;
                sum_y += last - values[anchor];
                sum_xy += x * (last - values[anchor]);
            }
        }
    }
    // The added 1 keeps a slope from two or three values modest.
    const double slope = (sum_xy - sum_x * sum_y / count) / (sum_xx - sum_x * sum_x / count + 1);
    return Trend{values[anchor] + sum_y / count + slope * (line - anchor - sum_x / count), slope};
}

/// The value of `trend_at` on every line, or `unmeasured` where it has none.
inline std::vector<double> trend_through(std::span<const double> values, double tolerance) {
    std::vector<double> trend;
    trend.reserve(values.size());
    for (int line = 0; line < std::ssize(values); ++line) {
        trend.push_back(trend_at(values, line, tolerance).value_or(Trend{unmeasured}).value);
    }
    return trend;
}

} // namespace chromacomb
