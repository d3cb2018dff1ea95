#include "support/catch.hpp"
#include "support/crooked.hpp"
#include "support/mending.hpp"

#include <chromacomb/restore/stages/reframe.hpp>
#include <chromacomb/restore/stages/retime.hpp>

namespace line_timing {

using namespace chromacomb;
using namespace testing::crooked;
using restore::Reframe;
using restore::Retime;
using testing::Clip;
using testing::is_same;

/// Counts the fields that a stage says it mended, which must be as many as it changed.
template <class Stage>
int mend(Clip& clip) {
    const std::vector<Field> before = clip.fields;
    const int mended = testing::mend_clip<Stage>(clip);
    const int kept = std::inner_product(before.begin(), before.end(), clip.fields.begin(), 0, std::plus(), is_same);
    REQUIRE(mended + kept == std::ssize(before));
    return mended;
}

/// The root mean square difference over the picture of some rows, where white is 1. Listed dropouts are left out.
double error_of(const Clip& clip, const Clip& right, Interval rows = {24, 250},
                std::vector<std::uint16_t> Field::*plane = &Field::samples) {
    double sum = 0;
    const Interval columns{clip.video.active.begin + 16, clip.video.active.end - 16};
    for (std::size_t index = 0; index < clip.fields.size(); ++index) {
        const std::uint16_t* wanted = (right.fields[index].*plane).data();
        std::vector<std::uint16_t> codes = clip.fields[index].*plane;
        for (const Dropout& lost : clip.fields[index].dropouts) {
            const int first = lost.line * clip.video.width + lost.samples.begin;
            std::copy_n(wanted + first, lost.samples.size(), codes.begin() + first);
        }
        for (int row = rows.begin; row < rows.end; ++row) {
            for (int x = row * clip.video.width + columns.begin; x < row * clip.video.width + columns.end; x += 3) {
                const double difference = codes[std::size_t(x)] - wanted[x];
                sum += difference * difference;
            }
        }
    }
    return std::sqrt(3 * sum / (double(clip.fields.size()) * rows.size() * columns.size())) / clip.video.levels.range();
}

/// The share of a fault's error that `Retime` leaves.
double share_left(Clip clip, const Clip& right) {
    const double before = error_of(clip, right);
    CHECK(mend<Retime>(clip) == std::ssize(clip.fields));
    return error_of(clip, right) / before;
}

const Clip& tape(System system = System::ntsc) {
    static std::map<System, Clip> made;
    Clip& clip = made[system];
    if (clip.fields.empty()) {
        clip = testing::with_noise(steady(system, true), 0.005, 0.005);
    }
    return clip;
}

Clip first_frame(const Clip& clip) {
    Clip frame;
    frame.video = clip.video;
    frame.fields = {clip.fields[0], clip.fields[1]};
    return frame;
}

TEST_CASE("Lines that moved with their sync are put back") {
    const Clip right = first_frame(GENERATE(0, 1) == 0 ? tape() : steady(System::pal, false));
    const Interval row{0, right.video.width};
    CHECK(share_left(delayed(right, jitter(1.5), row), right) < 0.2);
    CHECK(share_left(delayed(right, tears, row), right) < 0.05);
    CHECK(share_left(delayed(right, bend, row), right) < 0.15);
}

TEST_CASE("Lines that were stretched between misjudged pulses are put back") {
    CHECK(share_left(delayed(tape(), tears, {0, tape().video.width}, true), tape()) < 0.15);
}

TEST_CASE("A crooked picture under clean sync is straightened") {
    const Clip right = first_frame(tape());
    const Interval picture{right.video.burst.end + 6, right.video.width - 5};
    CHECK(share_left(delayed(tape(), jitter(0.2), picture), tape()) < 0.6);
    CHECK(share_left(delayed(right, jitter(1), picture), right) < 0.4);
    CHECK(share_left(delayed(right, tears, picture), right) < 0.1);
    CHECK(share_left(delayed(right, bend, picture), right) < 0.15);
    // New blanking has cut off the side that moved outwards.
    CHECK(share_left(delayed(right, tears, {right.video.active.begin - 2, right.video.active.end}), right) < 0.1);
}

TEST_CASE("Colour moves with its line, and its carrier stays") {
    const bool is_pair = GENERATE(true, false);
    const VideoFormat format = VideoFormat::of(System::ntsc);
    const auto framed = [&](bool is_torn) {
        return filmed(
            format, is_pair,
            [&](int x, int y, int) {
                const double place = x - (is_torn ? tears(0, (y + format.active_rows.begin) / 2) : 0);
                const double inside = std::clamp(std::min(place - 12, format.active.size() - 14 - place) / 4, 0.0, 1.0);
                const Yuv colour = scene(place, y);
                return Yuv{inside * colour.y, inside * colour.u, inside * colour.v};
            },
            1);
    };
    const Clip right = framed(false);
    Clip clip = framed(true);
    const auto plane = is_pair ? &Field::chroma : &Field::samples;
    const double before = error_of(clip, right, {24, 250}, plane);
    CHECK(mend<Retime>(clip) == 2);
    CHECK(error_of(clip, right, {24, 250}, plane) < 0.15 * before);
}

TEST_CASE("Listed dropouts move with their lines") {
    Clip clip = delayed(first_frame(tape()), tears, {0, tape().video.width});
    clip.fields[0].dropouts = {{61, {400, 450}}, {100, {400, 450}}};
    mend<Retime>(clip);
    CHECK(clip.fields[0].dropouts == std::vector<Dropout>{{61, {388, 439}}, {100, {400, 450}}});
}

TEST_CASE("The line where the heads switch is put back, and only its jump is lost") {
    const auto [system, skew, column] =
        GENERATE(std::tuple(System::ntsc, 21.0, 450), std::tuple(System::pal, -30.0, 700));
    const Clip& right = tape(system);
    const int row = right.video.height - 7;
    const int width = right.video.width;
    Clip clip = right;
    LineShifter shifter(clip.video);
    for (Field& field : clip.fields) {
        const std::vector<std::uint16_t> stored = field.samples;
        const std::span<std::uint16_t> codes = row_of(field.samples, clip.video, row);
        shifter.draw(stored, row, {-skew, 1 + skew / width}, codes, {1, 2000});
        kernel::narrow(shifter.sample(stored, row, {0, 1 + skew / width}, {0, column}).data(), {1, 2000},
                       codes.first(std::size_t(column)));
        std::fill_n(field.chroma.begin() + row * width, width, Field::chroma_zero);
    }
    const double before = error_of(clip, right, {row, row + 1});
    const double colour_before = error_of(clip, right, {row, row + 1}, &Field::chroma);
    CHECK(mend<Retime>(clip) == 4);
    CHECK(error_of(clip, right, {row, row + 1}, &Field::chroma) < 0.25 * colour_before);
    CHECK(error_of(clip, right, {row, row + 1}) < 0.15 * before);
    CHECK(error_of(clip, right, {24, row}) == 0);
    for (const Field& field : clip.fields) {
        REQUIRE(field.dropouts.size() == 1);
        CHECK(field.dropouts[0].line == row);
        CHECK(std::abs(field.dropouts[0].samples.begin + field.dropouts[0].samples.end - 2 * column) < 100);
        CHECK(field.dropouts[0].samples.size() < 90);
    }
}

TEST_CASE("A line at the foot that is past putting back is listed whole") {
    Clip clip = tape();
    const std::span<std::uint16_t> codes = row_of(clip.fields[1].samples, clip.video, 258);
    std::rotate(codes.begin(), codes.begin() + 300, codes.end());
    CHECK(mend<Retime>(clip) == 1);
    REQUIRE(clip.fields[1].dropouts.size() == 1);
    CHECK(clip.fields[1].dropouts[0].line == 258);
    CHECK(clip.fields[1].dropouts[0].samples.size() >= clip.video.active.size());
}

TEST_CASE("Unsteady sync on a steady picture moves nothing") {
    const Lateness late = GENERATE(jitter(1), Lateness(tears), Lateness(bend));
    Clip clip = delayed(first_frame(tape()), late, {20, 100});
    CHECK(mend<Retime>(clip) == 0);
}

TEST_CASE("Slants, zigzags, scrolling text, thin lines, flashes and cuts are picture") {
    const auto grey = [](double level) { return Yuv{0.45 + 0.4 * std::clamp(level, -1.0, 1.0), 0, 0}; };
    // Rows of italic letters, each made of some of nine strokes.
    const auto text = [](int x, int y) {
        const int column = x + y % 30 / 4;
        const auto strokes = unsigned(column / 20 * 7 + y / 30 * 131 + 1) * 2654435761U >> 12;
        const bool is_ink = column % 20 < 15 && y % 30 < 21 && (strokes >> (column % 20 / 5 + y % 30 / 7 * 3) & 1) != 0;
        return Yuv{is_ink ? 0.8 : 0, 0, 0};
    };
    const std::array<std::function<Yuv(int, int, int)>, 7> pictures{
        [&](int x, int y, int frame) { return grey(3 * wave((x + 1.5 * y + frame) / 40)); },
        [&](int x, int y, int) { return grey(3 * wave((x + 2 * wave(y / 12.0)) / 50)); },
        [&](int x, int y, int frame) { return std::abs(x - 380) < 300 ? text(x, y + 3 * frame) : Yuv{}; },
        [&](int x, int y, int frame) { return y > 440 ? text(x + 9 * frame + 4 * (y % 2), y) : scene(x, y); },
        [&](int x, int y, int frame) {
            return y == 470 + 3 * frame || x == 100 + y / 3 + 9 * frame ? grey(1) : scene(x, y);
        },
        [&](int x, int y, int frame) { return frame == 1 && y % 2 == 0 ? grey(1) : scene(x + 333 * frame, y); },
        [&](int x, int y, int) { return grey(3 * wave((x + y / 16 % 2 * 12) / 48.0)); }};
    const std::size_t index = GENERATE(range(0U, 7U));
    CAPTURE(index);
    Clip clip = testing::with_noise(filmed(VideoFormat::of(System::ntsc), true, pictures.at(index)), 0.01);
    CHECK(mend<Retime>(clip) == 0);
}

TEST_CASE("Sound fields of every standard, and fields without sync, keep their timing and framing") {
    const System system = GENERATE(from_range(known_systems));
    CAPTURE(system);
    const VideoFormat format = VideoFormat::of(system);
    Clip clip = testing::encode_still(format, 1, make_pattern(Pattern::bars, format));
    std::mt19937 random(1);
    if (system == System::ntsc) {
        testing::add_noise(clip.fields[1].samples, format, 0.02, random);
        clip.fields.resize(4, {std::vector<std::uint16_t>(format.samples_per_field()), {}});
        std::generate(clip.fields[3].samples.begin(), clip.fields[3].samples.end(),
                      [&] { return std::uint16_t(random()); });
    }
    clip.video.active = {300, 400};
    clip.video.active_rows = {200, 202};
    CHECK(mend<Reframe>(clip) == 0);
    CHECK(mend<Retime>(clip) == 0);
}

TEST_CASE("Any damage leaves fields of the same size, with their dropouts inside them") {
    const unsigned seed = GENERATE(1U, 2U, 5U);
    std::mt19937 random(seed);
    const auto below = [&](int limit) { return int(random() % unsigned(limit)); };
    Clip clip = first_frame(seed % 2 == 0 ? tape() : steady(System::pal, false));
    const int width = clip.video.width;
    const int most = 2 << seed;
    clip = delayed(clip, [&](int, int) { return below(2 * most) - most; }, {seed < 3 ? 0 : 120, width});
    const int burst = below(3) == 0 ? below(width - 8) : clip.video.burst.begin;
    clip.video.burst = {burst, std::min(burst + 36, width)};
    for (Field& field : clip.fields) {
        for (int streak = 0; streak < 60; ++streak) {
            std::fill_n(field.samples.rbegin() + below(streak % 2 == 0 ? 20 : 260) * width + below(width), below(900),
                        std::uint16_t(random()));
        }
        field.dropouts = {{100, {0, width}}};
    }
    mend<Reframe>(clip);
    mend<Retime>(clip);
    for (const Field& field : clip.fields) {
        CHECK(field.samples.size() == clip.video.samples_per_field());
        for (const auto& [line, samples] : field.dropouts) {
            CHECK(Interval{0, clip.video.height}.contains(line));
            CHECK((samples.begin >= 0 && samples.size() >= 0 && samples.end <= width));
        }
    }
}

TEST_CASE("The lean of subcarrier-locked lines is no bend") {
    const Clip& upright = steady(System::pal, false);
    Clip clip = delayed(first_frame(upright), [](int field, int row) { return (field % 2 * 313 + row) * 4.0 / 625; },
                        {0, upright.video.width});
    clip.video.subcarrier_locked = true;
    CHECK(mend<Retime>(clip) == 0);
}

void lower(Field& field, const VideoFormat& format, int rows) {
    for (std::vector<std::uint16_t>* plane : {&field.samples, &field.chroma}) {
        if (!plane->empty()) {
            std::rotate(plane->rbegin(), plane->rbegin() + detail::wrap(rows, format.height) * format.width,
                        plane->rend());
        }
    }
}

TEST_CASE("A field that is stored too high or low goes back, and what it lost is listed") {
    const Clip& right = GENERATE(0, 1) == 0 ? tape() : steady(System::pal, false);
    const std::size_t index = GENERATE(1U, 2U);
    const int slip = GENERATE(-12, -6, -1, 1, 20);
    CAPTURE(right.video.height, index, slip);
    Clip clip = right;
    Field& field = clip.fields[index];
    lower(field, clip.video, slip);
    field.dropouts = {{100 + slip, {5, 9}}};
    CHECK(mend<Reframe>(clip) == 1);
    CHECK((field.samples == right.fields[index].samples && field.chroma == right.fields[index].chroma));
    CHECK(field.dropouts.at(0) == Dropout{100, {5, 9}});
    const int last = lines_in(clip.video.active_rows, field.parity()).end;
    CHECK(std::ssize(field.dropouts) - 1 == std::max(last + slip - clip.video.height, 0));
}

TEST_CASE("The framing meter reads a field that runs on into the next") {
    const Clip& clip = steady(System::pal, false);
    const std::size_t index = GENERATE(0U, 1U);
    Field field = clip.fields[index];
    const int slip = -7;
    lower(field, clip.video, slip);
    // A second field's last row is the next one's first.
    std::copy_n(clip.fields[index + 1].samples.begin() + field.parity() * clip.video.width, -slip * clip.video.width,
                field.samples.end() + slip * clip.video.width);
    CHECK(restore::FramingMeter(clip.video).measure(field) == restore::Framing{field.is_first, slip});
}

TEST_CASE("Fields with the wrong marks give way to the next, so frames keep their order") {
    const Clip& right = GENERATE(0, 1) == 0 ? tape() : steady(System::pal, false);
    Clip clip = right;
    clip.fields.erase(clip.fields.begin());
    for (Field& field : clip.fields) {
        field.is_first = !field.is_first;
    }
    lower(clip.fields[1], clip.video, -1);
    CHECK(mend<Reframe>(clip) == 2);
    CHECK(is_same(clip.fields[0], right.fields[2]));
    CHECK(is_same(clip.fields[1], right.fields[3]));
}

TEST_CASE("Progressive sources, and field sync that was blanked or made anew, are left alone") {
    Clip clip = tape();
    const std::ptrdiff_t width = clip.video.width;
    SECTION("every field has a first field's sync") {
        for (Field& field : clip.fields) {
            field.samples = tape().fields[0].samples;
        }
    }
    SECTION("field sync is blanked") {
        for (Field& field : clip.fields) {
            std::copy_n(field.samples.begin() + 10 * width, 10 * width, field.samples.begin());
        }
    }
    SECTION("field sync is one long pulse, two rows late") {
        for (Field& field : clip.fields) {
            std::copy_n(field.samples.begin() + 10 * width, 10 * width, field.samples.begin());
            std::fill_n(field.samples.begin() + 5 * width, 3 * width, field.samples[std::size_t(20 * width + 30)]);
        }
    }
    SECTION("field sync has slipped, and the picture has not") {
        std::vector<std::uint16_t>& samples = clip.fields[2].samples;
        std::rotate(samples.begin(), samples.begin() + 13 * width, samples.begin() + 16 * width);
    }
    CHECK(mend<Reframe>(clip) == 0);
}

} // namespace line_timing
