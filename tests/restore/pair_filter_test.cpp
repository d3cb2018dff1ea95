#include "support/catch.hpp"
#include "support/noisy.hpp"
#include "support/signals.hpp"

#include <chromacomb/decode/decoder.hpp>
#include <chromacomb/separate/pair_filter.hpp>

using namespace testing;

namespace pair_filter {

/// One frame as a Y/C pair.
Clip pair_of(const Frame& picture, const VideoFormat& format, double bandwidth) {
    return encode_still(format, 1, picture, {.chroma_bandwidth = bandwidth, .separate_chroma = true});
}

/// Adds a tone `hertz` above the carrier, whose phase at the start of each line is `degrees_on(line)`.
template <class Degrees>
Clip with_spur(Clip clip, double hertz, Degrees degrees_on) {
    const VideoFormat& format = clip.video;
    const double step = 90 + 360 * hertz / format.spec().sample_rate();
    for (Field& field : clip.fields) {
        for (int line = 0; line < format.height; ++line) {
            const double start = degrees_on(line);
            for (int x = format.active.begin; x < format.active.end; ++x) {
                std::uint16_t& code = field.chroma[static_cast<std::size_t>(line * format.width + x)];
                code = static_cast<std::uint16_t>(code +
                                                  0.03 * format.levels.range() * std::sin(radians(start + step * x)));
            }
        }
    }
    return clip;
}

/// The root mean square of the colour by which two clips differ, once decoded.
double difference(const Clip& a, const Clip& b) {
    const auto decoded = [](const Clip& clip) {
        return decode_clip(Decoder<Ntsc, PairFilter>::make_bands(clip.video, unpadded()), clip)[0];
    };
    const Frame first = decoded(a);
    return saturation_of(rms_error(first, decoded(b), inside(first, 48, 8)));
}

TEST_CASE("a pair's filter takes out colour-under's spurs and its tracks' crosstalk") {
    const VideoFormat format = short_format(System::ntsc, 48);
    const Clip clean = pair_of(panned(format, 0, 0), format, 0.5e6);
    std::mt19937 random(6);
    const auto at_random = [&](int) { return static_cast<double>(random() % 360); };
    // Luma under the 629 kHz carrier, that carrier's image, and the next track.
    CHECK(decibels(0.03 / difference(with_spur(clean, 629e3, at_random), clean)) > 15);
    CHECK(decibels(0.03 / difference(with_spur(clean, 1258e3, at_random), clean)) > 25);
    CHECK(decibels(0.03 / difference(with_spur(clean, 0, [](int) { return 0.0; }), clean)) > 30);
}

TEST_CASE("no spur is found in wide or noisy colour") {
    for (const System system : {System::pal, System::ntsc, System::pal_m}) {
        CAPTURE(spec_of(system).name);
        const VideoFormat format = VideoFormat::of(system);
        // Upright stripes whose hue turns one way lie to one side of the carrier, and the slanting ones to both.
        const Frame fine = paint_frame(format, [](int x, int y) {
            return x < 400 ? Yuv{0.5, 0.1 * std::cos(0.5 * x), 0.1 * std::sin(0.5 * x)}
                           : Yuv{0.5, 0.1 * std::sin(0.4 * x + 0.2 * y), 0};
        });
        const Clip clip = pair_of(fine, format, 3e6);
        for (const Clip& pair : {clip, with_noise(clip, 0, 0.03)}) {
            const ChromaSpurs spurs = SpurMeter(format).measure(pair.fields[0].chroma);
            CHECK(spurs.crosstalk == 0);
            CHECK(spurs.above_carrier == ChromaSpurs().above_carrier);
        }
    }
    CHECK_THROWS_AS(SpurMeter(VideoFormat::of(System::pal)).measure({}), Error);
}

} // namespace pair_filter
