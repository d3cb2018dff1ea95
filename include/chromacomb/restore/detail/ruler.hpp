#pragma once

#include <chromacomb/signal/quantile.hpp>
#include <chromacomb/sync/trend.hpp>

#include <numeric>

namespace chromacomb::restore::detail {

/// Something that should be the same on every row, such as the column of the end of sync.
class Ruler {
public:
    Ruler() = default;

    /// Takes each row's reading, or `unmeasured`. It is empty unless half of the `rows` have one.
    Ruler(std::vector<double> readings, Interval rows) {
        constexpr int period = 4; // Rows, after which colour's dots repeat.
        std::vector<double> known;
        std::vector<double> steps;
        for (auto row = static_cast<std::size_t>(rows.begin); row < static_cast<std::size_t>(rows.end); ++row) {
            if (!std::isnan(readings[row])) {
                steps.push_back(std::ssize(known) < period ? 0 : std::abs(readings[row] - known.rbegin()[period - 1]));
                known.push_back(readings[row]);
            }
        }
        if (2 * std::ssize(known) > rows.size()) {
            // The median step between two Gaussian readings is 0.95 of their deviation.
            scatter_ = median_of(steps) / 0.95;
            offsets_ = std::move(readings);
            subtract_usual(std::move(known));
        }
    }

    [[nodiscard]] bool empty() const { return offsets_.empty(); }

    /// How far a row's reading is from the usual one, or `unmeasured`.
    [[nodiscard]] double operator[](int row) const {
        return row >= 0 && row < std::ssize(offsets_) ? offsets_[static_cast<std::size_t>(row)] : unmeasured;
    }

    /// The deviation from row to row, through noise or jitter.
    [[nodiscard]] double scatter() const { return scatter_; }

    /// The offset that scatter does not explain, and at least `least`.
    [[nodiscard]] double limit(double least) const {
        constexpr double deviations = 4.5;
        return std::max(deviations * scatter_, least);
    }

    /// The runs of rows that pass `limit(least)`, with the rows beside them that lean the same way.
    [[nodiscard]] std::vector<Interval> runs_past(double least) const {
        const double tail = std::max(scatter_, least / 8) / (is_smooth_ ? 3 : 1);
        std::vector<Interval> runs;
        for (int row = 0; row < std::ssize(offsets_); ++row) {
            if (std::abs((*this)[row]) > limit(least)) {
                const double sign = std::copysign(1.0, (*this)[row]);
                Interval run{row, row + 1};
                for (; sign * (*this)[run.begin - 1] > tail; --run.begin) {
                }
                for (; sign * (*this)[run.end] > tail; ++run.end) {
                }
                if (!runs.empty() && runs.back().end >= run.begin) {
                    runs.back().end = run.end;
                } else {
                    runs.push_back(run);
                }
                row = run.end - 1;
            }
        }
        return runs;
    }

    /// Keeps bends and tears, and drops the scatter from offsets up to `most`.
    void smooth(double most = HUGE_VAL) {
        const std::vector<double> trend = trend_through(offsets_, limit(0));
        for (std::size_t row = 0; row < trend.size(); ++row) {
            if (std::abs(offsets_[row] - trend[row]) < limit(0) && std::abs(trend[row]) < most) {
                offsets_[row] = trend[row];
            }
        }
        is_smooth_ = true;
    }

    /// Takes the usual reading from these `rows` alone.
    void centre_on(Interval rows) {
        std::vector<double> known;
        std::copy_if(offsets_.begin() + rows.begin, offsets_.begin() + rows.end, std::back_inserter(known),
                     [](double offset) { return !std::isnan(offset); });
        if (!known.empty()) {
            subtract_usual(std::move(known));
        }
    }

private:
    /// Subtracts the mean of the `known` readings that are near their median.
    void subtract_usual(std::vector<double> known) {
        const double median = median_of(known);
        std::erase_if(known, [&](double reading) { return std::abs(reading - median) > limit(0); });
        const double usual = std::accumulate(known.begin(), known.end(), 0.0) / static_cast<double>(known.size());
        for (double& offset : offsets_) {
            offset -= usual;
        }
    }

    std::vector<double> offsets_;
    double scatter_ = 0;
    bool is_smooth_ = false;
};

} // namespace chromacomb::restore::detail
