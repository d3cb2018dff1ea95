#pragma once

#include <chromacomb/signal/quantile.hpp>

#include <algorithm>

// Estimates from noisy measurements.
namespace chromacomb::detail {

/// The mean of all values so far, until there are `span` of them. From then on that is its time constant.
class RunningMean {
public:
    explicit RunningMean(int span) : span_(span) {}

    void add(double value) {
        count_ = std::min(count_ + 1, span_);
        mean_ += (value - mean_) / count_;
    }

    /// The next value replaces the mean.
    void restart() { count_ = 0; }

    [[nodiscard]] double value() const { return mean_; }

private:
    int span_;
    int count_ = 0;
    double mean_ = 0;
};

/// The least-squares line through some points.
class LineFit {
public:
    void add(double x, double y) {
        count_ += 1;
        const double from_x = x - mean_x_;
        const double from_y = y - mean_y_;
        mean_x_ += from_x / count_;
        mean_y_ += from_y / count_;
        xx_ += from_x * (x - mean_x_);
        xy_ += from_x * (y - mean_y_);
        yy_ += from_y * (y - mean_y_);
    }

    [[nodiscard]] bool is_empty() const { return count_ == 0; }
    [[nodiscard]] double mean() const { return mean_y_; }
    [[nodiscard]] double slope() const { return xx_ > 0 ? xy_ / xx_ : 0; }
    [[nodiscard]] double at(double x) const { return mean_y_ + slope() * (x - mean_x_); }

    /// The mean square distance of the points from the line.
    [[nodiscard]] double scatter() const { return count_ > 0 ? std::max(yy_ - slope() * xy_, 0.0) / count_ : 0; }

private:
    double count_ = 0;
    double mean_x_ = 0;
    double mean_y_ = 0;
    double xx_ = 0;
    double xy_ = 0;
    double yy_ = 0;
};

} // namespace chromacomb::detail
