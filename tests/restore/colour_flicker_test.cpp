#include "support/catch.hpp"
#include "support/mending.hpp"
#include "support/signals.hpp"

#include <chromacomb/restore/stages/steady_colour.hpp>

using namespace testing;
using restore::SteadyColour;

namespace colour_flicker {

using Gain = std::complex<double>;

/// Six fields of `shot(x, y, field)`.
template <class Shot>
Clip film(System system, bool is_pair, Shot shot) {
    const VideoFormat format = short_format(system, 48);
    const auto frame = [&](std::int64_t n) {
        return paint_frame(format, [&](int x, int y) { return shot(x, y, 2 * static_cast<int>(n) + y % 2); });
    };
    return encode_clip(format, 3, frame, {.separate_chroma = is_pair});
}

/// Soft colours that drift sideways.
Yuv scenery(int x, int y, int field) {
    const double along = 0.02 * (x + field) + 0.01 * y;
    return {0.5 + 0.1 * std::sin(along), 0.1 * std::sin(1.3 * along), 0.1 * std::cos(0.8 * along)};
}

/// The scenery, with its colour and not its bursts multiplied by `gain_at(line, field)`.
template <class GainAt>
Clip flickering(System system, bool is_pair, GainAt gain_at) {
    return film(system, is_pair, [&](int x, int y, int field) {
        const Yuv plain = scenery(x, y, field);
        const Gain colour = Gain(plain.u, plain.v) * gain_at(y / 2, field);
        return Yuv{plain.y, colour.real(), colour.imag()};
    });
}

/// The root mean square difference in one field's colour plane, where black to white is 1.
double difference(const Clip& a, const Clip& b, std::size_t field, Interval columns = {200, 860}) {
    const Interval lines{102, 122};
    double sum = 0;
    for (int line = lines.begin; line < lines.end; ++line) {
        for (int x = columns.begin; x < columns.end; ++x) {
            const auto k = static_cast<std::size_t>(line * a.video.width + x);
            sum += std::pow(a.fields[field].colour_plane()[k] - b.fields[field].colour_plane()[k], 2);
        }
    }
    return std::sqrt(sum / lines.size() / columns.size()) / a.video.levels.range();
}

TEST_CASE("a weak head's colour is raised to the other's, and their hues meet") {
    const auto [system, is_pair] = GENERATE(std::pair{System::ntsc, false}, std::pair{System::pal, true});
    const double turn = system == System::ntsc ? radians(8) : 0;
    const Clip right = film(system, is_pair, scenery);
    Clip clip = flickering(system, is_pair, [=](int, int field) {
        return field % 2 == 0 ? std::polar(1.0, turn) : std::polar(0.6, -turn);
    });
    REQUIRE(difference(clip, right, 3) > 0.025);
    mend_clip<SteadyColour>(clip);
    for (std::size_t field = 0; field < 6; ++field) {
        CAPTURE(field);
        CHECK(difference(clip, right, field) < 0.002);
    }
}

TEST_CASE("bands of hue and strength are evened out") {
    const auto [system, is_pair] = GENERATE(std::pair{System::ntsc, true}, std::pair{System::pal_m, false});
    std::mt19937 random(8);
    const auto wander = [&] { return static_cast<double>(random() % 1000) / 3000 - 1.0 / 6; };
    std::array<Gain, 128> gains;
    std::generate(gains.begin(), gains.end(), [&] { return Gain{1 + wander(), wander()}; });
    const Clip right = film(system, is_pair, scenery);
    const Clip banded = flickering(system, is_pair, [&](int line, int field) {
        return gains.at(static_cast<std::size_t>(20 * field + (line + field) / 2));
    });
    Clip clip = banded;
    CHECK(mend_clip<SteadyColour>(clip) == 6);
    CHECK(decibels(difference(banded, right, 2) / difference(clip, right, 2)) > 6);
    CHECK(decibels(difference(banded, right, 3) / difference(clip, right, 3)) > 6);
}

TEST_CASE("fields that lost their colour get it back, on the carrier that they had") {
    const auto [system, is_pair] =
        GENERATE(std::pair{System::ntsc, false}, std::pair{System::pal, true}, std::pair{System::pal_n, false});
    const Clip right = film(system, is_pair, scenery);
    const Clip grey = flickering(system, is_pair, [](int, int) { return Gain(); });
    Clip clip = right;
    // One keeps its bursts, and the next does not.
    clip.fields[2] = grey.fields[2];
    clip.fields[3] = grey.fields[3];
    for (int line = 9; line < clip.video.height; ++line) {
        std::vector<std::uint16_t>& plane = is_pair ? clip.fields[3].chroma : clip.fields[3].samples;
        std::fill_n(plane.begin() + line * clip.video.width + clip.video.burst.begin - 4, clip.video.burst.size() + 12,
                    is_pair ? Field::chroma_zero : clip.video.levels.blanking);
    }
    CHECK(mend_clip<SteadyColour>(clip) == 2);
    CHECK(difference(clip, right, 2) < 0.003);
    CHECK(difference(clip, right, 3) < 0.003);
    CHECK(difference(clip, right, 3, {clip.video.burst.begin + 12, clip.video.burst.end - 12}) < 0.015);
}

TEST_CASE("changes of colour that are picture are left alone") {
    const auto changed = [](Yuv colour, double light, double strength) {
        return Yuv{colour.y * light, colour.u * strength, colour.v * strength};
    };
    const std::array<std::function<Yuv(int, int, int)>, 7> shots{
        // A cut, a cut to black and white, a fade, a flash and a flickering lamp.
        [](int x, int y, int field) { return scenery(field < 3 ? x : 3 * x + 90, y, field); },
        [&](int x, int y, int field) { return changed(scenery(x, y, field), 1, field < 3 ? 1 : 0); },
        [&](int x, int y, int field) { return changed(scenery(x, y, field), 1, 1 - 0.12 * field); },
        [&](int x, int y, int field) {
            return field == 2 ? changed(scenery(x, y, 2), 1.6, 0.1) : scenery(x, y, field);
        },
        [&](int x, int y, int field) {
            return changed(scenery(x, y, field), field % 2 == 0 ? 1 : 0.95, field % 2 == 0 ? 1 : 0.95);
        },
        // Thin lines that move, with the luma of what lies behind them.
        [&](int x, int y, int field) { return changed(scenery(x, y, field), 1, (y + 3 * field) % 31 == 0 ? 1.8 : 1); },
        // Stripes of colour that scroll.
        [&](int x, int y, int field) {
            return changed(scenery(x, y, field), 1, 1 + 0.4 * std::sin(0.1 * (y + 0.5 * field)));
        }};
    for (std::size_t shot = 0; shot < shots.size(); ++shot) {
        CAPTURE(shot);
        CHECK(leaves_alone<SteadyColour>(film(System::ntsc, shot % 2 == 0, shots[shot])));
    }
    CHECK(leaves_alone<SteadyColour>(with_noise(film(System::pal, true, scenery), 0.02, 0.05)));
    CHECK(leaves_alone<SteadyColour>(with_noise(film(System::ntsc, false, scenery), 0.03)));
    CHECK(leaves_alone<SteadyColour>(film(System::secam, false, scenery)));
}

TEST_CASE("luma near the carrier is not taken for unsteady colour") {
    VideoFormat format = short_format(GENERATE(System::ntsc, System::pal), 64);
    format.active = {360, 760};
    CHECK(leaves_alone<SteadyColour>(encode_still(format, 3, make_pattern(Pattern::card, format))));
    const auto grating = [](int x, int y) { return Yuv{0.5 + 0.1 * std::sin(1.55 * x + 0.4 * y), 0.05, 0}; };
    CHECK(leaves_alone<SteadyColour>(encode_still(format, 3, paint_frame(format, grating))));
}

} // namespace colour_flicker
