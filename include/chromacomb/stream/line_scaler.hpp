#pragma once

#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/stream/polyphase.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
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
    /// Output `i` lies at input position `first + i × step`, which may be up to 32 samples outside the line.
    LineScaler(int in_size, int out_size, double first, double step)
        : first_(first), step_(step), filter_(make_filter(step)),
          margin_(static_cast<std::size_t>(filter_.reach() + overhang + 1)) {
        detail::require(in_size > 0 && in_size < 65000 && out_size > 0 && first >= -overhang &&
                            first + (out_size - 1) * step <= in_size - 1 + overhang,
                        "a line scaler needs 1 to 65,000 samples in, and its samples out must lie along them");
        in_.resize(static_cast<std::size_t>(in_size) + 2 * margin_);
        out_.resize(static_cast<std::size_t>(out_size));
    }

    /// Stretches `in_size` samples over `out_size`, edge to edge.
    LineScaler(int in_size, int out_size)
        : LineScaler(in_size, out_size, (1.0 * in_size / out_size - 1) / 2, 1.0 * in_size / out_size) {}

    /// The samples of a line lie `in_stride` and `out_stride` apart, so a channel of packed RGB or a column will do.
    void scale(const std::uint16_t* in, std::uint16_t* out, std::size_t in_stride = 1, std::size_t out_stride = 1) {
        const std::span line = std::span(in_).subspan(margin_, in_.size() - 2 * margin_);
        if (in_stride == 1) {
            kernel::from_codes(in, 0, 1, line);
        } else {
            for (std::size_t i = 0; i < line.size(); ++i) {
                line[i] = in[i * in_stride];
            }
        }
        std::fill_n(in_.begin(), margin_, line.front());
        std::fill_n(in_.rbegin(), margin_, line.back());
        filter_.sample(line.data(), first_, step_, std::span(out_stride == 1 ? out : out_.data(), out_.size()));
        for (std::size_t i = 0; out_stride != 1 && i < out_.size(); ++i) {
            out[i * out_stride] = out_[i];
        }
    }

private:
    static constexpr int overhang = 32;

    static PolyphaseFilter make_filter(double step) {
        detail::require(step > 0 && step <= 128, "a line scaler's step must be above 0 and at most 128");
        constexpr int least_lobes = 8;
        constexpr double beta = 4;
        constexpr int phase_bits = 8;
        const auto length =
            detail::round_up(static_cast<std::size_t>(std::ceil(least_lobes * step)), kernel::tap_granule);
        // The share of the input's band that the output can hold.
        const double band = std::min(1.0, 1 / step);
        return {length, phase_bits, design::KaiserSinc{band / 2, static_cast<double>(length) / 2, beta}};
    }

    double first_;
    double step_;
    PolyphaseFilter filter_;
    std::size_t margin_;
    AlignedVector<float> in_;
    std::vector<std::uint16_t> out_;
};

} // namespace chromacomb
