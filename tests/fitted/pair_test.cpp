#include "support/catch.hpp"
#include "support/noisy.hpp"
#include "support/signals.hpp"

#include <chromacomb/presets/coefficients/ntsc.hpp>
#include <chromacomb/presets/coefficients/pal.hpp>
#include <chromacomb/presets/dispatched.hpp>

namespace fitted_pair {

using namespace chromacomb;
using namespace testing;

Clip pair_of(const VideoFormat& format, const Frame& picture) {
    return encode_still(format, 1, picture, {.chroma_bandwidth = 2e6, .separate_chroma = true});
}

Frame decoded(std::string_view preset, const Clip& clip, const DecoderSettings& settings = unpadded()) {
    return decode_clip(dispatched::make_preset(preset, clip.video, settings), clip)[0];
}

double colour_between(const Frame& a, const Frame& b) { return saturation_of(rms_error(a, b, inside(a, 48, 8))); }

/// Adds noise within half a megahertz of the carrier, as a tape has.
Clip with_tape_noise(Clip clip) {
    std::mt19937 random(7);
    const double peak = 0.03 * clip.video.levels.range();
    for (Field& field : clip.fields) {
        // Each of the carrier's axes has every second sample.
        std::array<double, 2> smooth{};
        std::array<double, 2> smoother{};
        for (std::size_t k = 0; k < field.chroma.size(); ++k) {
            smooth[k % 2] = -0.7 * smooth[k % 2] + 0.3 * peak * (static_cast<double>(random() % 2001) / 1000 - 1);
            smoother[k % 2] = -0.7 * smoother[k % 2] + 0.3 * smooth[k % 2];
            field.chroma[k] = static_cast<std::uint16_t>(std::lround(field.chroma[k] + smoother[k % 2]));
        }
    }
    return clip;
}

/// A user's own coefficients always run. One more space makes the built-in ones count as such.
Frame through_network(const Clip& clip) {
    DecoderSettings own = unpadded();
    own.separator.coefficients =
        clip.video.spec().has_v_switch ? fitted::PalCoefficients::text : fitted::NtscCoefficients::text;
    own.separator.coefficients += ' ';
    return decoded("best", clip, own);
}

TEST_CASE("a tape's noisy colour is calmer than the network leaves it, and its luma is untouched") {
    const System system = GENERATE(System::pal, System::ntsc, System::pal_m);
    CAPTURE(spec_of(system).name);
    const VideoFormat format = VideoFormat::of(system);
    const Frame flat = paint_frame(format, [](int, int) { return Yuv{0.5, 0.15, -0.2}; });
    const Clip noisy = with_tape_noise(with_noise(pair_of(format, flat), 0.01));
    const Frame network = through_network(noisy);
    CHECK(colour_between(network, flat) < 0.01);
    const Frame smoothed = decoded("best", noisy);
    CHECK(colour_between(smoothed, flat) < 0.9 * colour_between(network, flat));
    CHECK(rms_error(smoothed, decoded("mono", noisy), inside(flat, 0, 0)).y == 0);
}

TEST_CASE("a clean pair's fine colour, and a change between its fields, are not combed") {
    const VideoFormat format = VideoFormat::of(System::ntsc);
    DecoderSettings settings = unpadded();
    settings.simple_pal = true;
    const Frame faint = paint_frame(format, [](int x, int y) {
        return Yuv{0.5, 0.02 * std::sin(0.1 * x + 0.5 * y), 0};
    });
    CHECK(colour_between(decoded("best", pair_of(format, faint), settings), faint) < 1e-3);
    const Frame cut = paint_frame(format, [](int, int y) { return Yuv{0.5, y % 2 == 0 ? 0.02 : -0.02, 0.1}; });
    CHECK(colour_between(decoded("best", pair_of(format, cut), settings), cut) < 1e-4);
}

TEST_CASE("an edge of colour across a noisy pair stays sharp") {
    const VideoFormat format = VideoFormat::of(System::ntsc);
    const Frame edge = paint_frame(format, [](int, int y) { return Yuv{0.5, y < 200 ? 0.2 : -0.2, 0}; });
    DecoderSettings settings = unpadded();
    settings.simple_pal = true;
    const Frame frame = decoded("best", with_tape_noise(pair_of(format, edge)), settings);
    // Combing the edge would leave 0.1.
    CHECK(saturation_of(rms_error(frame, edge, {inside(edge, 48, 8).x, {196, 204}})) < 0.02);
}

TEST_CASE("a pair with white noise goes through the network") {
    const VideoFormat format = short_format(System::ntsc, 32);
    const Clip noisy = with_noise(pair_of(format, panned(format, 0, 0)), 0, 0.01);
    // The built-in coefficients may run in fixed point.
    CHECK(colour_between(decoded("best", noisy), through_network(noisy)) < 2e-4);
}

} // namespace fitted_pair
