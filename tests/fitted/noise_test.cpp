#include "support/catch.hpp"
#include "support/clips.hpp"
#include "support/signals.hpp"

#include <chromacomb/design/fit/channel.hpp>
#include <chromacomb/presets/dispatched.hpp>

using namespace chromacomb;
using namespace testing;

namespace {

/// Adds `value(x)` of white to each sample of some lines.
template <class Value>
void add_to_lines(const VideoFormat& format, Field& field, Interval lines, Value value) {
    for (int line = lines.begin; line < lines.end; ++line) {
        for (int x = 0; x < format.width; ++x) {
            std::uint16_t& code = field.samples[line * format.width + x];
            code = static_cast<std::uint16_t>(std::clamp(code + value(x) * format.levels.range(), 0.0, 65535.0));
        }
    }
}

/// A small, still picture of soft shading, with noise that rises as a disc's does on the `lines` of every field.
struct DiscClip {
    DiscClip(System system, double level, Interval lines = {0, 120}) {
        VideoFormat format = short_format(system, 32);
        format.active = {400, 608};
        picture = paint_frame(format, [](int x, int y) {
            return Yuv{0.5 + 0.2 * std::sin(0.1 * x + 0.2 * y), 0.1, 0};
        });
        clip = encode_still(format, 6, picture);
        fit::Random random(7);
        for (Field& field : clip.fields) {
            add_to_lines(format, field, lines, [&, past = std::array<double, 2>{}](int) mutable {
                const double oldest = std::exchange(past[1], std::exchange(past[0], random.within(1)));
                return level * std::sqrt(1.5) * (past[0] - oldest);
            });
        }
    }

    [[nodiscard]] std::vector<Frame> decode(std::string_view preset) const {
        return decode_clip(dispatched::make_preset(preset, clip.video, unpadded()), clip);
    }

    [[nodiscard]] Yuv error(std::string_view preset) const {
        return rms_error(decode(preset)[2], picture, inside(picture, 32, 8));
    }

    Frame picture;
    Clip clip;
};

} // namespace

TEST_CASE("the noise meter reads the blank lines, and not teletext, a filled line or the picture") {
    const System system = GENERATE(System::pal, System::ntsc, System::pal_m);
    const VideoFormat format = short_format(system, 8);
    fit::Random random(8);
    for (Field& field : encode_still(format, 1, make_pattern(Pattern::zoneplate, format)).fields) {
        INFO(spec_of(system).name << ", parity " << field.parity());
        CHECK(BlankingMeter(format).on_blank_lines(field.samples)[1] < 1e-9F);

        constexpr double level = 0.02;
        add_to_lines(format, field, {0, 30}, [&](int) { return level * random.normal(); });
        const int first_data_line = format.spec().lines_per_frame == 625 ? 6 : 9;
        add_to_lines(format, field, {first_data_line, 30}, [&](int) { return random.chance(0.5F) ? 0.3 : 0.0; });
        std::fill_n(field.samples.begin() + 12 * format.width, format.width / 2, format.levels.black);
        // The window's squares add up to 3/8, and a bin beside the carrier has a half of the carrier's taken out.
        const double in_carrier = level * level * 3 / 8;
        const double beside = in_carrier * (1 + 0.25 - 2.0 / 3);
        const auto powers = BlankingMeter(format).on_blank_lines(field.samples);
        CHECK(powers[1] == Approx((in_carrier + beside) / 2).epsilon(0.3));
        CHECK(powers[2] == Approx((in_carrier + beside) / 2).epsilon(0.3));
    }
}

TEST_CASE("the noise meter does not read low when every line is blank") {
    const VideoFormat format = short_format(System::ntsc, 8);
    Field field = encode_still(format, 1, make_pattern(Pattern::bars, format)).fields[0];
    fit::Random random(11);
    add_to_lines(format, field, {0, 30}, [&](int) { return 0.02 * random.normal(); });
    const double expected = 0.02 * 0.02 * 3 / 8 * (2.25 - 2.0 / 3) / 2;
    const auto powers = BlankingMeter(format).on_blank_lines(field.samples);
    CHECK((powers[1] + powers[2]) / 2 == Approx(expected).epsilon(0.07));
}

