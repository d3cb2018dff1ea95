#include "classic/rig.hpp"
#include "support/catch.hpp"
#include "support/clips.hpp"

#include <chromacomb/decode/decoder.hpp>
#include <chromacomb/presets/dispatched.hpp>
#include <chromacomb/separate/direction.hpp>

using namespace testing;

namespace {

constexpr int one_line = Rig::width;

/// The back end that every form of the circuit shares: two estimates, two comparisons and a switch.
int direction_output(int centre, int left, int right, int above, int below) {
    const int vertical = divided(2 * centre - above - below, 4);
    const int horizontal = divided(2 * centre - left - right, 4);
    return std::abs(above - below) <= std::abs(left - right) ? vertical : horizontal;
}

/// The circuit for samples on the axes, where the carrier is at 0° on line 0.
auto on_axis_circuit(bool from_signal) {
    return [=, first = Register(one_line - 1), second = Register(one_line - 1), third = Register(2),
            fourth = Register(2), fifth = Register(2), sixth = Register(2)](int below_right, int line, int x) mutable {
        const int below_left = third(below_right);
        const int right = first(below_right);
        const int centre = fifth(right);
        const int left = sixth(centre);
        const int above_right = second(centre);
        const int above_left = fourth(above_right);
        const bool is_v_sample =
            from_signal ? std::abs(centre - above_left) >= std::abs(centre - above_right) : (3 * line + x) % 2 == 0;
        return is_v_sample ? direction_output(centre, left, right, above_left, below_right)
                           : direction_output(centre, left, right, above_right, below_left);
    };
}

/// The circuit for samples off the axes, where the carrier is at 45° on line 0.
auto off_axis_circuit(bool from_signal) {
    return [=, stages = Register(2 * one_line + 4)](int in, int line, int x) mutable {
        stages(in);
        const auto at = [&](int down, int across) { return stages.tap((1 - down) * one_line + 2 - across); };
        const int mean_above = divided(at(-1, -2) + at(-1, 2), 2);
        const int mean_below = divided(at(1, -2) + at(1, 2), 2);
        const bool takes_mean_above =
            from_signal ? std::abs(at(0, 0) - mean_above) >= std::abs(at(0, 0) - at(-1, 0)) : (3 * line + x) % 2 == 0;
        return takes_mean_above ? direction_output(at(0, 0), at(0, -2), at(0, 2), mean_above, at(1, 0))
                                : direction_output(at(0, 0), at(0, -2), at(0, 2), at(-1, 0), mean_below);
    };
}

} // namespace

TEST_CASE("The PAL direction filters are bit-exact with their circuits") {
    Rig on(System::pal, 0);
    Rig off(System::pal, 45);
    on.paint_noise(1, 1);
    off.paint_noise(2, 1);
    for (int delay = 0; delay < 4; ++delay) {
        CAPTURE(delay);
        CHECK(on.run<OnAxisDirection<>>(delay).chroma == on.clock(on_axis_circuit(false), 1, one_line + 1, delay));
        CHECK(on.run<OnAxisDirection<PatternFromSignal>>(delay).chroma ==
              on.clock(on_axis_circuit(true), 1, one_line + 1, delay));
        CHECK(off.run<OffAxisDirection<>>(delay).chroma == off.clock(off_axis_circuit(false), 1, one_line + 2, delay));
        CHECK(off.run<OffAxisDirection<PatternFromSignal>>(delay).chroma ==
              off.clock(off_axis_circuit(true), 1, one_line + 2, delay));
    }
}

TEST_CASE("The NTSC direction filter and the fixed filter are bit-exact with their circuits") {
    Rig ntsc(System::ntsc);
    ntsc.paint_noise(3, 1);
    const auto adaptive = [stages = Register(2 * one_line)](int below, int, int) mutable {
        const int above = stages(below);
        const int centre = stages.tap(one_line);
        return centre - direction_output(centre, stages.tap(one_line + 2), stages.tap(one_line - 2), above, below);
    };
    CHECK(ntsc.run<NtscDirection<>>().luma == ntsc.clock(adaptive, 1, one_line));

    Rig pal(System::pal);
    pal.paint_noise(4, 0.8);
    const Transversal band_pass(ChromaBandPass().weights<std::int16_t>(), 2);
    const auto fixed = [first = Register(2 * one_line), second = Register(2 * one_line), band = band_pass,
                        match = Register(band_pass.latency)](int below, int, int) mutable {
        const int centre = first(below);
        return match(centre) - band(divided(2 * centre - below - second(centre), 4));
    };
    CHECK(pal.run<FixedLineComb<Pal>>().luma == pal.clock(fixed, 2, 2 * one_line + band_pass.latency));
}

