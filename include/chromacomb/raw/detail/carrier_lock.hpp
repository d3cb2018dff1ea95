#pragma once

#include <chromacomb/decode/detail/burst_filter.hpp>
#include <chromacomb/decode/detail/remodulator.hpp>
#include <chromacomb/raw/detail/burst_survey.hpp>
#include <chromacomb/raw/report.hpp>
#include <chromacomb/sync/detail/per_line.hpp>

namespace chromacomb::detail {

/// The colour oscillator. It finds the carrier that a signal really has, and gives each line its phase.
///
/// A deck's carrier is steady while its lines wander, and a disc's wanders with its lines. So the bursts are
/// compared both with an oscillator that the sample clock drives and with one that the lines drive, and the one
/// that they follow better is used.
class CarrierLock {
public:
    CarrierLock(const Signal& signal, const Spec& raster)
        : signal_(signal), raster_(&raster), filter_(most_lines_held) {}

    [[nodiscard]] const BurstReport& report() const { return report_; }
    [[nodiscard]] bool follows_lines() const { return follows_lines_; }

    /// The carrier on each line of the field. Until lines are resampled, its `step` is for each raw sample.
    [[nodiscard]] PerLine<SentCarrier>& lines() { return carriers_; }
    [[nodiscard]] const PerLine<SentCarrier>& lines() const { return carriers_; }

    /// The stretches of one phase in the last field.
    [[nodiscard]] std::span<const Interval> runs() const { return filter_.runs(); }

    void set_polarity(double polarity) { signal_.polarity = polarity; }

    /// Has the next field identify the carrier afresh.
    void forget() { report_.state = BurstReport::State::absent; }

    /// Finds the carrier of a whole field's lines, and learns from them. A standard burst has the amplitude `unit`,
    /// and the lines are `period` long on average.
    void measure(FieldLines lines, double unit, double period) {
        unit_ = unit;
        period_ = period;
        const bool was_locked = report_.state == BurstReport::State::locked;
        const bool is_locked = (was_locked && follow(lines)) || (identify(lines) && follow(lines));
        if (is_locked) {
            report_.state = BurstReport::State::locked;
            report_.frequency = hertz_of(step_);
            report_.cycles_per_line = cycles_;
        } else {
            clear(lines.all());
        }
    }

    /// Finds the carrier of some lines by what earlier fields taught, and by the bursts of the lines so far.
    void place(FieldLines lines, Interval wanted) {
        const Interval window{std::max(wanted.begin - memory, 0), lines.count()};
        if (report_.state != BurstReport::State::locked) {
            clear(wanted);
            return;
        }
        for (int line = wanted.begin; line < lines.count(); ++line) {
            bursts_[line] = times(burst_on(lines[line], gate_), std::polar(1.0, -oscillator(lines, line)));
        }
        std::copy_n(&bursts_[window.begin], window.size(), &filtered_[0]);
        filter_.filter(filtered_.of({0, window.size()}), report_.has_v_switch);
        give_phases(lines, wanted, window.begin);
    }

private:
    /// Lines that `place` looks back: more than the longest run of false bursts that the filter rides through.
    static constexpr int memory = 64;
    /// In radians a sample: well below any carrier at the highest rate, and still a tone that a gate can be tuned to.
    static constexpr double lowest_step = 0.02 * full_turn;
    /// A share of the frequency. It turns the carrier by about a degree across a gate, which is then tuned again.
    static constexpr double gate_tolerance = 3e-4;
    /// The lines' oscillator is chosen if it leaves less than this share of the clock's error. Ties go to the clock.
    static constexpr double clear_advantage = 0.8;
    /// PAL's burst swings the same way again after so many lines.
    static constexpr int swing_period = 2;
    /// Lines to each side over which the frequency along a line is measured.
    static constexpr int baseline = 6;
    /// A share of the frequency. A local one that differs by more comes from a jump in time or phase, and not from wow.
    static constexpr double most_wow = 2e-3;

    void clear(Interval lines) { std::fill_n(&carriers_[lines.begin], lines.size(), SentCarrier{}); }

