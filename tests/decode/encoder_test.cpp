#include "support/catch.hpp"
#include "support/clips.hpp"
#include "support/signals.hpp"

using namespace chromacomb;
using namespace testing;

TEST_CASE("the encoder's sync has the standard's pulses and depth") {
    for (const System system : all_systems) {
        const VideoFormat format = VideoFormat::of(system);
        const Spec& spec = format.spec();
        const Clip clip = encode_still(format, 1, Frame({16, 16}));
        std::vector<std::uint16_t> frame = clip.fields[0].samples;
        frame.insert(frame.end(), clip.fields[1].samples.begin(), clip.fields[1].samples.end() - format.width);

        const double depth = spec.sync_depth * (spec.levels.white - spec.levels.blanking);
        CHECK(*std::min_element(frame.begin(), frame.end()) == Approx(spec.levels.blanking - depth).margin(1));

        // Pulses by their length in whole microseconds. The burst's troughs are too short to count.
        std::map<int, int> pulses;
        int length = 0;
        for (const std::uint16_t code : frame) {
            if (code < spec.levels.blanking - depth / 2) {
                ++length;
            } else {
                ++pulses[static_cast<int>(1e6 * std::exchange(length, 0) / spec.sample_rate())];
            }
        }
        const int group = spec.lines_per_frame == 625 ? 5 : 6;
        CHECK(pulses[27] == 2 * group);
        CHECK(pulses[2] == 4 * group);
        CHECK(pulses[4] == spec.lines_per_frame - 3 * group);
    }
}

TEST_CASE("the encoder's burst has the standard's amplitude and sequence") {
    for (const System system : all_systems) {
        const VideoFormat format = VideoFormat::of(system);
        const Spec& spec = format.spec();
        const Clip clip = encode_still(format, 5, Frame({16, 16}));
        const std::size_t sequence = spec.has_v_switch ? 8 : 4;
        CHECK(largest_difference(clip.fields[0].samples, clip.fields[sequence].samples) <= 1);
        CHECK(largest_difference(clip.fields[0].samples, clip.fields[sequence / 2].samples) > 1000);

        const Interval gate{format.burst.begin + 8, format.burst.end - 4};
        const std::uint16_t* line = &clip.fields[0].samples[100 * static_cast<std::size_t>(format.width)];
        CHECK(std::abs(burst_phasor(line, gate)) ==
              Approx(spec.burst_amplitude * (spec.levels.white - spec.levels.blanking)).epsilon(0.01));

        for (int time = 1; spec.has_v_switch && time < 4 * spec.lines_per_frame; ++time) {
            if (carries_burst(spec, time) != carries_burst(spec, time - 1)) {
                CHECK_FALSE(spec.inverts_v_across(carries_burst(spec, time) ? time : time - 1));
            }
        }
    }
}

TEST_CASE("RGB and Y'CbCr frames encode alike") {
    const VideoFormat format = short_format(System::pal, 8);
    const Frame planar = make_pattern(Pattern::edges, format);
    Frame packed({planar.format().width, planar.format().height, PixelFormat::rgb48});
    for (int y = 0; y < planar.format().height; ++y) {
        for (int x = 0; x < planar.format().width; ++x) {
            set_pixel(packed, x, y, pixel_at(planar, x, y));
        }
    }
    CHECK(largest_difference(encode_still(format, 1, planar).fields[0].samples,
                             encode_still(format, 1, packed).fields[0].samples) <= 2);
}
