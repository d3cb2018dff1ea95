#include "support/catch.hpp"
#include "support/clips.hpp"
#include "support/signals.hpp"

#include <chromacomb/decode/decoder.hpp>
#include <chromacomb/separate/band_pass.hpp>
#include <chromacomb/stream/comb.hpp>

using namespace chromacomb;
using namespace testing;

namespace {

/// A user's own separator, in plain loops.
struct PlainFieldComb {
    static constexpr int reach = 312;

    template <SampleType T>
    static void filter(const LineWindow<T>& in, std::span<T> chroma) {
        for (std::size_t x = 0; x < chroma.size(); ++x) {
            chroma[x] = static_cast<T>((2.0 * in.line(0)[x] - in.line(-312)[x] - in.line(312)[x]) / 4);
        }
    }
};

template <Standard S, class Demodulator = DefaultDemodulator<S>>
Frame decode_first(const Clip& clip, const DecoderSettings& settings = unpadded()) {
    return decode_clip(Decoder<S, BandPass<4, 60>, Demodulator>::make_bands(clip.video, settings), clip)[0];
}

} // namespace

TEST_CASE("a user's separator plugs in, and agrees with the same comb from taps in every sample type") {
    const VideoFormat format = short_format(System::pal, 40);
    const Clip clip = encode_clip(format, 3, [&](std::int64_t n) { return make_pattern(Pattern::card, format, n); });
    const Frame reference =
        decode_clip(Decoder<Pal, PlainFieldComb, PalDelayLine, double>::make_bands(format), clip)[1];
    const Frame floats = decode_clip(Decoder<Pal, ThreeTapComb<312>>::make_bands(format), clip)[1];
    const Frame integers =
        decode_clip(Decoder<Pal, ThreeTapComb<312>, PalDelayLine, std::int16_t>::make_bands(format), clip)[1];
    CHECK(largest_difference(floats.values(), reference.values()) <= 1);
    CHECK(largest_difference(integers.values(), reference.values()) <= 8);
}

TEST_CASE("a decoder states its latency, and starts afresh after a flush") {
    const VideoFormat format = short_format(System::pal, 8);
    Decoder<Pal, ThreeTapComb<312>> decoder(format, unpadded());
    CHECK(decoder.latency() == 1);
    for (const Pattern pattern : {Pattern::bars, Pattern::zoneplate}) {
        const Clip clip = encode_still(format, 2, make_pattern(pattern, format));
        std::vector<Frame> frames;
        const auto keep = [&](const Frame& frame) { frames.push_back(frame); };
        for (const Field& field : clip.fields) {
            decoder.push(field, keep);
        }
        CHECK(frames.size() == 1);
        decoder.flush(keep);
        const bool same = frames == decode_clip(decltype(decoder)::make_bands(format, unpadded()), clip);
        CHECK(same);
    }
    CHECK_THROWS_WITH(decoder.push(Field{}, [](const Frame&) {}), mentions("a field has 0 samples"));
    CHECK_THROWS_WITH(decltype(decoder)(VideoFormat::of(System::ntsc)), mentions("cannot decode ntsc"));
}

TEST_CASE("delay-line PAL turns a phase error into slight desaturation, and simple PAL into Hanover bars") {
    const VideoFormat format = short_format(System::pal, 40);
    const Frame red = paint_frame(format, [](int, int) { return to_yuv(bar_colours[5]); });
    Clip clip = encode_still(format, 1, red, {.sampling_phase = 20});
    const Clip bursts = encode_still(format, 1, red);
    for (std::size_t i = 0; i < 2 * format.samples_per_field(); ++i) {
        if (static_cast<int>(i / 2) % format.width < format.active.begin) {
            clip.fields[i % 2].samples[i / 2] = bursts.fields[i % 2].samples[i / 2];
        }
    }
    const Yuv sent = pixel_at(red, 0, 0);
    CHECK(hue_error(pixel_at(decode_first<Pal, PalSimple>(clip), 400, 20), sent) == Approx(20).margin(0.3));
    DecoderSettings corrected = unpadded();
    corrected.chroma_phase = 20;
    CHECK(hue_error(pixel_at(decode_first<Pal, PalSimple>(clip, corrected), 400, 20), sent) < 0.3);
    for (const Frame& frame : {decode_first<Pal>(clip), decode_first<Pal, FlatDelayLine<>>(clip)}) {
        for (int row = 20; row < 24; ++row) {
            CHECK(hue_error(pixel_at(frame, 400, row), sent) < 0.3);
            CHECK(saturation_of(pixel_at(frame, 400, row)) ==
                  Approx(saturation_of(sent) * std::cos(radians(20))).epsilon(0.005));
        }
    }
}

