#include "support/catch.hpp"

#include <chromacomb/decode/settings.hpp>

using namespace chromacomb;

static_assert(Ntsc::spec.phase_across(263) == 180 && Ntsc::spec.phase_across(262) == 0);
static_assert(Pal::spec.quadrant_across(312) == 2 && Pal::spec.quadrant_across(-1) == 1);
static_assert(Pal::spec.inverts_v_across(313) && !Ntsc::spec.inverts_v_across(263));

TEST_CASE("the standards have their published frequencies") {
    CHECK(Pal::spec.carrier_frequency() == Approx(4433618.75).margin(0.01));
    CHECK(Ntsc::spec.carrier_frequency() == Approx(315e6 / 88).margin(0.01));
    CHECK(PalM::spec.carrier_frequency() == Approx(3575611.89).margin(0.01));
    CHECK(PalN::spec.carrier_frequency() == Approx(3582056.25).margin(0.01));
    CHECK(NtscJ::spec.levels.black == NtscJ::spec.levels.blanking);
    for (const System system : all_systems) {
        CHECK(spec_of(system).system == system);
        CHECK_NOTHROW(validate(VideoFormat::of(system)));
    }
}

TEST_CASE("PAL's carrier phase follows its quarter-line and 25 Hz offsets") {
    for (const int lines : {1, 2, 312, 313, 314, 625, 626, 1250, -313}) {
        const double cycles = lines * (283.75 + 1.0 / 625);
        CHECK(Pal::spec.phase_across(lines) == Approx(360 * (cycles - std::floor(cycles))).margin(1e-6));
    }
}

TEST_CASE("frames have ld-chroma-decoder's geometry") {
    CHECK(frame_format(VideoFormat::of(System::pal)) == FrameFormat{928, 576});
    const VideoFormat ntsc = VideoFormat::of(System::ntsc);
    CHECK(frame_format(ntsc) == FrameFormat{760, 488});
    CHECK(ntsc.rows_under(488) == Interval{38, 526});
    CHECK(ntsc.columns_under(763) == Interval{133, 896});
    DecoderSettings settings;
    settings.padding = 2;
    CHECK_FALSE(frame_format(ntsc, settings).top_field_first);
}

TEST_CASE("contradictory formats and settings are named") {
    VideoFormat format = VideoFormat::of(System::pal);
    format.width = 910;
    CHECK_THROWS_WITH(validate(format), mentions("contradicts pal"));
    format = VideoFormat::of(System::pal);
    format.active.end = 2000;
    CHECK_THROWS_WITH(validate(format), mentions("active samples"));
    DecoderSettings settings;
    settings.chroma_gain = NAN;
    CHECK_THROWS_WITH(validate(settings), mentions("chroma gain"));
}
