#include "support/catch.hpp"
#include "support/clips.hpp"
#include "support/signals.hpp"

#include <chromacomb/presets/dispatched.hpp>

using namespace chromacomb;
using namespace testing;

// The faults that archivists report in other decoders.

namespace {

constexpr Rgb red{0.85, 0.05, 0.05};
constexpr Rgb teal{0.05, 0.6, 0.7};
constexpr Rgb grey{0.3, 0.3, 0.3};

/// A clip whose pixels are `colour_at(x, y, frame)`, beside its source.
class Sequence {
public:
    template <class ColourAt>
    Sequence(System system, int frames, ColourAt colour_at) {
        VideoFormat format = short_format(system, 32);
        format.active = {400, 608};
        for (int frame = 0; frame < frames; ++frame) {
            source.push_back(paint_frame(format, [&](int x, int y) { return colour_at(x, y, frame); }));
        }
        clip = encode_clip(format, frames, [&](std::int64_t frame) { return source[frame]; }, {.sampling_phase = 20});
    }

    [[nodiscard]] std::vector<Frame> decode(std::string_view preset) const {
        return decode_clip(dispatched::make_preset(preset, clip.video, unpadded()), clip);
    }

    [[nodiscard]] Yuv error(const std::vector<Frame>& decoded, std::size_t frame) const {
        return rms_error(decoded[frame], source[frame], inside(source[frame], 32, 8));
    }

    /// Luma's signal-to-error ratio in the worst of `frames`.
    [[nodiscard]] double luma_decibels(std::string_view preset, Interval frames) const {
        const std::vector<Frame> decoded = decode(preset);
        double worst = 0;
        for (int frame = frames.begin; frame < frames.end; ++frame) {
            worst = std::max(worst, error(decoded, frame).y);
        }
        return -decibels(worst);
    }

    std::vector<Frame> source;
    Clip clip;
};

std::string_view line_comb_for(System system) { return spec_of(system).has_v_switch ? "pal2d" : "ntsc2d"; }

Yuv scaled(Yuv colour, double gain) { return {colour.y * gain, colour.u * gain, colour.v * gain}; }

/// Fine luma detail in the chroma band, with no colour.
Yuv hatching(double x, double y) {
    return {0.5 + 0.15 * std::sin(1.5 * x + 0.5 * y) + 0.1 * std::sin(1.8 * x - 0.9 * y), 0, 0};
}

} // namespace

TEST_CASE("no dots crawl on the edges of reds") {
    const System system = GENERATE(System::pal, System::ntsc, System::pal_m, System::pal_n);
    INFO(spec_of(system).name);
    const auto discs = [](int speed) {
        return [speed](int x, int y, int frame) {
            return to_yuv(std::hypot((x + speed * frame) % 48 - 24, y - 16) < 11 ? red : grey);
        };
    };
    const Sequence still(system, 5, discs(0));
    CHECK(still.luma_decibels("best", {2, 3}) > 50);
    const Sequence moving(system, 5, discs(3));
    const double line_comb = moving.luma_decibels(line_comb_for(system), {2, 3});
    CHECK(moving.luma_decibels("best", {2, 3}) > line_comb + 6);
    CHECK(moving.luma_decibels("best2d", {2, 3}) > line_comb + 3);
}

TEST_CASE("a coloured line one row high is not taken for luma") {
    const System system = GENERATE(System::pal, System::ntsc);
    const std::string_view preset = GENERATE("best", "best2d");
    INFO(preset << " in " << spec_of(system).name);
    // The line has the luma of its background, and jumps so that no frame comb can help.
    const Yuv line = to_yuv(red);
    const Sequence lines(system, 5, [&](int, int y, int frame) {
        return y == 6 + 5 * frame ? line : Yuv{line.y, 0, 0};
    });
    const Box row{inside(lines.source[2]).x, {16, 17}};
    const double dots = rms_error(lines.decode(preset)[2], lines.source[2], row).y;
    CHECK(decibels(dots / (saturation_of(line) / std::sqrt(2))) < -30);
}

TEST_CASE("fades and changing colours show no grid") {
    const System system = GENERATE(System::pal, System::ntsc);
    const double rate = GENERATE(0.01, 0.04, 0.15);
    INFO(spec_of(system).name << " at " << rate << " a frame");
    const Sequence fade(system, 6, [&](int, int, int frame) { return scaled(to_yuv(red), 1 - rate * frame); });
    CHECK(fade.luma_decibels("best", {0, 6}) > 50);
    const Sequence turning(system, 6, [&](int, int, int frame) {
        return Yuv{0.5, 0.2 * std::cos(4 * rate * frame), 0.2 * std::sin(4 * rate * frame)};
    });
    CHECK(turning.luma_decibels("best", {0, 6}) > 50);
}

TEST_CASE("a cut leaves no ghost and keeps its saturation") {
    const System system = GENERATE(System::pal, System::ntsc);
    INFO(spec_of(system).name);
    for (const bool to_flat : {true, false}) {
        const Sequence cut(system, 6, [&](int x, int y, int frame) {
            const Yuv busy = x / 64 % 2 == 0 ? hatching(x, y) : to_yuv(y / 8 % 2 == 0 ? red : grey);
            return (frame < 3) == to_flat ? busy : to_yuv(teal);
        });
        const std::vector<Frame> decoded = cut.decode("best");
        for (const std::size_t frame : {to_flat ? 3 : 2, to_flat ? 4 : 1}) {
            const Yuv error = cut.error(decoded, frame);
            CHECK(-decibels(std::hypot(error.y, error.u, error.v)) > 50);
        }
    }
}

TEST_CASE("flat colour is exact in a one-frame file, at a file's ends and across a broken sequence") {
    for (const System system : all_systems) {
        for (const int frames : {1, 5}) {
            Sequence flat(system, frames, [](int, int, int) { return to_yuv(red); });
            if (frames > 1) {
                flat.clip.fields.erase(flat.clip.fields.begin() + 4, flat.clip.fields.begin() + 6);
            }
            for (const std::string_view preset : {"best", "best2d"}) {
                INFO(preset << " in " << spec_of(system).name << " on " << frames << " frames");
                for (const Frame& frame : flat.decode(preset)) {
                    const Yuv error = rms_error(frame, flat.source[0], inside(frame, 32, 12));
                    CHECK(std::hypot(error.y, error.u, error.v) < 1e-3);
                }
            }
        }
    }
}

TEST_CASE("fine moving detail stays in luma, even at a file's ends") {
    const System system = GENERATE(System::pal, System::ntsc, System::pal_m, System::pal_n);
    INFO(spec_of(system).name);
    const Sequence pan(system, 5, [](int x, int y, int frame) { return hatching(x + 1.3 * (2 * frame + y % 2), y); });
    CHECK(pan.luma_decibels("best", {0, 5}) > pan.luma_decibels(line_comb_for(system), {2, 3}) + 6);
}

TEST_CASE("best2d reads only its own field") {
    Sequence sequence(System::pal, 3,
                      [](int x, int y, int frame) { return x % 50 < 25 ? hatching(x + frame, y) : to_yuv(red); });
    const Frame among_others = sequence.decode("best2d")[0];
    sequence.clip.fields.resize(2);
    const bool identical = among_others == sequence.decode("best2d")[0];
    CHECK(identical);
}
