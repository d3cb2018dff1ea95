#pragma once

#include <chromacomb/decode/settings.hpp>
#include <chromacomb/kernel/pixels.hpp>
#include <chromacomb/signal/line_store.hpp>
#include <chromacomb/signal/pixel.hpp>

namespace chromacomb {

/// Converts lines of Y, U and V to a row of a `Frame`, with the settings' chroma gain.
class RowWriter {
public:
    RowWriter(const FrameFormat& frame, const DecoderSettings& settings) : frame_(frame), planes_(3, frame.width) {
        // Each column of the matrix is what one input gives alone.
        const std::array inputs{Yuv{1, 0, 0}, Yuv{0, settings.chroma_gain, 0}, Yuv{0, 0, settings.chroma_gain}};
        const std::array<double, 3> black = pixel_codes({}, frame.pixels);
        for (std::size_t channel = 0; channel < 3; ++channel) {
            for (std::size_t input = 0; input < 3; ++input) {
                matrix_[channel][input] =
                    static_cast<float>(pixel_codes(inputs[input], frame.pixels)[channel] - black[channel]);
            }
            matrix_[channel][3] = static_cast<float>(black[channel]);
        }
    }

    void write(const float* luma, std::span<const kernel::ColourTerm> colour, Frame& frame, int row) {
        const std::span y(luma, static_cast<std::size_t>(frame_.width));
        switch (frame_.pixels) {
        case PixelFormat::gray16: kernel::to_pixels<1>(y, {}, matrix_, video_codes, {frame.row(row).data()}); break;
        case PixelFormat::yuv444:
            kernel::to_pixels<3>(y, colour, matrix_, video_codes,
                                 {frame.row(row, 0).data(), frame.row(row, 1).data(), frame.row(row, 2).data()});
            break;
        case PixelFormat::rgb48:
            kernel::to_pixels<3>(y, colour, matrix_, {0, 65535},
                                 {planes_[0].data(), planes_[1].data(), planes_[2].data()});
            kernel::interleave({planes_[0].data(), planes_[1].data(), planes_[2].data()}, frame.row(row));
            break;
        }
    }

private:
    /// BT.601 keeps the 8-bit codes 0 and 255 for timing.
    static constexpr kernel::CodeLimits video_codes{1 * 256, 254.75 * 256};

    FrameFormat frame_;
    kernel::ColourMatrix matrix_{};
    LineStore<std::uint16_t> planes_;
};

} // namespace chromacomb
