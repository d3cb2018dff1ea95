#include "classic/rig.hpp"
#include "support/catch.hpp"

#include <chromacomb/separate/adaptive.hpp>
#include <chromacomb/separate/adaptive_line_comb.hpp>
#include <chromacomb/separate/diagonal.hpp>
#include <chromacomb/separate/dot_remover.hpp>
#include <chromacomb/separate/field_comb.hpp>
#include <chromacomb/separate/transform_pal.hpp>

using namespace testing;

namespace {

/// `Adaptive` must give, at each sample, both outputs of the separator whose step spans the smaller difference.
template <class First, class Second, class T = std::int16_t>
void check_choice(System system, TapValue first_step, TapValue second_step) {
    Rig rig(system);
    rig.paint_coarse_noise(30);
    const auto doubt = [&](TapValue step, int x) {
        return std::abs(rig.sample(rig.middle - step.lines, x - step.samples) -
                        rig.sample(rig.middle + step.lines, x + step.samples));
    };
    auto expected = rig.run<First, T>();
    const auto second = rig.run<Second, T>();
    int switched = 0;
    for (int x = 0; x < std::ssize(second.luma); ++x) {
        if (doubt(first_step, x + Rig::edge) > doubt(second_step, x + Rig::edge)) {
            expected.luma[x] = second.luma[x];
            expected.chroma[x] = second.chroma[x];
            ++switched;
        }
    }
    CHECK((switched > 20 && switched < 90));
    const auto chosen = rig.run<Adaptive<DirectionDetector, First, Second>, T>();
    CHECK(chosen.luma == expected.luma);
    CHECK(chosen.chroma == expected.chroma);
}

} // namespace

TEST_CASE("A detector chooses between any two separators, each judged along its own direction") {
    check_choice<FieldComb<Ntsc>, HorizontalComb>(System::ntsc, {263, 0}, {0, 2});
    check_choice<NineTap<Pal>, BandLimited<ThreeTapComb<2>>>(System::pal, {312, 0}, {2, 0});
    check_choice<ChromaBandPass, TwoTapComb<-525>>(System::ntsc, {0, 2}, {525, 0});
    check_choice<TwoTapComb<-1>, FieldComb<Pal>>(System::pal, {1, 1}, {312, 0});
    check_choice<JudgedAlong<ChromaBandPass, ThreeTapComb<1>>, HorizontalComb>(System::ntsc, {1, 0}, {0, 2});
    check_choice<FieldComb<Ntsc>, AdaptiveLineComb<1>, float>(System::ntsc, {263, 0}, {1, 0});
}

TEST_CASE("Two separators with the same neighbours are judged by their results") {
    using Pair = FieldComb<Pal>;
    using Nine = NineTap<Pal>;
    Rig rig(System::pal);
    const auto errors = [&] {
        return std::array{rms_about(rig.run<Pair, float>().luma, 0.3), rms_about(rig.run<Nine, float>().luma, 0.3),
                          rms_about(rig.run<Adaptive<DirectionDetector, Pair, Nine>, float>().luma, 0.3),
                          rms_about(rig.run<Adaptive<DirectionDetector, Nine, Pair>, float>().luma, 0.3)};
    };
    // The field comb reads only the next field, and the nine taps give the fields to each side half of that weight.
    for (const int cut_side : {-1, 1}) {
        rig.paint([&](int line, int x) {
            const bool is_other_shot = (rig.field_of(line) - 3) * cut_side > 0;
            return 0.3 + (is_other_shot ? 0 : rig.chroma(line, x, 0.1, 0.1));
        });
        const auto [field, nine, chosen, reversed] = errors();
        CAPTURE(cut_side, field, nine);
        CHECK((field - nine) * cut_side > 0.02);
        CHECK(chosen == Approx(std::min(field, nine)).margin(1e-3));
        CHECK(reversed == Approx(std::min(field, nine)).margin(1e-3));
    }
}

static_assert(detail::shared_step<ThreeTapComb<312>, FieldComb<Pal>>(Pal::spec) &&
              detail::shared_step<JudgedAlong<ChromaBandPass, ThreeTapComb<1>>, AdaptiveLineComb<1>>(Ntsc::spec) &&
              !detail::shared_step<ThreeTapComb<2>, FieldComb<Pal>>(Pal::spec));

TEST_CASE("The general form of Adaptive gives what the one-pass form does") {
    using Judged = JudgedAlong<ThreeTapComb<1>, ThreeTapComb<1>>;
    Rig rig(System::ntsc);
    rig.paint_noise(31, 0.3);
    CHECK(rig.run<Adaptive<DirectionDetector, Judged, HorizontalComb, SoftSelection<>>>().chroma ==
          rig.run<Adaptive<DirectionDetector, ThreeTapComb<1>, HorizontalComb, SoftSelection<>>>().chroma);
}

TEST_CASE("A field comb behind a detector keeps still detail, and leaves no ghost at a cut") {
    using Guarded = BandLimited<Adaptive<DirectionDetector, FieldComb<Ntsc>, HorizontalComb>>;
    Rig rig(System::ntsc);
    rig.paint([](int, int x) { return 0.5 + 0.2 * std::sin(1.4 * x); });
    CHECK(rms_about(rig.run<Guarded>().chroma) < 1e-4);

    rig.paint([&](int line, int x) { return rig.field_of(line) > 3 ? 0.9 : 0.3 + rig.chroma(line, x, 0.1, 0.1); });
    CHECK(rms_about(rig.run<FieldComb<Ntsc>>().luma, 0.3) > 0.04);
    CHECK(rms_about(rig.run<Guarded>().luma, 0.3) < 1e-4);
}

// A separator that is made of others says how far ahead they read, if any of them does.
static_assert(detail::StatesLinesAhead<DotRemover<Transform2d>> &&
              detail::StatesLinesAhead<Adaptive<DirectionDetector, HorizontalComb, Transform2d>> &&
              !detail::StatesLinesAhead<BandLimited<HorizontalComb>>);