TEST_CASE("Both patterns of both switched combs pass any flat colour, in PAL and PAL-M") {
    const System system = GENERATE(System::pal, System::pal_m);
    const double hue = GENERATE(10, 100, 250);
    Rig on(system, 90);
    Rig off(system, 135);
    for (Rig* rig : {&on, &off}) {
        rig->paint([&](int line, int x) {
            return 0.5 + rig->chroma(line, x, 0.3 * std::cos(radians(hue)), 0.3 * std::sin(radians(hue)));
        });
    }
    for (const int delay : {0, 1}) {
        CHECK(rms_about(on.run<OnAxisComb<>>(delay).luma, 0.5) < 1e-4);
        CHECK(rms_about(on.run<OnAxisComb<PatternFromSignal>>(delay).luma, 0.5) < 1e-4);
        CHECK(rms_about(off.run<OffAxisComb<>>(delay).luma, 0.5) < 1e-4);
        CHECK(rms_about(off.run<OffAxisComb<PatternFromSignal>>(delay).luma, 0.5) < 1e-4);
    }
}

TEST_CASE("Alignment lets the vertical combs work at a phase where they alone fail") {
    Rig rig(System::pal);
    rig.set_phases([](int line) { return Pal::spec.phase_across(line) + 70; });
    rig.paint([&](int line, int x) { return 0.5 + rig.chroma(line, x, 0.2, -0.25); });
    double worst_alone = 0;
    for (int delay = -12; delay <= 12; delay += 3) {
        worst_alone = std::max(worst_alone, rms_about(rig.run<OnAxisComb<>>(delay).luma, 0.5));
        CHECK(rms_about(rig.run<Aligned<OnAxisComb<>>>(delay).luma, 0.5) < 3e-4);
        CHECK(rms_about(rig.run<Aligned<OffAxisComb<>, 45>, float>(delay).luma, 0.5) < 3e-4);
    }
    CHECK(worst_alone > 0.03);
}

TEST_CASE("The direction detector chooses between a field comb and a horizontal one") {
    using FieldOrHorizontal = Adaptive<DirectionDetector, ThreeTapComb<312>, HorizontalComb>;
    Rig rig(System::pal);
    SECTION("still detail stays in luma") {
        rig.paint([](int, int x) { return 0.5 + 0.2 * std::sin(1.4 * x); });
        CHECK(rms_about(rig.run<FieldOrHorizontal>().chroma) == 0);
    }
    SECTION("a cut leaves no ghost") {
        rig.paint([&](int line, int x) { return rig.field_of(line) > 3 ? 0.9 : 0.3 + rig.chroma(line, x, 0.1, 0.1); });
        CHECK(rms_about(rig.run<FieldOrHorizontal>().luma, 0.3) < 1e-4);
    }
}

TEST_CASE("Direction beats the fixed filter on horizontal and vertical edges") {
    const auto luma_error = [](std::unique_ptr<BandDecoder> decoder) {
        const VideoFormat format = decoder->format();
        const Frame card = make_pattern(Pattern::edges, format);
        const Clip clip = encode_still(format, 1, card, {.sampling_phase = 20});
        return decibels(rms_error(decode_clip(std::move(decoder), clip)[0], card, inside(card)).y);
    };
    const VideoFormat pal = short_format(System::pal, 128);
    const double fixed_pal = luma_error(Decoder<Pal, FixedLineComb<Pal>>::make_bands(pal, unpadded()));
    CHECK(luma_error(dispatched::make_preset("direction", pal, unpadded())) < fixed_pal - 6);
    CHECK(luma_error(dispatched::make_preset("direction45", pal, unpadded())) < fixed_pal - 6);

    const VideoFormat ntsc = short_format(System::ntsc, 128);
    CHECK(luma_error(dispatched::make_preset("direction", ntsc, unpadded())) <
          luma_error(Decoder<Ntsc, FixedLineComb<Ntsc>>::make_bands(ntsc, unpadded())) - 4);
}
