#include "support/catch.hpp"
#include "support/noisy.hpp"
#include "support/signals.hpp"

#include <chromacomb/restore/denoiser.hpp>
#include <chromacomb/restore/noise_meter.hpp>
#include <chromacomb/restore/tone_remover.hpp>

using namespace testing;

namespace {

restore::Plane whole_plane(const Frame& frame, int plane = 0) {
    return restore::Plane::of(frame, plane, {0, frame.format().height});
}

/// Adds a tone to every sample. Its phase jumps at random by up to `wander` degrees from line to line.
Field with_tone(Field field, const VideoFormat& format, restore::Tone tone, double wander, int first_line = 0) {
    std::mt19937 random(2);
    double degrees = 0;
    for (int line = first_line; line < format.height; ++line) {
        degrees += wander * static_cast<double>(random() % 1000) / 1000;
        for (int k = line * format.width; k < (line + 1) * format.width; ++k) {
            std::uint16_t& code = field.samples[static_cast<std::size_t>(k)];
            const double wave =
                tone.amplitude * format.levels.range() * std::sin(radians(360 * tone.frequency * k + degrees));
            code = static_cast<std::uint16_t>(std::clamp(code + wave + 0.5, 0.0, 65535.0));
        }
    }
    return field;
}

double picture_difference(const Field& a, const Field& b, const VideoFormat& format) {
    double sum = 0;
    for (int line = 30; line < 250; ++line) {
        for (int x = format.active.begin; x < format.active.end; ++x) {
            const auto k = static_cast<std::size_t>(line * format.width + x);
            sum += std::pow(a.samples[k] - b.samples[k], 2);
        }
    }
    return std::sqrt(sum / 220 / format.active.size()) / format.levels.range();
}

} // namespace

TEST_CASE("the blanking gives white noise's variance at every frequency, despite dropouts") {
    for (const System system : all_systems) {
        const VideoFormat format = short_format(system, 8);
        Field field = with_noise(encode_still(format, 1, make_pattern(Pattern::bars, format)), 0.01).fields[0];
        std::fill_n(field.samples.begin() + 90 * format.width, 2 * format.width, 0);
        for (const float power : restore::blanking_noise(format, field.samples)) {
            CHECK(std::abs(decibels(std::sqrt(power) / 0.01)) < 2);
        }
    }
}

TEST_CASE("motion is found to the sample and row, and noise is measured through it") {
    const VideoFormat format = short_format(System::ntsc, 160);
    std::mt19937 random(4);
    const auto noisy_view = [&](restore::Shift shift) {
        Frame frame = paint_frame(format, [&](int x, int y) { return landscape(x - shift.x, y - shift.y); });
        std::vector<std::uint16_t> codes(frame.values().begin(), frame.values().end());
        add_noise(codes, format, 300.0 / format.levels.range(), random);
        std::copy(codes.begin(), codes.end(), frame.values().begin());
        return frame;
    };
    const Frame own = noisy_view({});
    for (const restore::Shift shift : {restore::Shift{0, 0}, {3, -1}, {-22, 9}}) {
        CAPTURE(shift.x, shift.y);
        const Frame other = noisy_view(shift);
        const restore::Motion motion(restore::SearchImage(whole_plane(own)), restore::SearchImage(whole_plane(other)));
        int right = 0;
        for (int k = 0; k < 40 * 6; ++k) {
            right += motion.at(48 + 16 * (k % 40), 32 + 16 * (k / 40)) == shift ? 1 : 0;
        }
        CHECK(right > 0.9 * 40 * 6);

        restore::PlaneSeries series{whole_plane(own)};
        series.neighbours[1] = {whole_plane(other), &motion};
        restore::LineSpectrum blanking{};
        blanking.fill(300 * 300);
        const kernel::tile::Map fresh = restore::NoiseMeter().measure(series, blanking).fresh;
        const double variance =
            std::accumulate(fresh.begin(), fresh.end(), 0.0) / kernel::tile::bins / kernel::tile::white_gain;
        CHECK(std::sqrt(variance) == Approx(300).epsilon(0.1));
    }
}

TEST_CASE("tones are found and removed, steady or wandering") {
    const VideoFormat format = VideoFormat::of(GENERATE(System::pal, System::ntsc));
    const Field clean = with_noise(encode_still(format, 1, panned(format, 0, 0)), 0.01).fields[0];
    struct Case {
        restore::Tone tone;
        double wander;
        int first_line; ///< A beat is not on the blank lines.
        double least_gain;
    };
    for (const auto& [tone, wander, first_line, least_gain] :
         {Case{{0.1607, 0.04}, 0, 0, 25}, Case{{0.1964, 0.02}, 360, 0, 15}, Case{{0.3387, 0.015}, 360, 22, 13}}) {
        CAPTURE(tone.frequency);
        Field field = with_tone(clean, format, tone, wander, first_line);
        const std::vector<restore::Tone> found = restore::ToneFinder(format).find(field.samples);
        REQUIRE(found.size() == 1);
        CHECK(found[0].frequency == Approx(tone.frequency).margin(1e-4));
        CHECK(found[0].amplitude == Approx(tone.amplitude).epsilon(0.15));
        restore::ToneRemover(format).remove(field);
        CHECK(decibels(tone.amplitude / std::sqrt(2) / picture_difference(field, clean, format)) > least_gain);
    }
}

TEST_CASE("a grating is not a tone, even with a test line like it") {
    const VideoFormat format = VideoFormat::of(System::pal);
    for (const auto& [amplitude, slant] : {std::pair{0.2, 0.0}, {0.1, 0.3}, {0.01, 0.0}}) {
        const Frame grating = paint_frame(format, [a = amplitude, s = slant](int x, int y) {
            return Yuv{0.5 + a * std::sin(0.9 * x + s * y), 0, 0};
        });
        Clip clip = encode_still(format, 1, grating);
        std::vector<std::uint16_t>& samples = clip.fields[0].samples;
        std::copy_n(samples.begin() + 100 * format.width, 3 * format.width, samples.begin() + 16 * format.width);
        CHECK(restore::ToneFinder(format).find(samples).empty());
        CHECK(restore::ToneFinder(format).find(with_noise(clip, 0.01).fields[0].samples).empty());
    }
}

TEST_CASE("the picture parts refuse planes that are empty or of the wrong size") {
    using namespace restore;
    const Frame frame({64, 32});
    const Plane plane = Plane::of(frame, 0, {0, 32});
    CHECK_THROWS_AS(Plane::of(Frame(), 0, {0, 8}), Error);
    CHECK_THROWS_AS(Plane::of(frame, 3, {0, 8}), Error);
    CHECK_THROWS_AS(SearchImage(Plane()), Error);
    CHECK_THROWS_AS(SearchImage(32, 32).fill(plane, {0, 32}), Error);
    CHECK_THROWS_AS(Motion(SearchImage(plane), SearchImage(32, 32)), Error);
    CHECK_THROWS_AS(NoiseMeter().measure({}, {}), Error);
    CHECK_THROWS_AS(Denoiser(64).start({}, {}, 0), Error);
    CHECK_THROWS_AS(Denoiser(16).start({plane}, {}, 0), Error);
    CHECK_THROWS_AS(Denoiser(64).next_row(nullptr), Error);
}