TEST_CASE("I/Q demodulation passes 1 MHz on I and stops it on Q") {
    const VideoFormat format = short_format(System::ntsc, 40);
    const auto gain_along = [&](double degrees, double hertz) {
        const Frame wave = paint_frame(format, [&](int x, int) {
            const double level = 0.2 * std::cos(radians(360 * x * hertz / format.spec().sample_rate()));
            return Yuv{0.5, level * std::cos(radians(degrees)), level * std::sin(radians(degrees))};
        });
        const Frame grey = paint_frame(format, [](int, int) { return Yuv{0.5, 0, 0}; });
        const Frame decoded = decode_first<Ntsc, NtscIq>(encode_still(format, 1, wave, {.chroma_bandwidth = 2e7}));
        return saturation_of(rms_error(decoded, grey, inside(grey))) /
               saturation_of(rms_error(wave, grey, inside(grey)));
    };
    CHECK(gain_along(33, 0) == Approx(1).margin(0.005));
    CHECK(gain_along(123, 1e6) > 0.85);
    CHECK(gain_along(33, 1e6) < 0.1);
}

TEST_CASE("settings scale, turn and shift colour") {
    const VideoFormat format = short_format(System::ntsc, 60);
    const Clip clip = encode_still(format, 1, make_pattern(Pattern::edges, format));
    const Frame plain = decode_first<Ntsc>(clip);
    DecoderSettings settings = unpadded();
    settings.chroma_gain = 0.5;
    settings.chroma_phase = 90;
    settings.chroma_shift_x = 5;
    settings.chroma_shift_y = -2;
    const Frame changed = decode_first<Ntsc>(clip, settings);
    const Frame expected = paint_frame(format, [&](int x, int y) {
        const Yuv from = pixel_at(plain, std::max(x - 5, 0), std::min(y + 2, 59));
        return Yuv{pixel_at(plain, x, y).y, -0.5 * from.v, 0.5 * from.u};
    });
    const Yuv error = rms_error(changed, expected, inside(plain));
    CHECK(error.y + error.u + error.v < 1e-4);

    // An odd shift takes the mean of the rows to each side, which lie in the same field.
    settings = unpadded();
    settings.chroma_shift_y = 1;
    CHECK(pixel_at(decode_first<Ntsc>(clip, settings), 80, 24).v ==
          Approx((pixel_at(plain, 80, 22).v + pixel_at(plain, 80, 24).v) / 2).margin(1e-4));
}

TEST_CASE("the pixel formats hold the same picture") {
    const VideoFormat format = short_format(System::pal, 40);
    const Clip clip = encode_still(format, 1, paint_frame(format, [](int x, int) {
                                       return to_yuv({0.3, 0.2 + x / 2000.0, 0.6});
                                   }));
    const Frame planar = decode_first<Pal>(clip);
    DecoderSettings settings = unpadded();
    settings.pixels = PixelFormat::rgb48;
    const Yuv error = rms_error(decode_first<Pal>(clip, settings), planar, inside(planar));
    CHECK(error.y + error.u + error.v < 1e-4);
    settings.pixels = PixelFormat::gray16;
    CHECK(rms_error(decode_first<Pal>(clip, settings), planar, inside(planar)).y < 1e-5);
}

TEST_CASE("noise reduction removes grain below its level, and keeps edges") {
    const VideoFormat format = short_format(System::ntsc, 40);
    const auto step = [](int x, int) { return Yuv{x < 400 ? 0.2 : 0.8, 0, 0}; };
    const Frame grainy = paint_frame(format, [&](int x, int y) {
        return Yuv{step(x, y).y + (x % 2 == 0 ? 0.01 : -0.01), 0, 0};
    });
    DecoderSettings settings = unpadded();
    settings.luma_noise_reduction = 2;
    const Frame cleaned = decode_first<Ntsc>(encode_still(format, 1, grainy, {.colour = false}), settings);
    CHECK(rms_error(cleaned, paint_frame(format, step), {{50, 350}, {10, 30}}).y < 1e-3);
    CHECK(pixel_at(cleaned, 400, 20).y - pixel_at(cleaned, 399, 20).y > 0.55);
}
