#include "support/catch.hpp"
#include "support/clips.hpp"

#include <chromacomb/sync/line_shifter.hpp>
#include <chromacomb/sync/sync_meter.hpp>

#include <random>

namespace stored_sync {

using namespace chromacomb;

struct Stored {
    explicit Stored(System system, int parity = 0) : format(VideoFormat::of(system)) {
        field = testing::encode_still(format, 1, make_pattern(Pattern::bars, format)).fields.at(std::size_t(parity));
    }

    [[nodiscard]] double microsecond() const { return format.spec().sample_rate() / 1e6; }
    [[nodiscard]] double depth() const {
        return format.spec().sync_depth * (format.levels.white - format.levels.blanking);
    }
    [[nodiscard]] Interval picture_rows() const { return {24, format.height - 6}; }
    [[nodiscard]] SyncReading read() const { return SyncMeter(format).measure(field); }
    std::span<std::uint16_t> row(int number) {
        return std::span(field.samples).subspan(std::size_t(number * format.width), std::size_t(format.width));
    }

    template <class Lateness>
    void delay_rows(Lateness lateness) {
        const std::vector<std::uint16_t> before = field.samples;
        LineShifter shifter(format);
        for (int number = 0; number < format.height; ++number) {
            shifter.draw(before, number, {-lateness(number)}, row(number));
        }
    }

