#include "openings.hpp"
#include "reception.hpp"
#include "support/catch.hpp"

#include <chromacomb/raw/report.hpp>

using namespace testing;

namespace {

/// A source with a random choice of faults. It uses the engine's own numbers, which are the same everywhere.
Transmission random_mixture(unsigned seed) {
    std::mt19937 random(seed);
    const auto between = [&](double low, double high) { return low + (high - low) * std::ldexp(random(), -32); };
    const auto chance = [&](double share) { return between(0, 1) < share; };
    const auto sometimes = [&](double low, double high) { return chance(0.4) ? between(low, high) : 0; };

    constexpr std::array systems{System::pal,   System::ntsc,  System::pal,    System::ntsc,
                                 System::pal_m, System::pal_n, System::pal_60, System::ntsc_443};
    Transmission sent{.system = systems[random() % systems.size()], .fields = 2, .scene = moving_scene};
    const Spec& spec = sent.spec();
    sent.rate = chance(0.8) ? between(11e6, 21e6) : between(21e6, 54e6);
    sent.lead_lines = between(0, 200);
    if (chance(0.4)) {
        sent.cycles_per_line = spec.carrier_frequency() / spec.line_rate() + between(-1, 1);
        sent.progressive_lines = spec.lines_per_field() - static_cast<int>(random() % 2);
        sent.style = static_cast<FieldSyncStyle>(random() % 3);
        sent.burst_delay = sometimes(-0.2, 0.4);
    }
    if (chance(0.5)) {
        sent.wow = between(0, 3);
        sent.flutter = between(0, 0.15);
        sent.skew = sent.progressive_lines > 0 ? 0 : between(-5, 5);
    }
    sent.chroma_gain = 1 - sometimes(-0.2, 0.6);
    sent.second_field_gain = 1 - sometimes(0, 0.25);
    sent.back_porch = sometimes(0.04, 0.15);
    sent.hum = sometimes(0, 0.2);
    sent.noise = sometimes(0, 0.02);
    sent.gain = std::exp2(between(-8, 14)) * (chance(0.25) ? -1 : 1);
    sent.offset = sent.gain * between(-2, 2);
    if (chance(0.5)) {
        const int length = 1 + static_cast<int>(random() % 12);
        const double size = between(0, 1.5);
        const std::complex<double> fault = std::polar(size, radians(between(60, 300)));
        sent.burst_fault = [=](int field, int line) { return (line + 17 * field) % 70 < length ? fault : 1; };
    }
    return sent;
}

/// CHROMACOMB_MIXTURES asks for a longer search.
unsigned mixtures(unsigned usual) {
    const char* asked = std::getenv("CHROMACOMB_MIXTURES");
    return asked != nullptr ? static_cast<unsigned>(std::atoi(asked)) : usual;
}

void check_last_picture(const Transmission& sent, const std::vector<Frame>& frames) {
    if (!frames.empty()) {
        const auto [luma, chroma] = scene_error(sent, frames.back(), sent.fields / 2 - 1);
        // With no fault at all, the tiles' edges give 0.027 of chroma error.
        CHECK(luma < 0.015 + 1.5 * sent.noise);
        CHECK(chroma < (0.03 + 1.5 * sent.noise) / std::min(sent.chroma_gain * sent.second_field_gain, 1.0));
    }
}

} // namespace

TEST_CASE("any mixture of faults gives the moving picture that was sent") {
    for (unsigned seed = 0; seed < mixtures(24); ++seed) {
        Transmission sent = random_mixture(seed);
        const Pace pace = seed % 4 == 3 ? Pace::line_by_line : Pace::whole_fields;
        INFO("seed " << seed << ": " << sent.spec().name << " at " << sent.rate << " Hz, " << sent.cycles_per_line
                     << " cycles, wow " << sent.wow << ", noise " << sent.noise << ", chroma " << sent.chroma_gain);
        if (pace == Pace::line_by_line) {
            // It learns each kind of field's colour gain from the one before, and cannot tell six false bursts from a
            // step.
            sent.fields = 4;
            sent.burst_fault = nullptr;
        }
        const Reception got = receive(transmit(sent), {.sample_rate = sent.rate}, pace);
        CHECK(got.clip.video == VideoFormat::of(sent.system));
        CHECK(warnings_about(got.status, got.clip.video).empty());
        const std::vector<Frame> frames = pictures_of(got.clip);
        CHECK(2 * std::ssize(frames) == sent.fields);
        check_last_picture(sent, frames);
    }
}

