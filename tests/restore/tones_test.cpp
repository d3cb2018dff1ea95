#include "support/catch.hpp"
#include "support/mending.hpp"

#include <chromacomb/restore/stages/remove_tones.hpp>

namespace tones_test {

using namespace testing;

constexpr VideoFormat ntsc = VideoFormat::of(System::ntsc);
constexpr int spacing = 50;

/// Thin dark lines on grey, which move `slant` samples from row to row.
Clip grid(double slant) {
    const Frame picture = paint_frame(ntsc, [=](int x, int y) {
        const double distance = std::remainder(x + slant * y, spacing);
        return Yuv{0.6 - 0.25 * std::exp(-distance * distance / 3), 0, 0};
    });
    return with_noise(encode_still(ntsc, 1, picture), 0.015);
}

Clip with_tone(Clip clip, double frequency, double cycles_per_line) {
    for (Field& field : clip.fields) {
        add_to_samples(field, ntsc, [=](int line, int x) {
            return 0.02 * std::sin(radians(360) * (frequency * x + cycles_per_line * line));
        });
    }
    return clip;
}

TEST_CASE("a grid's harmonics are no tones, at any slant") {
    for (const double slant : {0.0, 0.4, 1.3}) {
        CAPTURE(slant);
        CHECK(leaves_alone<restore::RemoveTones>(grid(slant)));
    }
}

TEST_CASE("a tone at a grid's harmonic goes, and the grid is not spread over the grey") {
    const Clip right = grid(0);
    Clip clip = with_tone(right, 8.0 / spacing, 0.25);
    CHECK(mend_clip<restore::RemoveTones>(clip) == 2);
    CHECK(worst_field_difference(clip, right) < 0.003);
}

TEST_CASE("a tone that stands upright goes if the blank lines have it too") {
    const Clip right = with_noise(landscape_clip(System::ntsc, false), 0.01);
    Clip clip = with_tone(right, 0.17, 0);
    mend_clip<restore::RemoveTones>(clip);
    CHECK(worst_field_difference(clip, right) < 0.002);
}

} // namespace tones_test
