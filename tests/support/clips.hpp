#pragma once

#include <chromacomb/decode/any_decoder.hpp>
#include <chromacomb/decode/settings.hpp>
#include <chromacomb/encode/encoded_source.hpp>
#include <chromacomb/encode/patterns.hpp>

#include <vector>

namespace testing {

using namespace chromacomb;

/// Fields in memory, which a test can damage before it decodes them.
struct Clip : FieldSource {
    VideoFormat video;
    std::vector<Field> fields;
    std::size_t next = 0;

    [[nodiscard]] const VideoFormat& format() const override { return video; }

    bool read(Field& field) override {
        if (next < fields.size()) {
            field = fields[next];
        }
        return next++ < fields.size();
    }
};

/// Encodes `frame_count` frames, each from `make_frame(number)`.
inline Clip encode_clip(const VideoFormat& format, int frame_count, const EncodedSource::FrameMaker& make_frame,
                        const EncoderSettings& settings = {}) {
    EncodedSource source(format, frame_count, make_frame, settings);
    Clip clip;
    clip.video = format;
    for (Field field; source.read(field);) {
        clip.fields.push_back(field);
    }
    return clip;
}

inline Clip encode_still(const VideoFormat& format, int frame_count, const Frame& picture,
                         const EncoderSettings& settings = {}) {
    return encode_clip(
        format, frame_count, [&](std::int64_t) { return picture; }, settings);
}

inline std::vector<Frame> decode_clip(std::unique_ptr<BandDecoder> bands, const Clip& clip) {
    AnyDecoder decoder(std::move(bands));
    std::vector<Frame> frames;
    const auto keep = [&](const Frame& frame) { frames.push_back(frame); };
    for (const Field& field : clip.fields) {
        decoder.push(field, keep);
    }
    decoder.flush(keep);
    return frames;
}

/// A format whose picture is only `rows` high, in the middle of the raster, so that a test runs quickly.
inline VideoFormat short_format(System system, int rows = 64) {
    VideoFormat format = VideoFormat::of(system);
    format.active_rows = {200, 200 + rows};
    return format;
}

/// Decodes to the size that `paint_frame` draws, so that the two can be compared pixel by pixel.
inline DecoderSettings unpadded() {
    DecoderSettings settings;
    settings.padding = 1;
    return settings;
}

struct Box {
    Interval x;
    Interval y;
};

/// All of a frame but its borders.
inline Box inside(const Frame& frame, int columns = 32, int rows = 16) {
    return {{columns, frame.format().width - columns}, {rows, frame.format().height - rows}};
}

template <class Function>
Yuv mean_over(Box box, Function value_at) {
    Yuv sum;
    for (int y = box.y.begin; y < box.y.end; ++y) {
        for (int x = box.x.begin; x < box.x.end; ++x) {
            const Yuv value = value_at(x, y);
            sum = {sum.y + value.y, sum.u + value.u, sum.v + value.v};
        }
    }
    const double count = box.x.size() * box.y.size();
    return {sum.y / count, sum.u / count, sum.v / count};
}

inline Yuv mean_colour(const Frame& frame, Box box) {
    return mean_over(box, [&](int x, int y) { return pixel_at(frame, x, y); });
}

/// The root mean square difference in each of Y, U and V.
inline Yuv rms_error(const Frame& a, const Frame& b, Box box) {
    const Yuv squares = mean_over(box, [&](int x, int y) {
        const Yuv p = pixel_at(a, x, y);
        const Yuv q = pixel_at(b, x, y);
        return Yuv{(p.y - q.y) * (p.y - q.y), (p.u - q.u) * (p.u - q.u), (p.v - q.v) * (p.v - q.v)};
    });
    return {std::sqrt(squares.y), std::sqrt(squares.u), std::sqrt(squares.v)};
}

inline double saturation_of(Yuv colour) { return std::hypot(colour.u, colour.v); }

/// The angle between two hues, in degrees.
inline double hue_error(Yuv a, Yuv b) {
    return std::abs(std::remainder((std::atan2(a.v, a.u) - std::atan2(b.v, b.u)) / radians(1), 360));
}

/// The middle of bar `index` of `Pattern::bars`.
inline Box bar_box(const Frame& frame, int index) {
    const int centre = frame.format().width * (2 * index + 1) / 16;
    return {{centre - 12, centre + 12}, inside(frame).y};
}

} // namespace testing
