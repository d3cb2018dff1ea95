#pragma once

#include <chromacomb/encode/encoder.hpp>

#include <functional>

namespace chromacomb {

/// The fields of some frames, encoded as they are read.
///
///     EncodedSource source(format, 4, [&](std::int64_t n) { return make_pattern(Pattern::bars, format, n); });
class EncodedSource : public FieldSource {
public:
    using FrameMaker = std::function<Frame(std::int64_t number)>; ///< Draws a frame, counted from 0.

    /// Encodes `frame_count` frames as they are read.
    EncodedSource(const VideoFormat& format, std::int64_t frame_count, FrameMaker make_frame,
                  const EncoderSettings& settings = {})
        : encoder_(format, settings), frame_count_(frame_count), make_frame_(std::move(make_frame)) {}

    [[nodiscard]] const VideoFormat& format() const override { return encoder_.format(); }

    bool read(Field& field) override {
        if (next_field_ / 2 >= frame_count_) {
            return false;
        }
        if (next_field_ % 2 == 0) {
            frame_ = make_frame_(next_field_ / 2);
        }
        encoder_.encode(frame_, next_field_++, field);
        return true;
    }

    void skip_frames(std::int64_t count) override { next_field_ += 2 * count; }

private:
    Encoder encoder_;
    std::int64_t frame_count_;
    FrameMaker make_frame_;
    Frame frame_;
    std::int64_t next_field_ = 0;
};

} // namespace chromacomb
