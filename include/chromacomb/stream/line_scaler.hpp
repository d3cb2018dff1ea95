#pragma once

#include <chromacomb/design/windowed.hpp>
#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/kernel/scale.hpp>
#include <chromacomb/signal/line_store.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

namespace chromacomb {

/// Resamples whole lines of 16-bit codes by any ratio, with a windowed sinc. Past a line's ends it repeats the
/// end samples.
///
///     LineScaler halve(720, 360, 0, 2);
///     halve.scale(line, half_line);
class LineScaler {
public:
    /// Output `i` lies at input position `first + i × step`.
    LineScaler(int in_size, int out_size, double first, double step)
        : in_size_(in_size), out_size_(out_size), taps_(tap_count(in_size, out_size, step)),
          in_(static_cast<std::size_t>(in_size + taps_)),
          out_(static_cast<std::size_t>(detail::round_up(out_size, line_granule))), firsts_(out_.size()),
          weights_(out_.size() * static_cast<std::size_t>(taps_)) {
        for (int i = 0; i < out_size; ++i) {
            design_output(i, first + i * step, std::min(1.0, 1 / step));
        }
    }

    /// Stretches `in_size` samples over `out_size`, edge to edge.
    LineScaler(int in_size, int out_size)
        : LineScaler(in_size, out_size, (1.0 * in_size / out_size - 1) / 2, 1.0 * in_size / out_size) {}

    /// The samples of a line lie `in_stride` and `out_stride` apart, so a channel of packed RGB or a column will do.
    void scale(const std::uint16_t* in, std::uint16_t* out, std::size_t in_stride = 1, std::size_t out_stride = 1) {
        const auto in_count = static_cast<std::size_t>(in_size_);
        const auto out_count = static_cast<std::size_t>(out_size_);
        if (in_stride == 1) {
            kernel::from_codes(in, 0, 1, std::span(in_).first(in_count));
        } else {
            for (std::size_t i = 0; i < in_count; ++i) {
                in_[i] = in[i * in_stride];
            }
        }
        kernel::scale_line(in_.data(), firsts_.data(), weights_.data(), static_cast<std::size_t>(taps_), out_);
        if (out_stride == 1) {
            kernel::to_codes(out_.data(), 0, 1, {out, out_count});
        } else {
            for (std::size_t i = 0; i < out_count; ++i) {
                out[i * out_stride] = kernel::detail::saturate<std::uint16_t>(kernel::round_to_int(out_[i]));
            }
        }
    }

private:
    static int tap_count(int in_size, int out_size, double step) {
        detail::require(in_size > 0 && out_size > 0 && step > 0 && step <= 1024,
                        "a line scaler needs samples in and out, and a step above 0 and at most 1024");
        constexpr int least_lobes = 8;
        return detail::round_up(static_cast<int>(std::ceil(least_lobes * step)), line_granule);
    }

    /// `band` is the share of the input's band that the output can hold.
    void design_output(int index, double position, double band) {
        constexpr double beta = 4;
        const int half = taps_ / 2;
        const int start = static_cast<int>(std::floor(position)) + 1 - half;
        const int first = firsts_[static_cast<std::size_t>(index)] = std::clamp(start, 0, in_size_ - 1);
        const std::span<float> weights(weights_.data() + index * taps_, static_cast<std::size_t>(taps_));
        for (int x = start; x < start + taps_; ++x) {
            const double weight = design::sinc((x - position) * band) * design::kaiser((x - position) / half, beta);
            weights[static_cast<std::size_t>(std::clamp(x, 0, in_size_ - 1) - first)] += static_cast<float>(weight);
        }
        const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
        for (float& weight : weights) {
            weight = static_cast<float>(weight / sum);
        }
    }

    int in_size_;
    int out_size_;
    int taps_;
    AlignedVector<float> in_;
    AlignedVector<float> out_;
    std::vector<std::int32_t> firsts_;
    AlignedVector<float> weights_;
};

} // namespace chromacomb
