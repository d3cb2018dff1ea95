#pragma once

#include <chromacomb/kernel/fir.hpp>
#include <chromacomb/signal/vertical_weights.hpp>

#include <numeric>
#include <vector>

namespace chromacomb::restore::detail {

/// A filter along a line or down a field, with taps that are chosen at run time. The default changes nothing.
class LineFilter {
public:
    /// A Gaussian may read this far past each end of a line.
    static constexpr int reach = 30;

    LineFilter() = default;

    /// `weights` has an odd length, and no delay.
    explicit LineFilter(std::span<const double> weights)
        : first_(-static_cast<int>(weights.size() / 2)), weights_(weights.begin(), weights.end()) {}

    /// A signal with a narrow band needs only every `step`th tap.
    static LineFilter gaussian(double deviation, double delay = 0, int step = 1) {
        constexpr double narrowest = 0.18; // Samples. It leaves one tap, or two for a delay halfway between them.
        constexpr double cut_at = 2.7;     // Deviations, past which lies 0.7% of its area.
        deviation = std::max(deviation, narrowest);
        LineFilter filter;
        filter.first_ = static_cast<int>(std::lround(-delay - cut_at * deviation));
        filter.weights_.clear();
        for (int x = filter.first_; x <= std::lround(-delay + cut_at * deviation); ++x) {
            filter.weights_.push_back(x % step == 0 ? std::exp(-std::pow((x + delay) / deviation, 2) / 2) : 0);
        }
        return filter.within(reach);
    }

    /// Reads `distance` samples ahead, through a cubic.
    static LineFilter advancing(double distance) {
        const double whole = std::floor(distance);
        const double t = distance - whole;
        LineFilter filter;
        filter.first_ = static_cast<int>(whole);
        if (t > 0) {
            --filter.first_;
            filter.weights_ = {-t * (1 - t) * (1 - t) / 2, 1 + t * t * (3 * t - 5) / 2, t * (1 + t * (4 - 3 * t)) / 2,
                               -t * t * (1 - t) / 2};
        }
        return filter;
    }

    /// This filter and then `next`.
    [[nodiscard]] LineFilter then(const LineFilter& next) const {
        LineFilter both;
        both.first_ = first_ + next.first_;
        both.weights_.assign(weights_.size() + next.weights_.size() - 1, 0);
        for (std::size_t j = 0; j < weights_.size(); ++j) {
            for (std::size_t k = 0; k < next.weights_.size(); ++k) {
                both.weights_[j + k] += weights_[j] * next.weights_[k];
            }
        }
        return both;
    }

    friend LineFilter operator*(double gain, const LineFilter& filter) {
        return filter.then(LineFilter(std::array{gain}));
    }
    friend LineFilter operator-(const LineFilter& a, const LineFilter& b) { return a + -1 * b; }

    friend LineFilter operator+(const LineFilter& a, const LineFilter& b) {
        LineFilter sum;
        sum.first_ = std::min(a.first_, b.first_);
        sum.weights_.clear();
        for (int x = sum.first_; x <= std::max(a.last(), b.last()); ++x) {
            sum.weights_.push_back(a.weight_at(x) + b.weight_at(x));
        }
        return sum;
    }

    /// The filter whose output is this one's at the next sample, less that at the one before.
    [[nodiscard]] LineFilter slope() const { return then(LineFilter(std::array{-1.0, 0.0, 1.0})); }

    /// Without the taps that are further away than `distance`, and with a gain of one.
    [[nodiscard]] LineFilter within(int distance) const {
        LineFilter cut;
        cut.first_ = std::max(first_, -distance);
        cut.weights_.assign(weights_.begin() + (cut.first_ - first_),
                            weights_.begin() + (std::min(last(), distance) + 1 - first_));
        const double gain = std::accumulate(cut.weights_.begin(), cut.weights_.end(), 0.0);
        for (double& weight : cut.weights_) {
            weight /= gain;
        }
        return cut;
    }

    [[nodiscard]] bool changes_nothing() const { return weight_at(0) == 1 && first_ == 0 && last() == 0; }

    /// Each tap weighs the whole run of samples at `run_at(offset)`.
    template <class RunAt>
    void combine(RunAt run_at, std::span<float> out) {
        if (terms_.empty()) {
            list_taps();
        }
        for (std::size_t k = 0; k < terms_.size(); ++k) {
            terms_[k].samples = run_at(offsets_[k]);
        }
        kernel::weighted_sum<float>(terms_, out);
    }

    /// Along a line whose samples lie `stride` apart.
    void apply(const float* in, std::span<float> out, std::ptrdiff_t stride = 1) {
        combine([=](int offset) { return in + offset * stride; }, out);
    }

private:
    [[nodiscard]] int last() const { return first_ + static_cast<int>(weights_.size()) - 1; }

    [[nodiscard]] double weight_at(int x) const {
        return x < first_ || x > last() ? 0 : weights_[static_cast<std::size_t>(x - first_)];
    }

    void list_taps() {
        for (int x = first_; x <= last(); ++x) {
            if (weight_at(x) != 0) {
                offsets_.push_back(x);
                terms_.push_back({nullptr, static_cast<float>(weight_at(x))});
            }
        }
    }

    int first_ = 0; ///< The offset of the first sample that it reads.
    std::vector<double> weights_{1};
    std::vector<int> offsets_; ///< Of the taps that are not zero, once it has been used.
    std::vector<kernel::Term<float>> terms_;
};

} // namespace chromacomb::restore::detail
