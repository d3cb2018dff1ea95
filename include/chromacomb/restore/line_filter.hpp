#pragma once

#include <chromacomb/kernel/fir.hpp>
#include <chromacomb/signal/vertical_weights.hpp>

#include <vector>

namespace chromacomb::restore::detail {

/// A filter along a line, with taps that are chosen at run time.
class LineFilter {
public:
    /// A Gaussian may read this far past each end.
    static constexpr int reach = 30;

    static LineFilter gaussian(double deviation, double delay = 0) {
        constexpr double narrowest = 0.2; // Samples: no blur to speak of.
        constexpr double cut_at = 2.7;    // Deviations, past which lies 0.7% of its area.
        deviation = std::max(deviation, narrowest);
        const int half = std::min(static_cast<int>(std::lround(cut_at * deviation + std::abs(delay))), reach);
        const auto tap = [=](int x) { return std::exp(-std::pow((x + delay) / deviation, 2) / 2); };
        double sum = 0;
        for (int x = -half; x <= half; ++x) {
            sum += tap(x);
        }
        LineFilter filter;
        for (int x = -half; x <= half; ++x) {
            filter.terms_.push_back({nullptr, static_cast<float>(tap(x) / sum)});
        }
        return filter;
    }

    /// The filter whose output is this one's at the next sample, less that at the one before.
    [[nodiscard]] LineFilter slope() const {
        LineFilter filter;
        filter.terms_.resize(terms_.size() + 2);
        for (std::size_t k = 0; k < terms_.size(); ++k) {
            filter.terms_[k].weight -= terms_[k].weight;
            filter.terms_[k + 2].weight += terms_[k].weight;
        }
        return filter;
    }

    void apply(const float* in, std::span<float> out) {
        const float* first = in - terms_.size() / 2;
        for (std::size_t k = 0; k < terms_.size(); ++k) {
            terms_[k].samples = first + k;
        }
        kernel::weighted_sum<float>(terms_, out);
    }

private:
    std::vector<kernel::Term<float>> terms_;
};

/// What PAL's delay lines make of the rows around one, each of which is `row_at(offset)`.
template <class RowAt>
void average_lines(RowAt row_at, std::span<float> out) {
    constexpr std::array weights = vertical_weights::flat_delay_line;
    std::array<kernel::Term<float>, weights.size()> terms;
    for (std::size_t k = 0; k < weights.size(); ++k) {
        const int line = static_cast<int>(k) - static_cast<int>(weights.size() / 2);
        terms[k] = {row_at(2 * line), static_cast<float>(weights[k])};
    }
    kernel::weighted_sum<float>(terms, out);
}

} // namespace chromacomb::restore::detail
