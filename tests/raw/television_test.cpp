#include "openings.hpp"
#include "reception.hpp"
#include "support/allocations.hpp"
#include "support/catch.hpp"

#include <chromacomb/decode/byte_packer.hpp>
#include <chromacomb/raw/line_television.hpp>
#include <chromacomb/raw/television.hpp>

using namespace testing;

namespace {

DecoderMaker maker_of(std::string_view preset = {}) {
    return [preset](const VideoFormat& format) {
        return dispatched::make_preset(preset.empty() ? preset_2d_for(format) : preset, format, unpadded());
    };
}

/// For a preset that is too slow to test on whole pictures.
DecoderMaker strip_by(std::string_view preset) {
    return [preset](const VideoFormat& format) {
        return dispatched::make_preset(preset, short_format(format.system, 16), unpadded());
    };
}

const Transmission games_console{.system = System::ntsc,
                                 .fields = 6,
                                 .cycles_per_line = 227 + 1.0 / 3,
                                 .progressive_lines = 262,
                                 .style = FieldSyncStyle::one_notch_a_line};

/// A standard signal that breaks off, has 625 lines for a while, and returns from a deck, upside down and with an echo.
std::vector<float> edited_signal() {
    std::vector<float> signal = transmit({.system = System::ntsc, .fields = 3, .noise = 0.01});
    signal.resize(signal.size() + 130'000, 0.1F);
    const Transmission deck{.system = System::ntsc, .fields = 7, .wow = 1, .skew = 2, .gain = -0.7};
    return joined(joined(signal, transmit({.fields = 3})), with_echo(transmit(deck), 0.2, 170));
}

template <class Push>
void in_blocks(std::span<const float> signal, std::size_t longest, Push push) {
    std::minstd_rand random(static_cast<unsigned>(longest));
    while (!signal.empty()) {
        const std::size_t count = std::min<std::size_t>(random() % (longest + 1), signal.size());
        push(signal.first(count));
        signal = signal.subspan(count);
    }
}

} // namespace

TEST_CASE("a receiver's fields do not depend on how its input is split") {
    const std::vector<float> signal = edited_signal();
    const Pace pace = GENERATE(Pace::whole_fields, Pace::line_by_line);
    const Clip whole = receive(signal, {.sample_rate = 14e6}, pace).clip;
    REQUIRE(whole.fields.size() >= 6);
    CHECK((whole.fields.front().chroma.empty() && !whole.fields.back().chroma.empty()));
    for (const std::size_t longest : {40, 70'000}) {
        Receiver receiver({.sample_rate = 14e6}, pace);
        std::size_t count = 0;
        const auto compare = [&](const Field& field) {
            const Field& wanted = whole.fields.at(count++);
            CHECK((field.samples == wanted.samples && field.chroma == wanted.chroma &&
                   field.colour_gain == wanted.colour_gain));
        };
        in_blocks(signal, longest, [&](std::span<const float> block) { receiver.push(block, compare); });
        receiver.finish(compare);
        CHECK(count == whole.fields.size());
    }
}

TEST_CASE("a receiver takes integers and doubles, and waits without complaint for a signal") {
    const std::vector<float> signal = transmit({.fields = 2, .gain = 100, .offset = 80});
    const std::vector<std::uint8_t> bytes(signal.begin(), signal.end());
    const Field wanted = receive({bytes.begin(), bytes.end()}, {.sample_rate = 14e6}).clip.fields.at(1);
    const auto last_field_of = [](const auto& samples) {
        Receiver receiver({.sample_rate = 14e6});
        CHECK_THROWS_WITH(receiver.format(), mentions("has not found a signal"));
        Field last;
        receiver.push(samples, [&](const Field& field) { last = field; });
        receiver.finish([&](const Field& field) { last = field; });
        return last.samples;
    };
    CHECK((last_field_of(bytes) == wanted.samples));
    CHECK((last_field_of(std::vector<std::int32_t>(bytes.begin(), bytes.end())) == wanted.samples));
    CHECK((last_field_of(std::vector<double>(bytes.begin(), bytes.end())) == wanted.samples));
    CHECK(last_field_of(std::vector<double>(900'000, 1e300)).empty());
}

TEST_CASE("nothing is allocated once a television is locked") {
    const std::vector<float> signal = edited_signal();
    const auto check = [&](auto set) {
        std::size_t outputs = 0;
        std::size_t allocated = 0;
        in_blocks(signal, 5000, [&](std::span<const float> block) {
            const bool was_locked = set.receiver().is_locked();
            const std::size_t before = allocations();
            set.push(block, [&](const auto&) { ++outputs; });
            allocated += was_locked ? allocations() - before : 0;
        });
        CHECK(outputs > 0);
        CHECK(allocated == 0);
    };
    const std::size_t at_start = allocations();
    check(Television({.sample_rate = 14e6}, maker_of("ntsc3d")));
    check(Television({.sample_rate = 14e6}, strip_by("best")));
    check(Television({.sample_rate = 14e6}, maker_of(), Scan::progressive));
    check(LineTelevision({.sample_rate = 14e6}, maker_of()));
    CHECK(allocations() > at_start);
}

TEST_CASE("progressive scan gives a still frame for each field, at the measured rate") {
    const std::vector<float> signal = transmit(games_console);
    Television set({.sample_rate = games_console.rate}, maker_of(GENERATE("ntsc2d", "ntsc3d")), Scan::progressive);
    std::vector<Frame> frames;
    const auto keep = [&](const Frame& frame) { frames.push_back(frame); };
    set.push(signal, keep);
    set.finish(keep);
    REQUIRE(frames.size() == 6);
    CHECK(frames[0].format() == FrameFormat{760, 243, PixelFormat::yuv444, true, true});
    CHECK(set.frame_rate().value() == Approx(60.0988).margin(2e-4));
    CHECK(worst_band_error(frames) < 1.5);
    CHECK(rms_error(frames[2], frames[3], inside(frames[2], 32, 0)).y < 0.01);
}

TEST_CASE("a line comes within 8 lines of its last sample, and is right") {
    const std::array sources{games_console, Transmission{.fields = 6, .wow = 1, .skew = 3, .noise = 0.003},
                             Transmission{.fields = 6, .noise = 0.003}};
    const Transmission& sent = sources.at(GENERATE(0U, 1U, 2U));
    const std::vector<float> signal = transmit(sent);
    LineTelevision set({.sample_rate = sent.rate}, maker_of());
    std::size_t pushed = 0;
    bool was_locked = false;
    int field = 0;
    int lines = 0;
    double latest = 0;
    const auto take = [&](const FinishedLine& line) {
        const double lines_late =
            (static_cast<double>(pushed) - sent.end_of(field, line.line)) / sent.rate * 1e6 / sent.line_time();
        latest = was_locked ? std::max(latest, lines_late) : latest;
        ++lines;
        if (line.is_last && ++field % 2 == 0) {
            CHECK(worst_band_error(line.frame, 2, clear_rows(line.frame)) < 3);
        }
    };
    in_blocks(signal, 100, [&](std::span<const float> block) {
        pushed += block.size();
        was_locked = set.receiver().is_locked();
        set.push(block, take);
    });
    CHECK(lines == 3 * sent.spec().active_rows.size());
    CHECK(latest > 1);
    CHECK(latest < 8);
}

TEST_CASE("best2d, which reads furthest down, is on time too and reads no line that has not come") {
    const Transmission sent{.system = GENERATE(System::pal, System::ntsc), .scene = moving_scene};
    const std::vector<float> signal = transmit(sent);
    LineTelevision set({.sample_rate = sent.rate}, strip_by("best2d"));
    std::size_t pushed = 0;
    int field = 0;
    Frame screen;
    in_blocks(signal, 20, [&](std::span<const float> block) {
        pushed += block.size();
        set.push(block, [&](const FinishedLine& line) {
            // It locks during the third field.
            CHECK((field < 3 || static_cast<double>(pushed) < sent.end_of(field, line.line + 8)));
            field += line.is_last ? 1 : 0;
            screen = line.frame;
        });
    });
    const Clip whole = receive(signal, {.sample_rate = sent.rate}).clip;
    const Yuv error =
        rms_error(screen, decode_clip(strip_by("best2d")(whole.video), whole).at(1), inside(screen, 32, 0));
    CHECK(std::max({error.y, error.u, error.v}) < 0.002);
}

TEST_CASE("a decoder that would be late is refused line by line") {
    LineTelevision set({.sample_rate = 14e6}, maker_of(GENERATE("transform2d", "field")));
    CHECK_THROWS_WITH(set.push(transmit({.fields = 3}), [](const FinishedLine&) {}), mentions("too many later lines"));
}

TEST_CASE("8-bit pixels are the nearest to the frame's, with opaque alpha") {
    Frame frame({3, 1, PixelFormat::rgb48});
    std::copy_n(std::array<std::uint16_t, 9>{0, 128, 129, 257, 32896, 65406, 65407, 65535, 1000}.begin(), 9,
                frame.values().begin());
    using Bytes = std::vector<std::uint8_t>;
    CHECK(BytePacker(BytePixels::rgb24)(frame).bytes == Bytes{0, 0, 1, 1, 128, 254, 255, 255, 4});
    CHECK(BytePacker(BytePixels::rgba32)(frame).bytes == Bytes{0, 0, 1, 255, 1, 128, 254, 255, 255, 255, 4, 255});
    CHECK_THROWS_WITH(BytePacker(BytePixels::rgb24)(Frame({3, 1})), mentions("made from RGB"));
}
