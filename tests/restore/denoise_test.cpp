#include "support/catch.hpp"
#include "support/noisy.hpp"

#include <chromacomb/presets/dispatched.hpp>
#include <chromacomb/restore/staged.hpp>
#include <chromacomb/restore/stages/denoise.hpp>

namespace denoise_test {

using namespace testing;
using restore::Shift;

VideoFormat small_format() {
    VideoFormat format = short_format(System::ntsc, 112);
    format.active = {360, 680};
    return format;
}

/// A view of a landscape whose two fields have each been moved.
Frame shaken(const VideoFormat& format, std::array<Shift, 2> shifts) {
    return paint_frame(format, [&](int x, int y) {
        const Shift shift = shifts[y % 2 == 0 ? 0 : 1];
        return landscape(x - shift.x, y - shift.y);
    });
}

std::vector<Frame> denoised(const Clip& clip, const DecoderSettings& settings = unpadded()) {
    const auto make_plain = [&](const DecoderSettings& own) {
        return dispatched::make_preset("ntsc2d", clip.video, own);
    };
    return decode_clip(make_staged<Before<>, After<restore::Denoise>>(make_plain, settings), clip);
}

double luma_error(const Frame& frame, const Frame& right) { return rms_error(frame, right, inside(right)).y; }

TEST_CASE("each field's motion is found on its own") {
    const VideoFormat format = small_format();
    const auto image_of = [&](const Frame& frame) {
        return restore::SearchImage(restore::Plane::of(frame, 0, {0, frame.format().height}));
    };
    for (const auto& shifts : {std::array<Shift, 2>{{{4, 2}, {-5, -4}}}, {{{0, 0}, {7, 0}}}, {{{-3, 6}, {-3, 0}}}}) {
        CAPTURE(shifts[1].x);
        const restore::Motion motion(image_of(shaken(format, {})), image_of(shaken(format, shifts)));
        int right = 0;
        for (int k = 0; k < 16 * 5; ++k) {
            right += motion.fields_at(32 + 16 * (k % 16), 16 + 16 * (k / 16)) == shifts ? 1 : 0;
        }
        CHECK(right > 0.9 * 16 * 5);
        CHECK(motion.at(160, 57) == shifts[1]);
    }
}

TEST_CASE("every frame from a shaken camera gains more than averaging with all its neighbours would give") {
    constexpr double noise = 0.015;
    const VideoFormat format = small_format();
    const auto view = [&](std::int64_t frame) {
        const auto shift = [](int field) { return Shift{field * field % 7, 2 * (field * 2 % 3)}; };
        return shaken(format, {shift(2 * static_cast<int>(frame)), shift(2 * static_cast<int>(frame) + 1)});
    };
    const std::vector<Frame> frames =
        denoised(with_noise(encode_clip(format, 5, view, {.separate_chroma = true}), noise));
    for (std::size_t frame = 0; const int averaged : {3, 4, 5, 4, 3}) {
        CHECK(luma_error(frames[frame], view(static_cast<std::int64_t>(frame))) < 0.8 * noise / std::sqrt(averaged));
        ++frame;
    }
}

TEST_CASE("noise that the blanking lacks is removed only when it is taken from the picture") {
    const VideoFormat format = small_format();
    const Frame picture = shaken(format, {});
    const Clip clean = encode_still(format, 5, picture, {.separate_chroma = true});
    Clip clip = with_noise(clean, 0.015);
    for (std::size_t field = 0; field < clip.fields.size(); ++field) {
        for (int line = 0; line < format.height; ++line) {
            std::copy_n(clean.fields[field].samples.begin() + line * format.width, format.active.begin - 20,
                        clip.fields[field].samples.begin() + line * format.width);
        }
    }
    DecoderSettings settings = unpadded();
    CHECK(luma_error(denoised(clip, settings)[2], picture) == Approx(0.015).epsilon(0.05));
    settings.noise_from_picture = true;
    CHECK(luma_error(denoised(clip, settings)[2], picture) < 0.015 / 3);
    CHECK(luma_error(denoised(clean, settings)[2], picture) < 0.001);
}

TEST_CASE("SECAM's carrier does not count as noise") {
    const VideoFormat format = short_format(System::secam, 8);
    const Field field = with_noise(encode_still(format, 1, make_pattern(Pattern::bars, format)), 0.003).fields[0];
    for (const float power : restore::luma_noise(format, field)) {
        CHECK(std::sqrt(power) / Frame::luma_range == Approx(0.003).epsilon(0.3));
    }
}

} // namespace denoise_test
