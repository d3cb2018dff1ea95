#include "support/catch.hpp"
#include "support/clips.hpp"
#include "support/signals.hpp"

#include <chromacomb/decode/bt601.hpp>
#include <chromacomb/encode/picture_fitter.hpp>

using namespace testing;

namespace {

/// Grey, with a cosine of `amplitude` whose peak is at the centre, in luma and in U.
Frame grating(const FrameFormat& format, double cycles_per_sample, double amplitude = 0.3) {
    Frame frame(format);
    for (int y = 0; y < format.height; ++y) {
        for (int x = 0; x < format.width; ++x) {
            const double wave = amplitude * std::cos(radians(360 * cycles_per_sample * (x - (format.width - 1) / 2.0)));
            set_pixel(frame, x, y, {0.5 + wave, wave / 4, 0});
        }
    }
    return frame;
}

} // namespace

TEST_CASE("resampling to 13.5 MHz keeps a tone's frequency, level and place") {
    const PixelFormat pixels = GENERATE(PixelFormat::yuv444, PixelFormat::rgb48, PixelFormat::gray16);
    for (const System system : {System::pal, System::ntsc, System::pal_n}) {
        const VideoFormat video = VideoFormat::of(system);
        const FrameFormat input{video.active.size(), 2, pixels};
        Bt601Resampler resample(video, input);
        for (const double hertz : {0.0, 1e6, 3e6, 5e6}) {
            CAPTURE(spec_of(system).name, hertz);
            const Frame& output = resample(grating(input, hertz / video.spec().sample_rate()));
            const Yuv error = rms_error(output, grating({720, 2, pixels}, hertz / 13.5e6), {{24, 696}, {0, 2}});
            CHECK(error.y < 0.01 * 0.3 * std::sqrt(0.5));
            CHECK(error.u < 0.001);
            CHECK(pixel_at(output, 0, 0).y == Approx(0).margin(1e-9));
            CHECK(pixel_at(output, 719, 1).y == Approx(0).margin(1e-9));
        }
    }
}

TEST_CASE("resampling stops what 13.5 MHz cannot hold") {
    const VideoFormat video = VideoFormat::of(System::pal);
    const FrameFormat input{video.active.size(), 1};
    const Frame output = Bt601Resampler(video, input)(grating(input, 8.3e6 / video.spec().sample_rate()));
    CHECK(decibels(rms_error(output, grating({720, 1}, 0, 0), {{24, 696}, {0, 1}}).y / (0.3 * std::sqrt(0.5))) < -40);
}

TEST_CASE("4:2:2 has chroma on the even samples, with no alias") {
    const FrameFormat format{201, 2};
    ChromaSubsampler subsample(format);
    for (const double frequency : {0.03, 0.4}) {
        const Frame frame = grating(format, frequency);
        const Frame422& output = subsample(frame);
        REQUIRE(output.values.size() == 2 * (201 + 2 * 101));
        for (std::size_t x = 8; x < 93; ++x) {
            CHECK(output.values[201 + x] == Approx(frame.row(1)[x] / 64.0).margin(0.5));
            CHECK(output.values[402 + x] == Approx(frequency < 0.25 ? frame.row(0, 1)[2 * x] / 64.0 : 512).margin(1.2));
        }
    }
    CHECK(ChromaSubsampler({2, 1, PixelFormat::gray16})(Frame({2, 1, PixelFormat::gray16})).values ==
          std::vector<std::uint16_t>{64, 64, 512, 512});
}

TEST_CASE("a picture is fitted to the raster") {
    const VideoFormat video = VideoFormat::of(System::ntsc);

    SECTION("BT.601 returns to 4fsc") {
        const Frame picture = grating({720, 480}, 2e6 / 13.5e6);
        const Frame fitted = PictureFitter(video, picture.format())(picture);
        CHECK(rms_error(fitted, grating(fitted.format(), 2e6 / video.spec().sample_rate()), inside(fitted)).y < 0.002);
    }

    SECTION("any other size is stretched") {
        Frame picture({40, 30, PixelFormat::rgb48});
        for (int y = 0; y < 30; ++y) {
            for (int x = 0; x < 40; ++x) {
                set_pixel(picture, x, y, to_yuv({(x + 0.5) / 40, (y + 0.5) / 30, 0.5}));
            }
        }
        const Frame fitted = PictureFitter(video, picture.format())(picture);
        const Frame ramps = paint_frame(video, [](int x, int y) {
            return to_yuv({(x + 0.5) / 760, (y + 0.5) / 485, 0.5});
        });
        CHECK(rms_error(fitted, ramps, inside(fitted)).y < 0.001);
    }

    SECTION("the earlier field lands on the first field") {
        const bool top_field_first = GENERATE(true, false);
        const int height = GENERATE(480, 486, 488);
        Frame picture({760, height, PixelFormat::gray16, top_field_first});
        for (int y = top_field_first ? 0 : 1; y < height; y += 2) {
            set_pixel(picture, 0, y, {1, 0, 0});
        }
        const Frame fitted = PictureFitter(video, picture.format(), true)(picture);
        CHECK(pixel_at(fitted, 0, 100).y == 1);
        CHECK(pixel_at(fitted, 0, 101).y == 0);
    }
}
