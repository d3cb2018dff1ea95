#include "support/catch.hpp"
#include "support/clips.hpp"
#include "support/signals.hpp"

#include <chromacomb/bench/quality.hpp>
#include <chromacomb/presets/dispatched.hpp>

using namespace testing;

TEST_CASE("The classic presets keep flat colour out of luma, and at full saturation, even in one frame") {
    const VideoFormat format = short_format(GENERATE(System::pal, System::ntsc, System::pal_m, System::pal_n), 24);
    const auto [frame_count, phase] = GENERATE(std::pair(1, 0.0), std::pair(1, 68.0), std::pair(4, 22.5));
    const Yuv colour{0.5, -0.2, 0.25};
    const Frame flat = paint_frame(format, [&](int, int) { return colour; });
    const Clip clip = encode_still(format, frame_count, flat, {.sampling_phase = phase});
    const std::vector<std::string> names =
        format.spec().has_v_switch
            ? std::vector<std::string>{"direction", "direction45", "field", "diagonal", "ninetap"}
            : std::vector<std::string>{"direction", "field", "hangingdot"};
    for (const std::string& name : names) {
        for (const Frame& frame : decode_clip(dispatched::make_preset(name, format, unpadded()), clip)) {
            CAPTURE(name, format.spec().name, frame_count);
            const Yuv error = rms_error(frame, flat, inside(frame, 32, 6));
            CHECK(decibels(error.y / (saturation_of(colour) * std::sqrt(0.5))) < -40);
            CHECK(saturation_of(error) < 0.005 * saturation_of(colour));
        }
    }
}

TEST_CASE("PSNR is measured over the ranges of Y', Cb and Cr") {
    const VideoFormat format = short_format(System::ntsc, 24);
    const Frame grey = paint_frame(format, [](int, int) { return Yuv{0.5, 0, 0}; });
    const Frame other = paint_frame(format, [](int, int) { return Yuv{0.51, 0.1 / colour::cb_per_u, 0}; });
    CHECK(bench::psnr(grey, other).luma == Approx(40).margin(0.02));
    CHECK(bench::psnr(grey, other).chroma == Approx(23.01).margin(0.02));
    CHECK(std::isfinite(bench::psnr(grey, grey).luma));
    CHECK_THROWS_WITH(bench::psnr(grey, Frame({64, 64})), mentions("one size"));
}

TEST_CASE("The quality meter tells cross-colour from cross-luminance") {
    const VideoFormat format = short_format(System::ntsc, 32);
    const std::array frames{paint_frame(format, [](int x, int) {
        return Yuv{0.5 + 0.2 * std::cos(radians(90 * x)), 0.1, 0};
    })};
    const bench::QualityMeter meter(format, frames, 0);
    const auto measure = [&](const char* name) {
        return meter.measure([&] { return dispatched::make_preset(name, format, unpadded()); });
    };
    // With no separation the whole carrier stays in luma. A notch takes the whole grating for colour.
    CHECK(measure("mono").cross_luminance == Approx(decibels(0.1 * std::sqrt(0.5))).margin(0.1));
    CHECK(measure("mono").cross_colour < -90);
    CHECK(measure("notch").cross_luminance < -60);
    CHECK(measure("notch").cross_colour > -20);
}
