#pragma once

#include <chromacomb/signal/frame.hpp>
#include <chromacomb/signal/frame_422.hpp>
#include <chromacomb/signal/pixel.hpp>
#include <chromacomb/signal/video_format.hpp>
#include <chromacomb/stream/line_scaler.hpp>

#include <algorithm>
#include <cstdlib>
#include <optional>

namespace chromacomb {

/// Makes pictures of any size fit a raster, for the `Encoder`. A picture with about the raster's rows keeps them,
/// and so its fields. It keeps its columns too if it has about the raster's, and at 720 wide it is taken to be
/// BT.601. Anything else is stretched to fill the raster.
///
///     PictureFitter fit(format, picture.format());
///     encoder.encode(fit(picture), 0, field);
class PictureFitter {
public:
    /// An interlaced picture moves by a row if that is what puts its earlier field on the first field.
    PictureFitter(const VideoFormat& video, const FrameFormat& input, bool interlaced = false) : input_(input) {
        const int width = video.active.size();
        const int height = video.active_rows.size();
        const bool keeps_rows = is_about(input.height, height);
        const bool keeps_columns = keeps_rows && is_about(input.width, width);
        if (keeps_rows && input.width == Frame422::bt601_width) {
            const double step = Frame422::bt601_rate / video.spec().sample_rate();
            across_.emplace(input.width, width, (input.width - 1 - (width - 1) * step) / 2, step);
        } else if (!keeps_columns) {
            across_.emplace(input.width, width);
        }
        wide_ = Frame({keeps_columns ? input.width : width, input.height, input.pixels});
        output_ = Frame({wide_.format().width, height, input.pixels, video.active_rows.begin % 2 == 0});
        if (keeps_rows) {
            const int top = video.rows_under(input.height).begin;
            const bool is_misplaced = interlaced && (top % 2 == 0) != input.top_field_first;
            first_row_ = top - video.active_rows.begin + (is_misplaced ? 1 : 0);
        } else {
            down_.emplace(input.height, height);
        }
    }

    /// The result is valid until the next call.
    const Frame& operator()(const Frame& picture) {
        detail::require(picture.format() == input_, "a picture does not have the format that the fitter was made for");
        const Frame& wide = across_ ? scale_rows(picture) : picture;
        const std::size_t row_size = wide.format().values_per_row();
        const int end_row = std::min(output_.format().height, first_row_ + input_.height);
        for (int plane = 0; plane < input_.planes(); ++plane) {
            for (std::size_t x = 0; down_ && x < row_size; ++x) {
                down_->scale(&wide.row(0, plane)[x], &output_.row(0, plane)[x], row_size, row_size);
            }
            for (int y = std::max(first_row_, 0); !down_ && y < end_row; ++y) {
                std::copy_n(wide.row(y - first_row_, plane).data(), row_size, output_.row(y, plane).data());
            }
        }
        return output_;
    }

private:
    /// A decoder's frames differ from the raster by their padding, and other video by a few lines.
    static bool is_about(int size, int target) {
        constexpr Interval excess{-8, 32};
        return excess.contains(size - target);
    }

    const Frame& scale_rows(const Frame& picture) {
        const std::size_t stride = input_.pixels == PixelFormat::rgb48 ? 3 : 1;
        for (int channel = 0; channel < (input_.pixels == PixelFormat::gray16 ? 1 : 3); ++channel) {
            for (int y = 0; y < input_.height; ++y) {
                across_->scale(&detail::channel_at(picture, 0, y, channel), &detail::channel_at(wide_, 0, y, channel),
                               stride, stride);
            }
        }
        return wide_;
    }

    FrameFormat input_;
    std::optional<LineScaler> across_;
    std::optional<LineScaler> down_;
    int first_row_ = 0; ///< Of the output, where the input's top row goes.
    Frame wide_;
    Frame output_;
};

} // namespace chromacomb
