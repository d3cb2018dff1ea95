#pragma once

#include <chromacomb/decode/any_decoder.hpp>
#include <chromacomb/decode/decode_stream.hpp>
#include <chromacomb/encode/encoder.hpp>
#include <chromacomb/encode/patterns.hpp>

// Measures a decoder's picture against a known source. It needs no benchmark library.
namespace chromacomb::bench {

/// Peak signal-to-noise ratios over the ranges of Y', and of Cb and Cr, in dB.
struct Psnr {
    double luma = 0;   ///< Of Y'.
    double chroma = 0; ///< Of Cb and Cr together.
};

/// Compares two frames of one size, leaving out 24 columns and 8 rows at each edge.
inline Psnr psnr(const Frame& a, const Frame& b) {
    constexpr int columns = 24;
    constexpr int rows = 8;
    const int width = a.format().width;
    const int height = a.format().height;
    chromacomb::detail::require(width == b.format().width && height == b.format().height && width > 2 * columns &&
                                    height > 2 * rows,
                                "frames to compare must be of one size, and larger than 48 x 16");
    double luma = 0;
    double chroma = 0;
    for (int y = rows; y < height - rows; ++y) {
        for (int x = columns; x < width - columns; ++x) {
            const Yuv p = pixel_at(a, x, y);
            const Yuv q = pixel_at(b, x, y);
            const double cb = (p.u - q.u) * colour::cb_per_u;
            const double cr = (p.v - q.v) * colour::cr_per_v;
            luma += (p.y - q.y) * (p.y - q.y);
            chroma += (cb * cb + cr * cr) / 2;
        }
    }
    // Equal frames score what rounding to 16 bits would.
    constexpr double rounding = 1.0 / 12 / Frame::luma_range / Frame::luma_range;
    const double count = (width - 2 * columns) * (height - 2 * rows);
    return {-10 * std::log10(std::max(luma / count, rounding)), -10 * std::log10(std::max(chroma / count, rounding))};
}

/// Frame `number`, from 0, of some fields in memory.
inline Frame decode_frame(std::unique_ptr<BandDecoder> bands, std::span<const Field> fields, std::size_t number) {
    chromacomb::detail::require(number < fields.size() / 2, "the clip ends before the frame to decode");
    AnyDecoder decoder(std::move(bands));
    Frame wanted;
    std::size_t count = 0;
    const auto keep = [&](const Frame& frame) {
        if (count++ == number) {
            wanted = frame;
        }
    };
    for (std::size_t next = 0; next < fields.size() && count <= number; ++next) {
        decoder.push(fields[next], keep);
    }
    if (count <= number) {
        decoder.flush(keep);
    }
    return wanted;
}

/// A decoder's picture and its faults. The two kinds of crosstalk are in dB of full range, so lower is better.
struct Quality {
    Frame picture;
    Psnr psnr;                  ///< Of that frame against its source.
    double cross_colour = 0;    ///< The colour decoded from the source's luma alone.
    double cross_luminance = 0; ///< The luma pattern decoded from the source's colour alone, on mid grey.
};

/// Encodes some frames three ways, as they are, without colour and without luma, to measure decoders on one of them.
/// Frames are the size of the format's picture, so decoders need a `padding` of 1.
///
///     const bench::QualityMeter meter(format, frames, frames.size() / 2);
///     double luma = meter.measure([&] { return make_preset("pal2d", format, {.padding = 1}); }).psnr.luma;
class QualityMeter {
public:
    /// Encodes `frames`, of which number `scored`, from 0, is the one to measure.
    QualityMeter(const VideoFormat& format, std::span<const Frame> frames, std::size_t scored,
                 const EncoderSettings& settings = {})
        : scored_(scored) {
        chromacomb::detail::require(scored < frames.size(), "the clip ends before the frame to measure");
        Encoder encoder(format, settings);
        const auto add = [&](Version& version, std::size_t number, auto alter) {
            const Frame& from = frames[number];
            const Frame frame = paint_frame(format, [&](int x, int y) { return alter(pixel_at(from, x, y)); });
            for (const std::size_t index : {2 * number, 2 * number + 1}) {
                encoder.encode(frame, static_cast<std::int64_t>(index), version.fields.emplace_back());
            }
            if (number == scored) {
                version.source = frame;
            }
        };
        for (std::size_t number = 0; number < frames.size(); ++number) {
            const FrameFormat& size = frames[number].format();
            chromacomb::detail::require(size.width == format.active.size() && size.height == format.active_rows.size(),
                                        "a frame to measure must be the size of the format's picture");
            add(whole_, number, [](Yuv pixel) { return pixel; });
            add(luma_, number, [](Yuv pixel) { return Yuv{pixel.y, 0, 0}; });
            add(colour_, number, [](Yuv pixel) { return Yuv{0.5, pixel.u, pixel.v}; });
        }
    }

    /// The frame that decoders are measured against.
    [[nodiscard]] const Frame& source() const { return whole_.source; }

    /// Decodes all three versions, each with a new decoder from `make_decoder`.
    [[nodiscard]] Quality measure(const BandDecoderFactory& make_decoder) const {
        const auto decode = [&](const Version& version) {
            return decode_frame(make_decoder(), version.fields, scored_);
        };
        Quality quality;
        quality.picture = decode(whole_);
        quality.psnr = psnr(quality.picture, whole_.source);
        quality.cross_colour = -psnr(decode(luma_), luma_.source).chroma;
        quality.cross_luminance = -psnr(decode(colour_), colour_.source).luma;
        return quality;
    }

private:
    struct Version {
        std::vector<Field> fields;
        Frame source;
    };

    std::size_t scored_;
    Version whole_;
    Version luma_;
    Version colour_;
};

} // namespace chromacomb::bench
