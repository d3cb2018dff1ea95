#include "raw/raw_signal.hpp"
#include "support/catch.hpp"

// By their released names, which must stay.
#include <chromacomb/raw/burst_lock.hpp>
#include <chromacomb/raw/detect.hpp>
#include <chromacomb/raw/field_lock.hpp>
#include <chromacomb/raw/level_control.hpp>
#include <chromacomb/raw/line_lock.hpp>
#include <chromacomb/raw/line_resampler.hpp>
#include <chromacomb/raw/pulse.hpp>
#include <chromacomb/raw/raw_window.hpp>
#include <chromacomb/raw/sync_separator.hpp>

namespace field_parts {

using namespace testing;

constexpr double period = 1000;

/// Exact pulses for some fields, of which the first starts at 0.
std::vector<Pulse> ideal_pulses(const Spec& spec, int fields) {
    std::vector<Pulse> pulses;
    for (int half_line = -20; half_line < fields * spec.lines_per_frame + 40; ++half_line) {
        if (const SyncPulse kind = sync_pulse_at(spec, half_line); kind != SyncPulse::none) {
            pulses.push_back(
                {kind, half_line * period / 2, duration_of(spec, kind) * spec.line_rate() * period, -3, 1});
        }
    }
    return pulses;
}

std::vector<Field> receive_by_parts(RawWindow& window, const DetectedSignal& signal, int count) {
    const VideoFormat format = VideoFormat::of(signal.system);
    FieldLock field_lock(format.spec(), signal.line_period, signal.field);
    LineLock line_lock(format.spec(), signal.line_period);
    LevelControl levels(spec_of(signal.levels));
    BurstLock burst_lock(format);
    const LineResampler resampler(format, signal.line_period * format.spec().line_rate());
    std::vector<RawLine> lines(static_cast<std::size_t>(format.height) + 1);
    std::vector<Field> fields(static_cast<std::size_t>(count));
    for (Field& field : fields) {
        field.is_first = field_lock.expected().is_first;
        window.extend_to(field_lock.expected().time + 1.1 * format.height * signal.line_period);
        line_lock.place(window.pulses(), field_lock.next(window.pulses(), line_lock.period()).value(), lines);
        levels.measure(lines);
        resampler.resample(window, lines, format.burst, field);
        burst_lock.refine(field, lines);
        resampler.resample(window, lines, {0, format.width}, field);
        field_lock.advance(lines[static_cast<std::size_t>(format.height - field.parity())].start);
    }
    return fields;
}

TEST_CASE("the field-at-a-time parts detect a standard, and give back the encoder's fields") {
    const System system = GENERATE(System::pal, System::ntsc, System::pal_m);
    const Clip& sent = bars_in(system);
    const Card card{.rate = 16e6, .clock_error = 2e-4, .skipped_lines = 290.4, .hum = 0.05};
    RawWindow window(stored_as<std::int16_t>(digitise(sent, card), 9000, -2000), RawFormat::s16, card.rate);
    const DetectedSignal signal = detect_signal(window, {RawFormat::s16, card.rate});
    REQUIRE(signal.system == system);
    CHECK(signal.line_period * sent.video.spec().line_rate() / card.rate - 1 == Approx(card.clock_error).margin(1e-5));

    const std::vector<Field> fields = receive_by_parts(window, signal, 2);
    CHECK(picture_difference(sent.video, fields[0], sent.fields[2]) < 0.01);
    CHECK(picture_difference(sent.video, fields[1], sent.fields[3]) < 0.01);
}

TEST_CASE("the burst lock times lines better than sync alone") {
    const Clip& sent = bars_in(System::ntsc);
    const std::vector<float> signal = digitise(sent, {.rate = 16e6, .skipped_lines = 500});
    RawWindow window(stored_as(signal), RawFormat::f32, 16e6);
    const DetectedSignal detected = detect_signal(window, {RawFormat::f32, 16e6});
    std::vector<RawLine> lines(static_cast<std::size_t>(sent.video.height));
    LineLock(Ntsc::spec, detected.line_period).place(window.pulses(), detected.field.time, lines);
    LevelControl(Ntsc::spec).measure(lines);
    for (std::size_t i = 0; i < lines.size(); ++i) {
        lines[i].start += i / 40 % 2 == 0 && i > 40 && i < 240 ? 0.1 : -0.05;
    }
    const LineResampler resampler(sent.video, 16e6);
    Field field;
    resampler.resample(window, lines, {0, sent.video.width}, field);
    const double by_sync = picture_difference(sent.video, field, sent.fields[2]);
    BurstLock(sent.video).refine(field, lines);
    resampler.resample(window, lines, {0, sent.video.width}, field);
    CHECK(picture_difference(sent.video, field, sent.fields[2]) < by_sync / 2);
}

TEST_CASE("the field lock finds each field, runs on without field sync, and tells a jump to the other kind") {
    const Spec& spec = spec_of(GENERATE(System::pal, System::ntsc));
    std::vector<Pulse> pulses = ideal_pulses(spec, 2);
    const double second = spec.lines_per_field() * period;
    CHECK(line_period_of(pulses) == period);

    FieldLock lock(spec, period, {40 * period, true});
    CHECK(lock.next(pulses, period) == 0);
    lock.advance(second + 5 * period);
    CHECK(lock.next(pulses, period) == second);
    CHECK_FALSE(FieldLock(spec, period, {second, true}).next(pulses, period));

    std::erase_if(pulses, [](const Pulse& pulse) { return pulse.kind == SyncPulse::broad; });
    CHECK(FieldLock(spec, period, {7, true}).next(pulses, period) == 7);
}

TEST_CASE("the line lock runs on through lost pulses, and follows a jump within three lines") {
    std::vector<Pulse> pulses = ideal_pulses(Pal::spec, 1);
    std::erase_if(pulses, [](const Pulse& pulse) { return pulse.start >= 50 * period && pulse.start < 60 * period; });
    for (Pulse& pulse : pulses) {
        pulse.start += pulse.start >= 150 * period ? 200 : 0;
    }
    std::vector<RawLine> lines(300);
    CHECK(LineLock(Pal::spec, 1.01 * period).place(pulses, 10, lines) == 300 - 10 - 2);
    CHECK(lines[55].start == Approx(55 * period));
    CHECK(lines[152].start == Approx(152 * period + 200));
    CHECK(lines[100].step == Approx(period / (4 * Pal::spec.cycles_per_line.value())));
}

TEST_CASE("the level control follows hum, passes over a dropout, and takes its gain from sync") {
    std::vector<RawLine> lines(100);
    for (std::size_t i = 0; i < lines.size(); ++i) {
        const float porch = 0.01F * static_cast<float>(i);
        lines[i].pulse = Pulse{SyncPulse::line, 0, 0, porch - 4, i == 50 ? 9 : porch};
    }
    LevelControl(Pal::spec).measure(lines);
    CHECK(lines[30].blanking == Approx(0.3));
    CHECK(lines[50].blanking == Approx(0.5).margin(0.002));
    const Levels& levels = Pal::spec.levels;
    CHECK(4 * lines[0].gain == Approx(Pal::spec.sync_depth * (levels.white - levels.blanking)));
}

TEST_CASE("the field-at-a-time parts refuse empty and wrongly sized input") {
    const VideoFormat format = VideoFormat::of(System::ntsc);
    RawWindow window(stored_as({}), RawFormat::f32, 16e6);
    CHECK_THROWS_WITH(detect_signal(window, {RawFormat::f32, 16e6}), mentions("no sync in the signal"));

    std::vector<RawLine> lines(static_cast<std::size_t>(format.height));
    const LineResampler resampler(format, 16e6);
    Field field;
    CHECK_THROWS_WITH(BurstLock(format).refine(field, lines), mentions("has 0 samples"));
    CHECK_THROWS_WITH(resampler.resample(window, {}, format.burst, field), mentions("only 0 lines"));
    CHECK_THROWS_WITH(resampler.resample(window, lines, {0, format.width + 1}, field), mentions("columns"));
    resampler.resample(window, lines, {0, format.width}, field);
    CHECK(field.samples == std::vector(format.samples_per_field(), static_cast<std::uint16_t>(format.levels.black)));
    CHECK_THROWS_WITH(BurstLock(format).refine(field, {}), mentions("only 0 lines"));
    CHECK_THROWS_AS(BurstLock(VideoFormat{}), Error);
    CHECK_THROWS_AS(LineLock(Ntsc::spec, 0), Error);
    CHECK(LineLock(Ntsc::spec, period).place({}, 0, {}) == 0);
}

} // namespace field_parts