    [[nodiscard]] double hertz_of(double step) const { return step / full_turn * signal_.per_microsecond * 1e6; }

    [[nodiscard]] Phasor burst_on(const SyncedLine& line, const BurstGate& gate) const {
        return read_burst(signal_, gate, line, delay_) / unit_;
    }

    /// The oscillator's phase at a line's burst, in radians.
    [[nodiscard]] double oscillator(FieldLines lines, int line) const {
        return follows_lines_ ? full_turn * cycles_ * line : step_ * (lines[line].start - lines[0].start);
    }

    void tune(double step) {
        step_ = std::clamp(step, lowest_step, BurstSurvey::highest_step);
        cycles_ = step_ * period_ / full_turn;
        if (std::abs(gate_.step() / step_ - 1) > gate_tolerance) {
            gate_.tune(step_, BurstSurvey::whole_gate * signal_.per_microsecond);
            middle_gate_.tune(step_, BurstSurvey::middle_gate * signal_.per_microsecond);
        }
    }

    /// Chooses the oscillator, brings it to the bursts' frequency, and leaves them in `filtered_` as it sees them.
    void pull_in(FieldLines lines) {
        const std::span<Phasor> by_clock = filtered_.of(lines.all());
        const std::span<Phasor> by_lines = bursts_.of(lines.all());
        double power = 0;
        for (int line = 0; line < lines.count(); ++line) {
            bursts_[line] = burst_on(lines[line], gate_);
            filtered_[line] = times(bursts_[line], std::polar(1.0, -step_ * (lines[line].start - lines[0].start)));
            power +=
                line >= swing_period ? (std::norm(bursts_[line]) + std::norm(bursts_[line - swing_period])) / 2 : 0;
        }
        remove_drift(by_lines, full_turn * cycles_);
        const auto disagreement = [&](std::span<const Phasor> seen) {
            return power - std::abs(agreement_across(seen, swing_period));
        };
        follows_lines_ = disagreement(by_lines) < clear_advantage * disagreement(by_clock);
        if (follows_lines_) {
            std::copy(by_lines.begin(), by_lines.end(), by_clock.begin());
        }
        const double drift = drift_of(by_clock);
        remove_drift(by_clock, drift);
        tune((follows_lines_ ? full_turn * cycles_ / period_ : step_) + drift / period_);
    }

    /// Returns whether the bursts are steady enough to give colour.
    bool follow(FieldLines lines) {
        pull_in(lines);
        filter_.filter(filtered_.of(lines.all()), report_.has_v_switch);
        if (filter_.runs().empty()) {
            return false;
        }
        give_phases(lines, lines.all(), 0);
        measure_level(lines);
        return true;
    }

    /// Finds the burst's frequency and whether it swings. Returns false if it has none that a standard has.
    bool identify(FieldLines lines) {
        const auto sighting = BurstSurvey(signal_, lines).look(BurstRuns::weakest * unit_);
        report_ = {};
        if (!sighting) {
            return false;
        }
        report_.state = BurstReport::State::unlocked;
        report_.frequency = hertz_of(sighting->step);
        report_.cycles_per_line = sighting->step * period_ / full_turn;
        report_.level = sighting->amplitude / unit_;
        if (!is_near_carrier(report_.frequency, Pal::spec) && !is_near_carrier(report_.frequency, Ntsc::spec)) {
            return false;
        }
        delay_ = sighting->delay;
        tune(sighting->step);
        pull_in(lines);

        // From one line to the next, PAL's burst turns a right angle, each way in turn.
        Phasor steady;
        Phasor alternating;
        for (int line = 1; line < lines.count(); ++line) {
            const Phasor turn = against(filtered_[line], filtered_[line - 1]);
            steady += turn;
            alternating += line % 2 == 0 ? turn : -turn;
        }
        report_.has_v_switch = std::abs(alternating) > std::abs(steady);
        const double cycles = cycles_ + (!report_.has_v_switch && steady.real() < 0 ? 0.5 : 0);
        tune(full_turn * count_whole_cycles(cycles) / period_);
        return true;
    }