TEST_CASE("any mixture that opens on snow, silence, hum or a blue screen keeps its standard, rate and picture") {
    for (unsigned seed = 0; seed < mixtures(12); ++seed) {
        const auto kind = static_cast<Opening>(seed % 2 == 0 ? 0 : 1 + seed / 2 % 3);
        Transmission sent = random_mixture(1000 + seed);
        sent.lead_lines += 12;
        if (kind == Opening::blue_screen) {
            // Without interlace, nothing says which of the fields after the change is a first one.
            sent.progressive_lines = 0;
            sent.style = FieldSyncStyle::broadcast;
            sent.fields = 4;
        }
        INFO("seed " << seed << ": " << sent.spec().name << " after opening " << static_cast<int>(kind));
        const std::vector<float> signal = transmit(sent);
        const std::vector<float> opening = opening_of(kind, sent, 2.9 + 0.37 * (seed % 7), seed);
        const Reception got = receive(joined(opening, signal), {.sample_rate = sent.rate});
        CHECK(got.clip.video == VideoFormat::of(sent.system));
        CHECK(got.status.signal.is_inverted == (sent.gain < 0));
        CHECK(got.field_rate.value() == Approx(receive(sent).field_rate.value()).epsilon(2e-4));
        const std::vector<Frame> frames = pictures_of(got.clip);
        if (kind != Opening::blue_screen) {
            CHECK(2 * std::ssize(frames) == sent.fields);
            CHECK(got.status.first_field_at ==
                  Approx((static_cast<double>(opening.size()) + sent.end_of(0, -1)) / sent.rate).margin(2e-5));
        }
        check_last_picture(sent, frames);
    }
}

TEST_CASE("any mixture with an echo of up to 20% gives the picture with its ghost, and no streaks") {
    for (unsigned seed = 0; seed < mixtures(10); ++seed) {
        Transmission sent = random_mixture(2000 + seed);
        const double share = seed % 3 == 2 ? -0.2 : 0.2 - 0.02 * (seed % 4);
        const auto delay = static_cast<std::size_t>((1 + 19 * std::fmod(0.618 * seed, 1.0)) * sent.rate / 1e6);
        const double lines_late = static_cast<double>(delay) / sent.rate * 1e6 / sent.line_time();
        INFO("seed " << seed << ": " << sent.spec().name << ", " << share << " at " << 64 * lines_late << " us");
        const Reception got = receive(with_echo(transmit(sent), share, delay), {.sample_rate = sent.rate});
        CHECK(got.clip.video.system == sent.system);
        const std::vector<Frame> frames = pictures_of(got.clip);
        REQUIRE(frames.size() == 1);

        // An echo also changes the depth of sync, so brightness and contrast are forgiven.
        const int shift = static_cast<int>(std::lround(lines_late * 4 * sent.spec().cycles_per_line.value()));
        chromacomb::detail::LineFit luma;
        for (int y = clear_rows(frames[0]).begin; y < clear_rows(frames[0]).end; y += 5) {
            for (int x = shift + 16; x < inside(frames[0]).x.end; x += 3) {
                luma.add(sent.truth(y % 2, x, y).y + share * sent.truth(y % 2, x - shift, y).y,
                         pixel_at(frames[0], x, y).y);
            }
        }
        CHECK(luma.slope() == Approx(1 / (1 + share)).epsilon(0.25));
        CHECK(std::sqrt(luma.scatter()) < 0.025 + 1.5 * sent.noise);
    }
}
