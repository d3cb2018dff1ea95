#include "support/catch.hpp"
#include "support/mending.hpp"

#include <chromacomb/restore/stages/remove_beat.hpp>

namespace beat_test {

using namespace testing;

/// Adds to luma the signal that VHS records for a pair's chroma, and its square. The beats' phases `drift` by so many
/// turns in a field.
Clip with_beat(Clip clip, restore::BeatRemover::Gains gains, bool swaps_heads, double drift = 0) {
    const VideoFormat& format = clip.video;
    const bool is_pal = format.spec().has_v_switch;
    const double cycles = format.spec().cycles_per_line.value() + (is_pal ? 40.125 : 40);
    std::vector<std::complex<double>> along;
    along.reserve(static_cast<std::size_t>(format.width));
    for (int x = 0; x < format.width; ++x) {
        along.push_back(std::polar(1.0, radians(90) * cycles * x / format.spec().cycles_per_line.value()));
    }
    for (Field& field : clip.fields) {
        const double rotation = field.is_first != swaps_heads ? -0.25 : (is_pal ? 0 : 0.25);
        std::complex<double> start;
        add_to_samples(field, format, [&](int line, int x) {
            if (x == 0 || x == format.width - 1) {
                start = std::polar(1.0 / format.levels.range(),
                                   1 + radians(360) * line * (cycles + rotation + drift / format.height));
                return 0.0;
            }
            const std::uint16_t* at = field.chroma.data() + line * format.width + x;
            const std::complex<double> under =
                std::complex<double>(at[0] - Field::chroma_zero, (at[1] - at[-1]) / 2.0) *
                along[static_cast<std::size_t>(x)] * start;
            return gains[0] * under.real() + gains[1] * (under * under).imag();
        });
    }
    return clip;
}

/// What a deck's composite output makes of a pair.
Clip joined(Clip clip) {
    for (Field& field : clip.fields) {
        const std::vector<std::uint16_t> chroma = std::exchange(field.chroma, {});
        std::transform(chroma.begin(), chroma.end(), field.samples.begin(), field.samples.begin(),
                       [](int colour, int luma) { return std::max(luma + colour - Field::chroma_zero, 0); });
    }
    return clip;
}

Clip bars(System system) {
    const VideoFormat format = VideoFormat::of(system);
    return with_noise(encode_still(format, 1, make_pattern(Pattern::bars, format), {.separate_chroma = true}), 0.008);
}

TEST_CASE("the colour-under beats are measured and taken out, for either head") {
    for (const System system : {System::pal, System::ntsc, System::pal_m}) {
        CAPTURE(spec_of(system).name);
        const Clip right = bars(system);
        const Clip beating = with_beat(right, {0.05, 0.1}, system == System::pal_m);
        Field field = beating.fields[1];
        const restore::BeatRemover::Gains gains = restore::BeatRemover(right.video).remove(field);
        CHECK(gains[0] == Approx(0.05).epsilon(0.05));
        CHECK(gains[1] == Approx(0.1).epsilon(0.1));

        const double before = worst_field_difference(beating, right);
        Clip pair = beating;
        CHECK(mend_clip<restore::RemoveBeat>(pair) == 2);
        CHECK(worst_field_difference(pair, right) < before / 10);
        Clip composite = joined(beating);
        CHECK(mend_clip<restore::RemoveBeat>(composite) == 2);
        CHECK(worst_field_difference(composite, joined(right)) < before / 10);
    }
}

TEST_CASE("a beat is followed as it drifts, and found alone at twice the carrier") {
    const Clip right = bars(System::pal);
    for (Clip clip : {with_beat(right, {0.05, 0}, false, 1), with_beat(right, {0, 0.15}, true)}) {
        const double before = worst_field_difference(clip, right);
        mend_clip<restore::RemoveBeat>(clip);
        CHECK(worst_field_difference(clip, right) < before / 4);
    }
}

TEST_CASE("neither noise, detail nor a grating near the tape's carrier is a beat") {
    for (const System system : {System::pal, System::ntsc, System::secam}) {
        CHECK(leaves_alone<restore::RemoveBeat>(landscape_clip(system, false)));
        CHECK(leaves_alone<restore::RemoveBeat>(with_noise(landscape_clip(system, true), 0.02, 0.03)));
    }
    const VideoFormat format = VideoFormat::of(System::ntsc);
    const Frame rings = paint_frame(format, [](int x, int y) {
        return Yuv{0.5 + 0.1 * std::cos(((x - 380) * (x - 380) + 4 * (y - 240) * (y - 240)) / 900.0), 0.1, 0.15};
    });
    CHECK(leaves_alone<restore::RemoveBeat>(encode_still(format, 1, rings, {.separate_chroma = true})));
}

} // namespace beat_test
