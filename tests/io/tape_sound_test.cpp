#include "scratch.hpp"
#include "support/allocations.hpp"

#include <chromacomb/io/rf_timing.hpp>
#include <chromacomb/stream/sound_follower.hpp>

#include <complex>
#include <numbers>
#include <random>

namespace testing::tape_sound {

constexpr double ntsc_rate = 60000.0 / 1001;

/// When each field truly came, and what a decoder notes of that.
struct Tape {
    std::vector<double> times;
    std::vector<FieldNotes> notes;
};

/// The deck is slow by `slowness`, and wanders by 0.03% over minutes. Gaps last from one field to three seconds.
static Tape record(double seconds, double slowness, unsigned fields_per_gap, double rf_rate = 40e6) {
    constexpr std::int64_t block = 30'720;
    std::mt19937 random(3);
    Tape tape;
    double time = 0.7;
    while (time < seconds) {
        tape.times.push_back(time);
        tape.notes.push_back({.rf_place = std::llround(time * rf_rate) / block * block});
        time += (1 + slowness + 0.0003 * std::sin(time / 100)) / ntsc_rate;
        time += random() % fields_per_gap == 0 ? static_cast<double>(1 + random() % 180) / ntsc_rate : 0;
    }
    return tape;
}

/// An endless tone: its sine, and if there is a second channel its cosine.
static SoundReader tone(double frequency, double rate, std::size_t channels) {
    const std::complex<double> turn = std::polar(1.0, 2 * std::numbers::pi * frequency / rate);
    return [=, phasor = std::complex<double>(1)](std::span<float> values) mutable {
        for (std::size_t i = 0; i < values.size(); i += channels, phasor *= turn) {
            values[i + channels - 1] = static_cast<float>(phasor.real());
            values[i] = static_cast<float>(phasor.imag());
        }
        return values.size();
    };
}

TEST_CASE("three hours of tape with gaps and drift keep their sound within half a field, in flat memory") {
    const Tape tape = record(3 * 3600, 0.001, 20'000);
    const RfTiming timing = RfTiming::of(tape.notes, ntsc_rate).value();
    CHECK(timing.rf_rate() == 40e6);
    CHECK(timing.speed() == Approx(1.001).margin(2e-5));

    // The sound is a clock, whose angle tells the time within a minute. A low rate keeps the test quick.
    constexpr double rate = 4 * ntsc_rate;
    constexpr double turn_seconds = 60;
    SoundFollower follower({2, rate, ntsc_rate, timing.speed()}, tone(1 / turn_seconds, rate, 2));
    double worst = 0;
    std::size_t allocations_at_first_hour = 0;
    for (std::size_t field = 0; field < tape.times.size(); ++field) {
        const std::span<const float> sound = follower.next_field(timing.time_of(static_cast<std::int64_t>(field)));
        // The last of the field's four samples comes after any fade.
        const double heard = std::atan2(sound[6], sound[7]) / (2 * std::numbers::pi) * turn_seconds - 3 / rate;
        worst = std::max(worst, std::abs(std::remainder(heard - tape.times[field], turn_seconds)));
        allocations_at_first_hour = field == 3600 * 60 ? allocations() : allocations_at_first_hour;
    }
    const std::size_t allocations_at_end = allocations();
    CHECK(allocations_at_end == allocations_at_first_hour);
    CHECK(worst < 0.1 / ntsc_rate);
    CHECK(follower.jumps() > 20);
}

TEST_CASE("following a tape makes no clicks, and no flutter from the rounding of its places") {
    constexpr double rate = 48'000;
    constexpr double frequency = 1000;
    const unsigned fields_per_gap = GENERATE(100U, 1'000'000U);
    const Tape tape = record(20, -0.002, fields_per_gap);
    const RfTiming timing = RfTiming::of(tape.notes, ntsc_rate).value();
    SoundFollower follower({1, rate, ntsc_rate, timing.speed()}, tone(frequency, rate, 1));
    std::vector<float> sound;
    for (std::int64_t field = 0; field < std::ssize(tape.times); ++field) {
        const std::span<const float> more = follower.next_field(timing.time_of(field));
        sound.insert(sound.end(), more.begin(), more.end());
    }
    CHECK(std::ssize(sound) == std::llround(static_cast<double>(tape.times.size()) * rate / ntsc_rate));

    // A pure tone obeys x[n - 1] + x[n + 1] = 2 cos(w) x[n]. A cut would leave about 1, and a lost sample 0.13.
    const double twice_cosine = 2 * std::cos(2 * std::numbers::pi * frequency * 0.998 / rate);
    double worst = 0;
    for (std::size_t i = 1; i + 1 < sound.size(); ++i) {
        worst = std::max(worst, std::abs(sound[i - 1] + sound[i + 1] - twice_cosine * sound[i]));
    }
    CHECK((follower.jumps() > 0) == (fields_per_gap == 100));
    CHECK(worst < (follower.jumps() > 0 ? 3e-3 : 1e-4));
}

TEST_CASE("a varispeed keeps the top of the band, and has silence outside its sound") {
    constexpr double cycles_per_sample = 0.42;
    std::size_t left = 4096;
    Varispeed player(1, 0, [&, source = tone(cycles_per_sample, 1, 1)](std::span<float> values) {
        const std::size_t count = std::min(left, values.size());
        left -= count;
        return source(values.first(count));
    });
    std::vector<float> out(2000);
    player.play(-3000, 1, out);
    CHECK(out == std::vector<float>(2000));
    player.play(100.3, 1.001, out);
    for (std::size_t i = 0; i < out.size(); i += 37) {
        const double place = 100.3 + 1.001 * static_cast<double>(i);
        REQUIRE(out[i] == Approx(std::sin(2 * std::numbers::pi * cycles_per_sample * place)).margin(5e-4));
    }
    player.play(4200, 1, out);
    CHECK(out == std::vector<float>(2000));
}

TEST_CASE("the RF's rate is recognised, and stray or missing places do no harm") {
    Tape tape = record(30, 0.001, 500, 315e6 / 11);
    tape.notes[0].rf_place.reset();
    tape.notes[20].rf_place = 1'000'000'000'000;
    tape.notes[30] = {.is_padding = true, .rf_place = 0};
    const RfTiming timing = RfTiming::of(tape.notes, ntsc_rate).value();
    CHECK(timing.rf_rate() == Approx(315e6 / 11));
    for (const int field : {0, 20, 21, 30, 1000}) {
        CHECK(timing.time_of(field) == Approx(tape.times[static_cast<std::size_t>(field)]).margin(0.002));
    }
    const double even_length = static_cast<double>(tape.times.size()) / ntsc_rate;
    CHECK((timing.is_aligned(even_length + 0.01) && !timing.spans(even_length)));
    CHECK((!timing.is_aligned(30.5) && timing.spans(30.5)));

    const Tape odd = record(30, 0.001, 500, 23e6);
    CHECK(!RfTiming::of(odd.notes, ntsc_rate).value().knows_rate());
    CHECK(RfTiming::of(odd.notes, ntsc_rate, 23e6).value().speed() == Approx(1.001).margin(1e-4));
    CHECK(!RfTiming::of(std::vector<FieldNotes>(9, {.rf_place = 0}), ntsc_rate));
    CHECK(!RfTiming::of(std::vector<FieldNotes>(9), ntsc_rate));
}

TEST_CASE("both forms of metadata give a field's place in the RF") {
    const Scratch scratch;
    const std::string path = write_numbered_tbc(scratch / "x.tbc", "12");
    scratch.execute("x.tbc.db", "UPDATE field_record SET file_loc = 432000000000 WHERE field_id = 0");
    scratch.save("x.tbc.json", replaced(scratch.load("x.tbc.json"), R"("pad":false)", R"("fileLoc":432000000000.0)"));
    for (const char* name : {"x.tbc.db", "x.tbc.json"}) {
        const std::vector<FieldNotes> notes = TbcReader(path, {.metadata = scratch / name}).field_notes();
        CHECK(notes.at(0).rf_place == 432'000'000'000);
    }
    CHECK(!TbcReader(path).field_notes().at(1).rf_place);
}

} // namespace testing::tape_sound
