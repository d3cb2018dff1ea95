#pragma once

#include <chromacomb/kernel/ten_bits.hpp>
#include <chromacomb/signal/frame.hpp>
#include <chromacomb/signal/frame_422.hpp>
#include <chromacomb/signal/video_format.hpp>
#include <chromacomb/stream/line_scaler.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

// A decoder's frames in the forms of ITU-R BT.601.
namespace chromacomb {

/// Resamples a decoder's frames to 720 samples a row at 13.5 MHz. That is a little wider than the analogue picture,
/// which is centred between narrow black borders, not stretched. The rows stay as they are.
///
///     Bt601Resampler resample(capture.format(), frame_format(capture.format()));
///     output.write(resample(frame));
class Bt601Resampler {
public:
    /// For frames like `input`, decoded from `video`.
    Bt601Resampler(const VideoFormat& video, const FrameFormat& input)
        : input_(input), step_(video.spec().sample_rate() / Frame422::bt601_rate),
          first_((video.active.begin + video.active.end - 1 - (width - 1) * step_) / 2 -
                 video.columns_under(input.width).begin),
          covered_{column_at(-0.5), column_at(input.width - 0.5)},
          scaler_(input.width, covered_.size(), first_ + covered_.begin * step_, step_),
          output_({width, input.height, input.pixels, input.top_field_first, input.progressive}) {}

    [[nodiscard]] const FrameFormat& format() const { return output_.format(); }

    /// The result is valid until the next call.
    const Frame& operator()(const Frame& frame) {
        detail::require(frame.format() == input_, "a frame does not have the format that the resampler was made for");
        const std::size_t channels = input_.pixels == PixelFormat::rgb48 ? 3 : 1;
        for (int plane = 0; plane < input_.planes(); ++plane) {
            for (int y = 0; y < input_.height; ++y) {
                std::uint16_t* out = output_.row(y, plane).data() + static_cast<std::size_t>(covered_.begin) * channels;
                for (std::size_t channel = 0; channel < channels; ++channel) {
                    scaler_.scale(frame.row(y, plane).data() + channel, out + channel, channels, channels);
                }
            }
        }
        return output_;
    }

private:
    static constexpr int width = Frame422::bt601_width;

    /// The first output column at or after an input position.
    [[nodiscard]] int column_at(double position) const {
        return std::clamp(static_cast<int>(std::ceil((position - first_) / step_)), 0, width);
    }

    FrameFormat input_;
    double step_;
    double first_;
    Interval covered_;
    LineScaler scaler_;
    Frame output_;
};

/// Converts Y'CbCr or grey frames to 10-bit 4:2:2, with chroma filtered and sited on the even luma samples.
///
///     ChromaSubsampler subsample(frame.format());
///     output.write(subsample(frame));
class ChromaSubsampler {
public:
    /// For frames like `input`.
    explicit ChromaSubsampler(const FrameFormat& input)
        : input_(input), output_{input.width, input.height, input.top_field_first, {}, input.progressive},
          scaler_(input.width, output_.chroma_width(), 0, 2), row_(static_cast<std::size_t>(output_.chroma_width())) {
        detail::require(input.pixels != PixelFormat::rgb48, "4:2:2 is made from Y'CbCr, not from RGB");
        constexpr int ten_bit_grey = Frame::chroma_zero >> 6;
        output_.values.resize(static_cast<std::size_t>(input.height) * (input.values_per_row() + 2 * row_.size()),
                              ten_bit_grey);
    }

    /// The result is valid until the next call.
    const Frame422& operator()(const Frame& frame) {
        detail::require(frame.format() == input_, "a frame does not have the format that the subsampler was made for");
        const std::size_t luma_size = input_.values_per_row() * static_cast<std::size_t>(input_.height);
        kernel::to_ten_bits(frame.values().data(), {output_.values.data(), luma_size});
        std::uint16_t* out = output_.values.data() + luma_size;
        for (int plane = 1; plane < input_.planes(); ++plane) {
            for (int y = 0; y < input_.height; ++y, out += row_.size()) {
                scaler_.scale(frame.row(y, plane).data(), row_.data());
                kernel::to_ten_bits(row_.data(), {out, row_.size()});
            }
        }
        return output_;
    }

private:
    FrameFormat input_;
    Frame422 output_;
    LineScaler scaler_;
    std::vector<std::uint16_t> row_;
};

} // namespace chromacomb
