#pragma once

#include <chromacomb/kernel/arithmetic.hpp>
#include <chromacomb/kernel/fir.hpp>
#include <chromacomb/signal/line_store.hpp>
#include <chromacomb/signal/windowed.hpp>

namespace chromacomb {

/// Noise reduction by coring: detail above `cutoff`, in cycles a sample, loses up to `level` of its amplitude.
/// Grain goes, and edges stay. A level of 0 costs nothing.
class NoiseReducer {
public:
    /// Cores what lies above `cutoff`, in cycles a sample, by `level`, along lines of `width`.
    NoiseReducer(double level, double cutoff, int width) : level_(static_cast<float>(level)), detail_(1, width) {
        const design::Taps low_pass = design::low_pass(2 * half_length + 1, cutoff);
        for (std::size_t k = 0; k <= half_length; ++k) {
            high_pass_[k] = static_cast<float>((k == 0 ? 1 : 0) - low_pass[half_length + k]);
        }
    }

    /// `line` is a working line.
    void reduce(std::span<float> line) {
        detail::require(line.size() <= detail_[0].size(), "a line is longer than its noise reducer's width");
        if (level_ > 0) {
            kernel::symmetric_fir<1, float>(line.data(), high_pass_, detail_[0].first(line.size()));
            kernel::core(detail_[0].data(), level_, line);
        }
    }

private:
    static constexpr std::size_t half_length = 12;

    float level_;
    std::array<float, half_length + 1> high_pass_{};
    LineStore<float> detail_;
};

} // namespace chromacomb