TEST_CASE("the noise meter reads nothing where no line is blank") {
    const VideoFormat format = VideoFormat::of(System::ntsc);
    Field field;
    field.samples.assign(format.samples_per_field(), 0);
    CHECK(BlankingMeter(format).on_blank_lines(field.samples) == fitted::detail::NoisePowers{});
}

TEST_CASE("a disc's noise is shared out, and less stays in luma when the blank lines show it") {
    const System system = GENERATE(System::pal, System::ntsc, System::pal_m);
    const std::string_view preset = GENERATE("best", "best2d");
    INFO(preset << " in " << spec_of(system).name);
    constexpr double level = 0.02;
    const Yuv told = DiscClip(system, level).error(preset);
    CHECK(told.y < 0.7 * level);
    CHECK(std::hypot(told.u, told.v) < 0.9 * level);
    CHECK(told.y < DiscClip(system, level, {90, 120}).error(preset).y);
}

TEST_CASE("a pair's chroma is given no more noise for what its blank lines show") {
    const auto decode = [](Interval noisy_lines) {
        DiscClip disc(System::ntsc, 0.02, {90, 120});
        const DiscClip other(System::ntsc, 0.02, noisy_lines);
        for (std::size_t i = 0; i < disc.clip.fields.size(); ++i) {
            Field& field = disc.clip.fields[i];
            std::copy_n(other.clip.fields[i].samples.begin(), 19 * disc.clip.video.width, field.samples.begin());
            field.chroma = field.samples;
            for (std::uint16_t& code : field.chroma) {
                code = static_cast<std::uint16_t>(code + Field::chroma_zero - disc.clip.video.levels.black);
            }
        }
        return disc.decode("best")[2];
    };
    CHECK((decode({0, 19}) == decode({})));
}

TEST_CASE("grain flickers less than with a frame comb") {
    const DiscClip disc(System::ntsc, 0.02);
    const auto flicker = [&](std::string_view preset) {
        const std::vector<Frame> frames = disc.decode(preset);
        const Yuv change = rms_error(frames[2], frames[3], inside(disc.picture, 32, 8));
        return std::hypot(change.y, change.u, change.v);
    };
    CHECK(flicker("best") < flicker("ntsc3d"));
}

TEST_CASE("noise that changes from field to field does not part ranges") {
    DiscClip disc(System::ntsc, 0.005);
    fit::Random random(9);
    for (Field& field : disc.clip.fields) {
        const double level = random.between(0, 0.05F);
        add_to_lines(disc.clip.video, field, {0, 20}, [&](int) { return level * random.within(1); });
    }
    const std::vector<Frame> whole = disc.decode("best");
    // Two frames to each side are all that frame 3 may depend on.
    disc.clip.fields.erase(disc.clip.fields.begin(), disc.clip.fields.begin() + 2);
    const bool joins = disc.decode("best")[2] == whole[3];
    CHECK(joins);
}

TEST_CASE("a simulated channel keeps black, white and the carrier's phase, and delays as it is asked") {
    fit::Random random(10);
    for (int attempt = 0; attempt < 20; ++attempt) {
        const fit::detail::Response response(random);
        const auto gain = [&](float early, double frequency) {
            const auto taps = response.early_by(early);
            return std::conj(design::response(design::Taps(taps.begin(), taps.end()), frequency));
        };
        CHECK(std::abs(gain(0, 0) - 1.0) < 0.05);
        CHECK(std::abs(std::arg(gain(0, 0.25))) < 0.05);
        CHECK(std::arg(gain(0.1F, 0.25) / gain(0, 0.25)) == Approx(0.1).margin(0.01));
    }
}
