#include "support/catch.hpp"
#include "support/noisy.hpp"
#include "support/signals.hpp"

#include <chromacomb/restore/stages/guide_chroma.hpp>

using namespace testing;

namespace colour_edges {

using restore::ChromaBlur;

std::array<restore::Plane, 3> planes_of(const Frame& frame) {
    const Interval rows{0, frame.format().height};
    return {restore::Plane::of(frame, 0, rows), restore::Plane::of(frame, 1, rows), restore::Plane::of(frame, 2, rows)};
}

ChromaBlur measured(const Frame& frame, const restore::ChromaSearch& search = {}) {
    return restore::ChromaMeter().measure(std::array<std::array<restore::Plane, 3>, 1>{planes_of(frame)}, search);
}

Frame guided(const Frame& frame, const ChromaBlur& blur, int first_row = 0) {
    constexpr int reach = restore::ChromaGuide::reach;
    const int width = frame.format().width;
    const int height = frame.format().height;
    restore::ChromaGuide guide(width, height);
    guide.start(blur, first_row);
    Frame out = frame;
    LineStore<float> lines(2, width + line_granule);
    for (int ahead = std::max(first_row - reach, 0); ahead < height + reach; ++ahead) {
        for (int plane = 0; plane < 3 && ahead < height; ++plane) {
            std::copy_n(frame.row(ahead, plane).begin(), width, guide.input(plane, ahead));
        }
        if (const int row = ahead - reach; row >= first_row) {
            guide.sharpen(row, lines[0].data(), lines[1].data());
            kernel::to_codes(lines[0].data(), 0, 1, out.row(row, 1));
            kernel::to_codes(lines[1].data(), 0, 1, out.row(row, 2));
        }
    }
    return out;
}

/// From -1 to 1 and back in each `period`, with every edge blurred by a Gaussian.
double stripes(double at, double period, double blur) {
    return std::erf((std::abs(std::remainder(at + 0.5, period)) - period / 4) / (blur * std::sqrt(2)));
}

VideoFormat board_format() {
    VideoFormat format = short_format(System::ntsc, 200);
    format.active = {300, 700};
    return format;
}

/// A chequerboard whose colour has this blur.
Frame board(const ChromaBlur& blur = {}) {
    const auto squares = [](double x, double y, double across, double down) {
        return stripes(x, 110, std::max(across, 0.1)) * stripes(y, 58, std::max(down, 0.7));
    };
    return paint_frame(board_format(), [=](int x, int y) {
        const double colour =
            squares(x - double{blur.delay}, y - double{blur.drop}, blur.across, std::hypot(blur.down, 0.7));
        return Yuv{0.5 + 0.2 * squares(x, y, 0, 0), 0.1 * colour, -0.05 * colour};
    });
}

double gain_towards(const Frame& right, const Frame& before, const Frame& after, Box box) {
    return decibels(saturation_of(rms_error(before, right, box)) / saturation_of(rms_error(after, right, box)));
}

TEST_CASE("chroma's blur and delay are measured, and luma guides it back") {
    const VideoFormat format = short_format(System::ntsc, 60);
    for (const auto& [blur, delay] : {std::pair{1.5, 0.0}, {4.5, 0.0}, {4.5, 5.0}}) {
        CAPTURE(blur, delay);
        // The lower half has the same luma under one flat colour.
        const auto draw = [&](double across, double late) {
            return paint_frame(format, [=](int x, int y) {
                const double colour = y < 30 ? stripes(x - late, 80, across) : 1;
                return Yuv{0.5 + 0.2 * stripes(x, 80, 0.1), 0.1 * colour, -0.05 * colour};
            });
        };
        const Frame soft = draw(blur, delay);
        const ChromaBlur found = restore::measure_chroma_blur(planes_of(soft), false);
        CHECK(found.across == Approx(blur).epsilon(0.2));
        CHECK(found.delay == Approx(delay).margin(0.6));

        const Frame sharp = draw(0.1, 0);
        const Frame mended = guided(soft, found);
        CHECK(gain_towards(sharp, soft, mended, {{32, 728}, {0, 24}}) > 8);
        CHECK(rms_error(mended, sharp, {{0, 760}, {36, 60}}).u < 1e-4);
    }
}

TEST_CASE("a tape's colour is moved back from any side, and regains what its combs took") {
    const Frame sharp = board();
    for (const auto& [delay, drop] :
         {std::pair{0.0F, 0.0F}, {1.5F, 0.45F}, {12.0F, 4.0F}, {-17.0F, -2.5F}, {0.0F, 7.0F}}) {
        CAPTURE(delay, drop);
        const Frame worn = board({.across = 6, .delay = delay, .down = 1.4F, .drop = drop});
        const ChromaBlur found = measured(worn);
        CHECK(found.delay == Approx(delay).margin(0.5));
        CHECK(found.drop == Approx(drop).margin(0.15));
        CHECK(found.down == Approx(1.4).margin(0.4));
        const Frame in_place = board({.across = 6, .down = 1.4F});
        CHECK(gain_towards(sharp, in_place, guided(worn, found), inside(sharp)) > 5);
    }
    // Down the middle of a square, only the combs have blurred it.
    const Frame combed = board({.across = 6, .down = 1.4F});
    const Box middle{{160, 170}, inside(sharp).y};
    CHECK(gain_towards(sharp, combed, guided(combed, measured(combed)), middle) > 4);
    CHECK(measured(board({.across = 6})).down < 0.6);
}

TEST_CASE("colour is not moved where the user has placed it, or where it has nothing to do with luma") {
    const Frame worn = board({.across = 6, .delay = 6, .drop = 2});
    const restore::Scene scene = [&] {
        static const MeasuredField field;
        const std::array planes = planes_of(worn);
        return restore::Scene{3, {{{planes[0]}, {planes[1]}, {planes[2]}}}, {&field, &field}};
    }();
    for (const auto& [right, down] : {std::pair{0, 0}, {-1, 0}, {0, 1}}) {
        DecoderSettings settings = unpadded();
        settings.chroma_shift_x = right;
        settings.chroma_shift_y = down;
        const ChromaBlur found = restore::GuideChroma({board_format(), settings}).measure(scene);
        CHECK(found.delay == Approx(right == 0 ? 6 : 0).margin(0.5));
        CHECK(found.drop == Approx(down == 0 ? 2 : 0).margin(0.2));
    }

    std::mt19937 random(5);
    std::array<double, 1024> levels{};
    std::generate(levels.begin(), levels.end(), [&] { return static_cast<double>(random() % 100) / 500; });
    const ChromaBlur unrelated = measured(paint_frame(board_format(), [&](int x, int y) {
        const auto tile = [&](int width, int height) {
            return levels.at(static_cast<std::size_t>(x / width + 31 * ((y + x / width * 7) / height)));
        };
        return Yuv{0.3 + tile(23, 13), tile(37, 19) - 0.1, 0};
    }));
    CHECK(std::abs(unrelated.delay) < 0.5);
    CHECK(std::abs(unrelated.drop) < 1);
}

TEST_CASE("a guided row does not depend on where the run started") {
    const Frame picture = panned(board_format(), 0, 0);
    const ChromaBlur blur{.across = 7, .delay = -3.3F, .down_lines = true, .down = 3, .drop = 7.5F};
    const Frame whole = guided(picture, blur);
    for (const int first_row : {1, 50, 51, 53, 199}) {
        const Box rest{{0, 400}, {first_row, 200}};
        CHECK(saturation_of(rms_error(guided(picture, blur, first_row), whole, rest)) == 0);
    }
}

TEST_CASE("the guide calms faint noise, and keeps the colours of fields that differ") {
    const ChromaBlur tape{.across = 6, .down = 1.4F};
    const auto draw = [](auto colour_at) {
        return paint_frame(board_format(), [=](int x, int y) { return Yuv{0.5, colour_at(x, y), 0}; });
    };
    const Frame flat = draw([](int, int) { return 0.2; });
    const Frame herringbone = draw([](int x, int y) { return 0.2 + 0.004 * std::sin(0.3 * x + 0.8 * y); });
    CHECK(gain_towards(flat, herringbone, guided(herringbone, tape), inside(flat)) > 8);

    const Frame moved = draw([](int, int y) { return y % 2 == 0 ? 0.2 : -0.2; });
    CHECK(rms_error(guided(moved, tape), moved, inside(moved)).u < 0.01);
}

TEST_CASE("the chroma parts refuse planes that are empty or of different sizes") {
    const Frame frame({64, 32});
    const std::array planes = planes_of(frame);
    CHECK_THROWS_AS(restore::measure_chroma_blur({planes[0], {}, {}}, false), Error);
    CHECK_THROWS_AS(restore::measure_chroma_blur({planes[0], planes[1], restore::Plane::of(frame, 2, {0, 8})}, false),
                    Error);
    CHECK_THROWS_AS(restore::ChromaMeter().measure({}), Error);
    CHECK_THROWS_AS(restore::ChromaGuide(0, 0), Error);
    CHECK(measured(frame).confidence == 0);
}

} // namespace colour_edges
