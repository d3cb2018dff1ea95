#include "support/catch.hpp"
#include "support/clips.hpp"
#include "support/signals.hpp"

#include <chromacomb/presets/dispatched.hpp>
#include <chromacomb/tape/tape_source.hpp>

using namespace testing;

namespace {

Clip played(FieldSource&& tape) {
    Clip clip;
    clip.video = tape.format();
    for (Field field; tape.read(field);) {
        clip.fields.push_back(field);
    }
    return clip;
}

template <class T = float>
Clip through_tape(Clip clip, const TapeSettings& settings) {
    return played(TapeSimulation<T>(clip, settings));
}

/// One frame of bars, which is two tracks.
const Clip& tape_bars(System system) {
    static std::map<System, Clip> clips;
    if (!clips.contains(system)) {
        const VideoFormat format = VideoFormat::of(system);
        clips[system] = encode_still(format, 1, make_pattern(Pattern::bars, format));
    }
    return clips[system];
}

/// The root mean square difference in chroma, in the flat middles of the six coloured bars, in the worse field.
double chroma_difference(const Clip& a, const Clip& b) {
    const VideoFormat& format = a.video;
    double worst = a.fields.size() == b.fields.size() ? 0 : HUGE_VAL;
    for (std::size_t field = 0; field < std::min(a.fields.size(), b.fields.size()); ++field) {
        double sum = 0;
        double count = 0;
        for (int line = 30; line < 250; ++line) {
            for (int bar = 1; bar < 7; ++bar) {
                const int centre =
                    line * format.width + format.active.begin + format.active.size() * (2 * bar + 1) / 16;
                for (auto i = static_cast<std::size_t>(centre - 12); i < static_cast<std::size_t>(centre + 12); ++i) {
                    sum += std::pow(a.fields[field].chroma[i] - b.fields[field].chroma[i], 2);
                    ++count;
                }
            }
        }
        worst = std::max(worst, std::sqrt(sum / count) / format.levels.range());
    }
    return worst;
}

double chroma_level(const Clip& clip) {
    Clip colourless = clip;
    for (Field& field : colourless.fields) {
        field.chroma.assign(field.chroma.size(), Field::chroma_zero);
    }
    return chroma_difference(clip, colourless);
}

struct BarErrors {
    double degrees = 0;
    double share = 0;
};

BarErrors bar_errors(const Clip& clip) {
    const Frame frame =
        decode_clip(dispatched::make_preset("notch", short_format(clip.video.system), unpadded()), clip).at(0);
    BarErrors worst;
    for (int bar = 1; bar < 7; ++bar) {
        const Yuv got = mean_colour(frame, bar_box(frame, bar));
        const Yuv wanted = to_yuv(bar_colours[static_cast<std::size_t>(bar)]);
        worst.degrees = std::max(worst.degrees, hue_error(got, wanted));
        worst.share = std::max(
            {worst.share, std::abs(saturation_of(got) / saturation_of(wanted) - 1), std::abs(got.y - wanted.y)});
    }
    return worst;
}

template <class Stored>
ByteReader reader_of(const std::vector<Stored>& samples) {
    return [rest = std::as_bytes(std::span(samples))](std::span<std::byte> bytes) mutable {
        const std::size_t count = std::min(bytes.size(), rest.size());
        std::copy_n(rest.begin(), count, bytes.begin());
        rest = rest.subspan(count);
        return count;
    };
}

} // namespace

TEST_CASE("every embodiment cuts crosstalk by 35 dB, and returns bars within 2 degrees and 3%") {
    const System system = GENERATE(System::pal, System::ntsc);
    const int number = GENERATE(1, 2, 3, 4, 5);
    const Clip& bars = tape_bars(system);
    const Clip clean = through_tape(bars, {.embodiment = number});
    const double crosstalk = chroma_level(clean) * std::pow(10, -12.0 / 20);

    const auto check = [&](const char* type, const Clip& combed) {
        const double cut = decibels(crosstalk / chroma_difference(combed, clean));
        const BarErrors errors = bar_errors(combed);
        INFO(spec_of(system).name << " " << number << ", " << type << ": " << cut << " dB, " << errors.degrees
                                  << " degrees, " << 100 * errors.share << "%");
        CHECK((cut > 35 && errors.degrees < 2 && errors.share < 0.03));
    };
    check("float", through_tape<float>(bars, {.embodiment = number, .crosstalk = -12}));
    check("int16", through_tape<std::int16_t>(bars, {.embodiment = number, .crosstalk = -12}));
}