    VideoFormat format;
    Field field;
};

TEST_CASE("The sync meter finds the standard's pulses and levels in a stored field") {
    const Stored stored(GENERATE(System::pal, System::ntsc, System::pal_m));
    const SyncReading reading = stored.read();
    REQUIRE(std::ssize(reading.lines) == stored.format.height);
    CHECK(std::abs(reading.depth / stored.depth() - 1) < 0.005);
    CHECK(reading.jitter < 0.02);
    for (int row = stored.picture_rows().begin; row < stored.picture_rows().end; ++row) {
        const SyncedLine& line = reading.lines[std::size_t(row)];
        REQUIRE(line.is_ordinary());
        REQUIRE(std::abs(line.pulse.edge) < 0.1);
        REQUIRE(std::abs(line.pulse.end - 4.7 * stored.microsecond()) < 0.1);
        REQUIRE(std::abs(line.start) < 0.1);
        REQUIRE(std::abs(line.length - stored.format.width) < 0.01);
        REQUIRE(std::abs(line.blanking - stored.format.levels.blanking) < 0.005 * stored.depth());
    }
}

TEST_CASE("The sync meter follows jitter, torn lines and a bent top to a tenth of a sample") {
    Stored stored(GENERATE(System::pal, System::ntsc));
    std::mt19937 random(1);
    std::vector<double> late;
    for (int row = 0; row < stored.format.height; ++row) {
        const double tear = row / 4 == 25 ? 0.9 : row / 4 == 40 ? -0.9 : 0;
        const double jitter = std::uniform_real_distribution(-0.1, 0.1)(random);
        late.push_back((std::exp(-row / 25.0) + tear + jitter) * stored.microsecond());
    }
    stored.delay_rows([&](int row) { return late[std::size_t(row)]; });
    const SyncReading reading = stored.read();
    for (auto row = std::size_t(stored.picture_rows().begin); row < std::size_t(stored.picture_rows().end); ++row) {
        CAPTURE(row);
        REQUIRE(std::abs(reading.lines.at(row).pulse.end - 4.7 * stored.microsecond() - late[row]) < 0.1);
        REQUIRE(std::abs(reading.lines.at(row).start - late[row]) < 0.1);
    }
}

TEST_CASE("The quick readings give the pulses that the standard has, wherever their lines lie") {
    const int parity = GENERATE(0, 1);
    Stored stored(GENERATE(System::pal, System::ntsc), parity);
    const auto lateness = [](int row) { return row == 100 ? 60 : row % 50 == 25 ? -14.5 : 0.4 * (row % 3 - 1); };
    stored.delay_rows(lateness);
    SyncMeter meter(stored.format);
    const FoundPulse usual = meter.usual_pulse(stored.field).value_or(FoundPulse{});
    const std::vector<FoundPulse> pulses = meter.line_pulses(stored.field, usual);
    const std::vector<SyncPulse> kinds = meter.half_line_pulses(stored.field, usual, {0, 12});
    const auto standard = [&](int half) {
        return sync_pulse_at(stored.format.spec(), half + 2 * parity * stored.format.height);
    };
    for (int half = 0; half < 24; ++half) {
        REQUIRE(kinds.at(std::size_t(half)) == standard(half));
    }
    for (int row = 0; row < stored.format.height; ++row) {
        CAPTURE(row);
        const FoundPulse& pulse = pulses.at(std::size_t(row));
        REQUIRE(std::isnan(pulse.end) == (standard(2 * row) != SyncPulse::line));
        if (!std::isnan(pulse.end)) {
            REQUIRE(std::abs(pulse.end - 4.7 * stored.microsecond() - lateness(row)) < 0.1);
            REQUIRE(std::abs((pulse.back_porch - pulse.tip) / stored.depth() - 1) < 0.02);
        }
    }
}

TEST_CASE("The time base does not take noise for jitter") {
    Stored stored(System::pal);
    std::mt19937 random(2);
    for (std::uint16_t& sample : stored.field.samples) {
        sample = std::uint16_t(0.8 * sample + 6000 + std::uniform_real_distribution(-1500.0, 1500.0)(random));
    }
    const SyncReading reading = stored.read();
    double own = 0;
    double placed = 0;
    for (auto row = std::size_t(stored.picture_rows().begin); row < std::size_t(stored.picture_rows().end); ++row) {
        own += std::pow(reading.lines.at(row).pulse.end - 4.7 * stored.microsecond(), 2);
        placed += std::pow(reading.lines.at(row).start, 2);
    }
    CHECK(std::sqrt(placed / own) < 0.5);
    CHECK(std::abs(reading.depth / stored.depth() - 0.8) < 0.01);
}

TEST_CASE("The clamp follows hum, and each pulse keeps its own row's level") {
    Stored stored(GENERATE(System::pal, System::ntsc));
    const auto hum = [](int row) { return 1500 * (1 + std::sin(row / 50.0)); };
    const auto stripe = [](int row) { return row == 100 ? 4000 : 0; };
    for (int row = 0; row < stored.format.height; ++row) {
        for (std::uint16_t& sample : stored.row(row)) {
            sample = std::uint16_t(std::min(sample + hum(row) + stripe(row), 65535.0));
        }
    }
    const SyncReading reading = stored.read();
    for (int row = stored.picture_rows().begin; row < stored.picture_rows().end; ++row) {
        CAPTURE(row);
        const SyncedLine& line = reading.lines.at(std::size_t(row));
        const double blanking = stored.format.levels.blanking + hum(row);
        REQUIRE(std::abs(line.pulse.tip + stored.depth() - blanking - stripe(row)) < 20);
        REQUIRE(std::abs(line.blanking - blanking) < 100);
    }
}

TEST_CASE("Field sync tells a stored field's parity, and how far it has slipped") {
    const int parity = GENERATE(0, 1);
    const int slip = GENERATE(0, 6);
    Stored stored(GENERATE(System::pal, System::ntsc), parity);
    std::vector<std::uint16_t>& samples = stored.field.samples;
    std::rotate(samples.rbegin(), samples.rbegin() + slip * stored.format.width, samples.rend());
    const std::optional<FieldSync> sync = stored.read().field_sync;
    REQUIRE(sync);
    const int usual_end = stored.format.system == System::pal ? 5 : 12;
    CHECK(sync->first + sync->length == usual_end - parity + 2 * slip);
}

TEST_CASE("A field without sync gives no lines, and a wrong size an error") {
    Stored stored(System::ntsc);
    std::mt19937 random(3);
    const unsigned range = GENERATE(1U, 65536U);
    std::generate(stored.field.samples.begin(), stored.field.samples.end(), [&] { return random() % range; });
    CHECK(stored.read().lines.empty());

    CHECK_THROWS_AS(SyncMeter(stored.format).measure({}), Error);
    CHECK_THROWS_AS(SyncMeter(VideoFormat{}), Error);
    CHECK_THROWS_AS(TimeBase(14, 910).measure({}), Error);
    CHECK_THROWS_AS(Clamp().measure({}, 0), Error);
    std::vector<SyncedLine> lines(10);
    CHECK_THROWS_AS(TimeBase(14, 910).place(FieldLines(lines), {5, 11}), Error);
    LineShifter shifter(stored.format);
    CHECK_THROWS_AS(shifter.draw({}, 0, {}, stored.row(0)), Error);
    CHECK_THROWS_AS(shifter.draw(stored.field.samples, -1, {}, stored.row(0)), Error);
    CHECK_THROWS_AS(shifter.draw(stored.field.samples, 0, {unmeasured}, stored.row(0)), Error);
}

TEST_CASE("The line shifter delays and stretches a tone as theory says") {
    Stored stored(System::pal);
    const auto tone = [](double time) { return 30000 + 20000 * std::sin(1.7 * time); };
    for (std::size_t i = 0; i < stored.field.samples.size(); ++i) {
        stored.field.samples[i] = std::uint16_t(std::lround(tone(double(i))));
    }
    LineShifter shifter(stored.format);
    std::vector<std::uint16_t> out(std::size_t(stored.format.width));
    const LineShift place = GENERATE(LineShift{2.25}, LineShift{-40.6, 1.01}, LineShift{900.1, 0.5});
    shifter.draw(stored.field.samples, 7, place, out);
    for (std::size_t x = 0; x < out.size(); ++x) {
        REQUIRE(std::abs(out[x] - tone(7 * stored.format.width + place.shift + double(x) * place.stretch)) < 50);
    }
    const std::span<const float> slight = shifter.sample(stored.field.samples, 7, {-0.3, 1.0004}, {-20, 700});
    REQUIRE(slight.size() == 720);
    for (std::size_t x = 0; x < slight.size(); ++x) {
        // The tone's steepest slope, over a 64th of a sample.
        REQUIRE(std::abs(slight[x] - tone(7 * stored.format.width - 0.3 + (double(x) - 20) * 1.0004)) < 34000.0 / 64);
    }
    for (const int row : {0, stored.format.height - 1}) {
        shifter.draw(stored.field.samples, row, {}, out);
        CHECK(std::equal(out.begin(), out.end(), stored.row(row).begin()));
    }
}

TEST_CASE("A trend follows a slope, keeps a step, and passes over strays and gaps") {
    const auto truth = [](std::size_t line) { return 0.1 * double(line) + (line >= 40 ? 10 : 0); };
    std::vector<double> values(100, unmeasured);
    for (std::size_t line = 0; line < 80; ++line) {
        values[line] = line == 20 ? 50 : line == 60 ? unmeasured : truth(line);
    }
    const std::vector<double> trend = trend_through(values, 1);
    for (std::size_t line = 0; line < 80; ++line) {
        REQUIRE(std::abs(trend[line] - truth(line)) < 0.01);
    }
    CHECK(std::isnan(trend.back()));
    CHECK(trend_through({}, 1).empty());
}

} // namespace stored_sync
