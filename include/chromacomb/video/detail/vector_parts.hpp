#pragma once

#include <chromacomb/decode/bt601.hpp>
#include <chromacomb/decode/byte_packer.hpp>
#include <chromacomb/decode/straightener.hpp>
#include <chromacomb/raw/raw_source.hpp>
#include <chromacomb/video/engine.hpp>
#include <chromacomb/video/field_meter.hpp>

#include <memory>
#include <optional>
#include <utility>

namespace chromacomb::detail {

/// The steps between a decoder's frame and the pixels that were asked for.
class Conversions {
public:
    Conversions(const VideoFormat& video, const FrameFormat& frame, Pixels pixels, bool bt601) {
        if (bt601) {
            resample_.emplace(video, frame);
        }
        if (pixels == Pixels::yuv422p10) {
            subsample_.emplace(resample_ ? resample_->format() : frame);
        } else if (pixels == Pixels::rgb24 || pixels == Pixels::rgba) {
            pack_.emplace(pixels == Pixels::rgba ? BytePixels::rgba32 : BytePixels::rgb24);
        }
    }

    AnyPicture operator()(const Frame& decoded) {
        const Frame& sized = resample_ ? (*resample_)(decoded) : decoded;
        if (subsample_) {
            return &(*subsample_)(sized);
        }
        if (pack_) {
            return &(*pack_)(sized);
        }
        return &sized;
    }

private:
    std::optional<Bt601Resampler> resample_;
    std::optional<ChromaSubsampler> subsample_;
    std::optional<BytePacker> pack_;
};

/// Built with this source's compile flags.
inline VectorParts vector_parts() {
    return {[](ByteReader read_bytes, const RawSettings& settings) -> std::unique_ptr<RawFields> {
                return std::make_unique<RawSource>(std::move(read_bytes), settings);
            },
            [](std::unique_ptr<FieldSource> source) -> std::unique_ptr<FieldSource> {
                return std::make_unique<Straightener>(std::move(source));
            },
            [](const VideoFormat& video, const FrameFormat& frame, Pixels pixels, bool bt601) -> FrameConverter {
                return Conversions(video, frame, pixels, bt601);
            },
            [](const VideoFormat& format) -> std::function<FieldReport(const Field&)> {
                return [meter = std::make_shared<FieldMeter>(format)](const Field& field) {
                    return meter->measure(field);
                };
            }};
}

} // namespace chromacomb::detail