TEST_CASE("without the comb, the crosstalk comes through at its full level") {
    const Clip& bars = tape_bars(GENERATE(System::pal, System::ntsc));
    TapeSettings settings{.embodiment = 4, .comb = false, .control = false};
    const Clip clean = through_tape(bars, settings);
    settings.crosstalk = -12;
    CHECK(decibels(chroma_difference(through_tape(bars, settings), clean) / chroma_level(clean)) ==
          Approx(-12).margin(0.2));
}

TEST_CASE("the other standards go through the tape too") {
    const BarErrors errors =
        bar_errors(through_tape(tape_bars(GENERATE(System::pal_m, System::pal_n, System::ntsc_j)), {.crosstalk = -12}));
    CHECK(errors.degrees < 2);
    CHECK(errors.share < 0.03);
}

TEST_CASE("a luma and chroma pair keeps its luma, and its chroma comes back in place and in phase") {
    const VideoFormat format = VideoFormat::of(System::pal);
    const Clip pair = encode_still(format, 2, make_pattern(Pattern::bars, format), {.separate_chroma = true});
    const Clip back = through_tape(pair, {.embodiment = 3});
    REQUIRE(back.fields.size() == 4);
    for (std::size_t i = 0; i < 4; ++i) {
        CHECK((back.fields[i].samples == pair.fields[i].samples && back.fields[i].is_first == (i % 2 == 0)));
    }
    CHECK(chroma_difference(back, pair) < 0.004);
}

TEST_CASE("playback takes colour-under samples of any level, offset, format and rate") {
    Clip bars = tape_bars(System::ntsc);
    std::vector<float> tape;
    const auto keep = [&](std::span<const float> block) { tape.insert(tape.end(), block.begin(), block.end()); };
    const Clip simulated = through_tape(bars, {.embodiment = 2, .crosstalk = -12, .monitor = keep});
    REQUIRE(tape.size() == std::size_t{525} * 1144);

    SECTION("as recorded") {
        CHECK(chroma_difference(played(TapePlayback<float>(bars, reader_of(tape), {.embodiment = 2})), simulated) <
              0.001);
    }
    SECTION("8 dB down, as bytes at a third of the rate, through another embodiment") {
        std::vector<std::uint8_t> bytes;
        for (std::size_t i = 0; i < tape.size(); i += 3) {
            bytes.push_back(static_cast<std::uint8_t>(std::lround(120 + 0.4 * 64 * tape[i])));
        }
        const TapeSettings settings{.embodiment = 4, .format = RawFormat::u8, .sample_rate = 6e6};
        const Clip clip = played(TapePlayback<std::int16_t>(bars, reader_of(bytes), settings));
        REQUIRE(clip.fields.size() == 2);
        CHECK(bar_errors(clip).degrees < 2);
        CHECK(bar_errors(clip).share < 0.03);
    }
    SECTION("cut short") {
        tape.pop_back();
        CHECK(played(TapePlayback<float>(bars, reader_of(tape), {.embodiment = 2})).fields.size() == 1);
    }
}

TEST_CASE("a fault in the input comes after the fields before it") {
    struct Truncated : Clip {
        bool read(Field& field) override { return Clip::read(field) ? true : throw Error("cut short"); }
    } input;
    static_cast<Clip&>(input) = tape_bars(System::ntsc);
    TapeSimulation<float> tape(input, {});
    Field field;
    CHECK(tape.read(field));
    CHECK(tape.read(field));
    CHECK_THROWS_WITH(tape.read(field), "cut short");
    CHECK_THROWS_WITH(TapeSimulation<float>(input, {.crosstalk = 3}), mentions("at or below 0"));
}
