#pragma once

#include <chromacomb/signal/frame.hpp>
#include <chromacomb/signal/measured_field.hpp>

#include <algorithm>

namespace chromacomb {

/// Makes a progressive frame, half as high, of each field of a decoder's frame. That is the whole picture of a
/// console, which does not interlace. Each line keeps its row, so such a picture holds still.
///
///     FieldSplitter split(source.format(), decoder.frame_format());
///     for (const int field : {0, 1}) { show(split(frame, field)); }
class FieldSplitter {
public:
    /// For frames like `input`, decoded from `video`.
    FieldSplitter(const VideoFormat& video, const FrameFormat& input)
        : input_(input), top_row_(video.rows_under(input.height).begin),
          first_parity_(video.reversed_fields ? 1 : 0), lines_{lines_in(video.active_rows, 0).begin,
                                                               lines_in(video.active_rows, 1).end},
          output_({input.width, (input.height + 1) / 2, input.pixels, true, true}) {
        detail::require(input.width > 0 && input.height >= video.active_rows.size(),
                        "a frame to split must have all of its picture's rows");
    }

    [[nodiscard]] const FrameFormat& format() const { return output_.format(); }

    /// `field` is 0 for the earlier and 1 for the later. The result is valid until the next call.
    const Frame& operator()(const Frame& frame, int field) {
        detail::require(frame.format() == input_, "a frame does not have the format that the splitter was made for");
        const int parity = (field + first_parity_) % 2;
        const int top_line = detail::floor_divide(top_row_ + 1, 2);
        for (int plane = 0; plane < input_.planes(); ++plane) {
            for (int line = lines_.begin; line < lines_.end; ++line) {
                const std::span<const std::uint16_t> row = frame.row(2 * line + parity - top_row_, plane);
                std::copy(row.begin(), row.end(), output_.row(line - top_line, plane).begin());
            }
        }
        return output_;
    }

private:
    FrameFormat input_;
    int top_row_;
    int first_parity_;
    Interval lines_; ///< Those that both fields have. Any other would flicker, and stays black.
    Frame output_;
};

} // namespace chromacomb
