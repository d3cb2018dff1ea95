#include "support/catch.hpp"
#include "support/mending.hpp"
#include "support/signals.hpp"

#include <chromacomb/restore/stages/cancel_echoes.hpp>

namespace echo_test {

using namespace testing;
using restore::CancelEchoes;
using Kind = Echo::Kind;

/// The response that `Echo` defines, at a frequency in megahertz.
std::complex<double> response_of(const Echo& echo, double frequency) {
    const std::complex<double> r(0, frequency * echo.time);
    switch (echo.kind) {
    case Kind::ghost: return 1.0 + echo.strength * (std::exp(-radians(360) * r) - 1.0);
    case Kind::smear: return 1.0 + echo.strength * (1.0 / (1.0 + radians(360) * r) - 1.0);
    case Kind::halo: break;
    }
    return 1.0 + echo.strength * r / (1.0 + echo.damping * r + r * r);
}

/// Passes luma through some echoes and a tape's band, by a sum of their spectrum.
Clip played(Clip clip, const std::vector<Echo>& echoes) {
    constexpr int lead = 32;
    constexpr int length = 128;
    const double rate = clip.video.spec().sample_rate() / 1e6;
    design::Taps taps(length);
    for (int k = -length / 2; k < length / 2; ++k) {
        const double frequency = rate * k / length;
        std::complex<double> gain = std::exp2(-std::pow(frequency / 3, 4)) / length;
        for (const Echo& echo : echoes) {
            gain *= response_of(echo, frequency);
        }
        for (int n = 0; double& tap : taps) {
            tap += (gain * std::polar(1.0, radians(360) * k * (n++ - lead) / length)).real();
        }
    }
    std::replace_if(
        taps.begin(), taps.end(), [](double tap) { return std::abs(tap) < 2e-4; }, 0);
    clip.fields.resize(1);
    std::vector<std::uint16_t>& codes = clip.fields[0].samples;
    std::vector<float> samples(codes.begin(), codes.end());
    samples.resize(samples.size() + lead);
    Fir<float>(design::normalised(taps)).process(samples, samples);
    kernel::to_codes(samples.data() + lead, 0, 1, codes);
    return with_noise(clip, 0.002);
}

TEST_CASE("an echo's filter has the inverse of its response") {
    constexpr double rate = 28.6;
    for (const Echo& echo : {Echo{Kind::ghost, 0.17, 12}, Echo{Kind::ghost, -0.2, -1.31}, Echo{Kind::smear, 0.25, 0.6},
                             Echo{Kind::halo, 0.5, 0.7, 0.6}}) {
        EchoFilter filter({&echo, 1}, rate);
        std::vector<float> impulse(4096);
        impulse[0] = 1;
        filter.process(impulse, impulse);
        for (const double frequency : {0.0, 0.3, 1.4, 2.5}) {
            const std::complex<double> gain =
                design::response(design::Taps(impulse.begin(), impulse.end()), frequency / rate) *
                std::polar(1.0, radians(360) * frequency / rate * (filter.latency() - 4095 / 2.0));
            CAPTURE(echo.time, frequency);
            CHECK(std::abs(gain * response_of(echo, frequency) - 1.0) < 0.015);
        }
    }
    const Echo smear{Kind::smear, 0.25, 0.6};
    CHECK(EchoFilter({&smear, 1}, 14.3, true).gain_at(0.25) == Approx(1).margin(0.01));
    const Echo endless{Kind::ghost, 0.6, 1};
    CHECK_THROWS_WITH(EchoFilter({&endless, 1}, rate), mentions("weaker than the signal"));
}

TEST_CASE("a long ghost is found on a blank line of raw samples") {
    PulseTrace trace{{}, 28.6, 20 * 28.6, 4.7, -1, 20};
    const auto pulse = [](double time) { return std::erf((time - 4.7) / 0.15) - std::erf(time / 0.15); };
    for (int n = 0; n < 1300; ++n) {
        trace.samples.push_back(static_cast<float>(pulse(n / 28.6 - 20) + 0.2 * pulse(n / 28.6 - 32)));
    }
    const std::vector<Echo> echoes = find_echoes(trace);
    REQUIRE(echoes.size() == 1);
    CHECK(echoes[0].kind == Kind::ghost);
    CHECK(echoes[0].strength == Approx(0.2 / 1.2).margin(0.002));
    CHECK(echoes[0].time == Approx(12).margin(0.005));
    trace.samples.resize(700);
    CHECK_THROWS_WITH(find_echoes(trace), mentions("past its blanking"));
}

TEST_CASE("ghosts, halos and smear are cancelled, alone and together") {
    const Clip& source = landscape_clip(GENERATE(System::pal, System::ntsc), true);
    const Clip right = played(source, {});
    const std::vector<std::vector<Echo>> faults{
        {{Kind::ghost, 0.1, 2.3}},     {{Kind::ghost, -0.12, 0.9}},
        {{Kind::ghost, 0.1, -1.2}},    {{Kind::smear, 0.25, 0.5}},
        {{Kind::halo, 0.5, 0.8, 0.6}}, {{Kind::ghost, 0.12, 1.8}, {Kind::halo, 0.45, 0.7, 0.5}}};
    for (const std::vector<Echo>& echoes : faults) {
        CAPTURE(echoes[0].strength, echoes[0].time);
        Clip clip = played(source, echoes);
        const double before = worst_field_difference(clip, right);
        CHECK(mend_clip<CancelEchoes>(clip) == 1);
        CHECK(worst_field_difference(clip, right) < before / 4);
    }
}

TEST_CASE("a deck's smear is cancelled in composite, whose colour it never had") {
    const Clip& source = landscape_clip(System::ntsc, true);
    const auto with_colour = [](Clip clip) {
        Field& field = clip.fields[0];
        const std::vector<std::uint16_t> chroma = std::exchange(field.chroma, {});
        add_to_samples(field, clip.video, [&](int line, int x) {
            return static_cast<double>(chroma.data()[line * clip.video.width + x] - Field::chroma_zero) /
                   clip.video.levels.range();
        });
        return clip;
    };
    const Clip right = with_colour(played(source, {}));
    Clip clip = with_colour(played(source, {{Kind::smear, 0.25, 0.7}}));
    const double before = worst_field_difference(clip, right);
    mend_clip<CancelEchoes>(clip);
    CHECK(worst_field_difference(clip, right) < before / 4);
}

TEST_CASE("a band limit, noise, torn lines and a disc's pilot are no echoes") {
    for (const System system : {System::pal, System::ntsc, System::secam}) {
        CHECK(leaves_alone<CancelEchoes>(landscape_clip(system, false)));
        CHECK(leaves_alone<CancelEchoes>(with_noise(played(landscape_clip(system, true), {}), 0.03)));
    }
    const Clip& source = landscape_clip(System::pal, true);
    const std::ptrdiff_t width = source.video.width;
    Clip torn = source;
    const auto first = torn.fields[0].samples.begin() + 150 * width;
    std::rotate(first, first + 25 * width - 20, first + 25 * width);
    CHECK(leaves_alone<CancelEchoes>(torn));

    Clip disc = source;
    add_to_samples(disc.fields[0], disc.video,
                   [](int, int x) { return x > 10 && x < 72 ? 0.4 * std::sin(1.33 * x) : 0; });
    std::fill(disc.fields[1].samples.begin(), disc.fields[1].samples.end(), 0);
    CHECK(leaves_alone<CancelEchoes>(disc));
}

} // namespace echo_test
