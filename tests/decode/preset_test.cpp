#include "support/catch.hpp"
#include "support/clips.hpp"
#include "support/signals.hpp"

#include <chromacomb/decode/decode_stream.hpp>
#include <chromacomb/presets/dispatched.hpp>

using namespace chromacomb;
using namespace testing;

// What every preset must do, in every standard that it suits.

namespace {

template <class Check>
void for_each_colour_preset(System system, Check check) {
    for (const PresetInfo& preset : dispatched::list_presets()) {
        if (preset.suits(spec_of(system)) && preset.name != "mono") {
            INFO(preset.name << " in " << spec_of(system).name);
            check(preset.name);
        }
    }
}

std::vector<Frame> decode_with(std::string_view preset, const Clip& clip,
                               const DecoderSettings& settings = unpadded()) {
    return decode_clip(dispatched::make_preset(preset, clip.video, settings), clip);
}

Frame flat(const VideoFormat& format, Rgb colour) {
    return paint_frame(format, [&](int, int) { return to_yuv(colour); });
}

void check_bars(const Frame& decoded, const Frame& bars) {
    for (int bar = 0; bar < 8; ++bar) {
        const Yuv got = mean_colour(decoded, bar_box(bars, bar));
        const Yuv sent = mean_colour(bars, bar_box(bars, bar));
        CHECK(got.y == Approx(sent.y).margin(0.001).epsilon(0.01));
        CHECK(saturation_of(got) == Approx(saturation_of(sent)).margin(0.001).epsilon(0.01));
        if (saturation_of(sent) > 0.01) {
            CHECK(hue_error(got, sent) < 0.5);
        }
    }
}

} // namespace

TEST_CASE("bars decode within 0.5 degrees and 1%, at any sampling phase") {
    std::mt19937 random(1);
    for (const System system : all_systems) {
        const VideoFormat format = short_format(system, 40);
        const Frame bars = make_pattern(Pattern::bars, format);
        const Clip clip = encode_still(format, 5, bars, {.sampling_phase = static_cast<double>(random() % 360)});
        for_each_colour_preset(system,
                               [&](std::string_view preset) { check_bars(decode_with(preset, clip)[2], bars); });
    }
}

TEST_CASE("flat colour leaves chroma in luma 40 dB down") {
    for (const System system : {System::pal, System::ntsc, System::pal_m, System::pal_n}) {
        // The colour is flat for a Transform tile's height to each side of the rows measured.
        const VideoFormat format = short_format(system, 80);
        const Frame red = flat(format, {0.75, 0, 0});
        for (const double phase : {0, 23, 45}) {
            const Clip clip = encode_still(format, 5, red, {.sampling_phase = phase});
            for_each_colour_preset(system, [&](std::string_view preset) {
                const double chroma = saturation_of(pixel_at(red, 0, 0)) / std::sqrt(2);
                CHECK(decibels(rms_error(decode_with(preset, clip)[2], red, inside(red, 32, 32)).y / chroma) < -40);
            });
        }
    }
}

TEST_CASE("a one-frame file, a file's ends and a broken colour sequence keep their saturation") {
    for (const System system : {System::pal, System::ntsc}) {
        const VideoFormat format = short_format(system, 40);
        const Frame bars = make_pattern(Pattern::bars, format);
        Clip broken = encode_still(format, 6, bars);
        broken.fields.erase(broken.fields.begin() + 4, broken.fields.begin() + 6);
        const Clip single = encode_still(format, 1, bars);
        for_each_colour_preset(system, [&](std::string_view preset) {
            check_bars(decode_with(preset, single)[0], bars);
            for (const Frame& frame : decode_with(preset, broken)) {
                check_bars(frame, bars);
            }
        });
    }
}

TEST_CASE("frames are identical for any thread count, and ranges join into the whole") {
    for (const System system : {System::pal, System::ntsc}) {
        const VideoFormat format = short_format(system, 75);
        Clip clip = encode_clip(format, 9, [&](std::int64_t n) { return make_pattern(Pattern::card, format, n); });
        clip.fields.erase(clip.fields.begin() + 6, clip.fields.begin() + 8);
        for_each_colour_preset(system, [&](std::string_view preset) {
            std::vector<Frame> joined;
            for (const StreamOptions range :
                 {StreamOptions{0, 5, 3}, StreamOptions{5, 1, 1}, StreamOptions{6, 99, 2}}) {
                clip.next = 0;
                decode_stream(
                    clip, [&] { return dispatched::make_preset(preset, format, unpadded()); },
                    [&](const Frame& frame) { joined.push_back(frame); }, range);
            }
            const bool identical = joined == decode_with(preset, clip);
            CHECK(identical);
        });
    }
}

TEST_CASE("a monochrome source keeps all of its luma") {
    for (const System system : {System::pal, System::ntsc}) {
        const VideoFormat format = short_format(system, 40);
        const Frame gratings = make_pattern(Pattern::multiburst, format);
        const Clip clip = encode_still(format, 1, gratings, {.colour = false});
        for_each_colour_preset(system, [&](std::string_view preset) {
            const Yuv error = rms_error(decode_with(preset, clip)[0], gratings, inside(gratings));
            CHECK(error.y + error.u + error.v < 1e-4);
        });
    }
}

TEST_CASE("a Y/C source keeps its luma and its colour") {
    const VideoFormat format = short_format(System::pal, 40);
    const Frame bars = make_pattern(Pattern::bars, format);
    const Clip clip = encode_still(format, 1, bars, {.separate_chroma = true});
    for_each_colour_preset(format.system, [&](std::string_view preset) {
        const Frame decoded = decode_with(preset, clip)[0];
        check_bars(decoded, bars);
        CHECK(rms_error(decoded, bars, inside(bars)).y < 1e-4);
    });
}

TEST_CASE("a wrong preset is refused with the choices") {
    const VideoFormat pal = VideoFormat::of(System::pal);
    CHECK_THROWS_WITH(dispatched::make_preset("pal4d", pal),
                      mentions("unknown decoder 'pal4d'; for pal choose from mono"));
    CHECK_THROWS_WITH(dispatched::make_preset("ntsc2d", pal), mentions("'ntsc2d' cannot decode pal"));
}