    /// Phases from line to line give the fraction of a cycle in a line, and in PAL only to within a half. The rest
    /// comes from the rough frequency, helped by the likelihood that the carrier or the count is a standard one.
    [[nodiscard]] double count_whole_cycles(double cycles) const {
        // In cycles a line: the rough count's standard error, and how near to a standard's a count is taken for it. The
        // frequency rests on the given sample rate, and the count does not.
        constexpr double rough_error = 0.5;
        constexpr double same_frequency = 0.1;
        constexpr double same_count = 0.02;
        constexpr double cost_of_unlikely = 12; // In squared errors: as if it were 3.5 of them further off.
        // An echo bends the phase along the burst. The rough count then has this error, and that is so unlikely.
        constexpr double echoed_error = 1.5;
        constexpr double cost_of_echo = 4;
        constexpr int most_steps = 8;
        const Spec& spec = nearest_standard(*raster_, report_);
        const double at_standard_frequency = spec.carrier_frequency() * period_ / (1e6 * signal_.per_microsecond);
        const double standard_count = spec.carrier_frequency() / spec.line_rate();
        const auto cost = [&](double count) {
            const double error = count - report_.cycles_per_line;
            const double plain = std::pow(error / rough_error, 2);
            if (std::abs(count - standard_count) < same_count) {
                return std::min(plain, cost_of_echo + std::pow(error / echoed_error, 2));
            }
            return plain + (std::abs(count - at_standard_frequency) < same_frequency ? 0 : cost_of_unlikely);
        };
        double best = cycles;
        for (int steps = -most_steps; steps <= most_steps; ++steps) {
            const double count = cycles + steps * (report_.has_v_switch ? 0.5 : 1);
            best = cost(count) < cost(best) ? count : best;
        }
        return best;
    }

    /// The filter's line 0 is the field's line `first`.
    void give_phases(FieldLines lines, Interval wanted, int first) {
        std::span<const Interval> runs = filter_.runs();
        for (int line = wanted.begin; line < wanted.end; ++line) {
            while (!runs.empty() && line - first >= runs.front().end) {
                runs = runs.subspan(1);
            }
            if (runs.empty() || !runs.front().contains(line - first)) {
                carriers_[line] = {};
                continue;
            }
            // The frequency along the line is the mean over the lines around it.
            const int from = std::max(line - baseline, first + runs.front().begin);
            const int to = std::min(line + baseline, first + runs.front().end - 1);
            const double turn = oscillator(lines, to) - oscillator(lines, from) +
                                std::arg(against(filter_[to - first].direction, filter_[from - first].direction));
            const double local = turn / (lines[to].start - lines[from].start);
            const double step = std::abs(local / step_ - 1) < most_wow ? local : step_;
            // The burst, or PAL's mean burst, is 90° ahead of θ.
            const FilteredBurst burst = filter_[line - first];
            const double at_burst = oscillator(lines, line) + std::arg(burst.direction) - full_turn / 4;
            carriers_[line] = {true, at_burst - step * delay_, step, burst.v_sign};
        }
    }

    void measure_level(FieldLines lines) {
        LineFit level;
        for (int line = 0; line < lines.count(); ++line) {
            if (filter_.is_typical(line)) {
                const SentCarrier& carrier = carriers_[line];
                const double lead = full_turn / 4 - (report_.has_v_switch ? carrier.v_sign * full_turn / 8 : 0);
                const Phasor expected = std::polar(1.0, carrier.phase + carrier.step * delay_ + lead);
                level.add(0, against(burst_on(lines[line], middle_gate_), expected).real());
            }
        }
        report_.level = level.mean();
    }

    Signal signal_;
    const Spec* raster_;
    BurstReport report_;
    double unit_ = 1;
    double period_ = 1;
    double delay_ = 0;
    double step_ = 0;   ///< Of the oscillator that the clock drives, in radians a sample.
    double cycles_ = 0; ///< Of the one that the lines drive, in each line.
    bool follows_lines_ = false;
    BurstGate gate_;
    BurstGate middle_gate_;
    PerLine<SentCarrier> carriers_;
    PerLine<Phasor> bursts_;
    PerLine<Phasor> filtered_;
    BurstFilter filter_;
};

} // namespace chromacomb::detail
