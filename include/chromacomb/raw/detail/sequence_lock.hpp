#pragma once

#include <chromacomb/raw/detail/carrier_lock.hpp>
#include <chromacomb/sync/time_base.hpp>

namespace chromacomb::detail {

/// Measures whether the carrier keeps the standard's phase from line to line and field to field, as combs need.
///
/// Where it does, it is the fine time-base corrector. The burst times a line ten times better than sync does, but
/// only within a cycle. So sync sets the mean place of the picture, and each line moves until its carrier is in step.
class SequenceLock {
public:
    using Carriers = PerLine<SentCarrier>;

    explicit SequenceLock(const Spec& spec) : spec_(&spec) {}

    /// Whether the last field with colour kept the sequence.
    [[nodiscard]] bool holds() const { return holds_; }

    /// The signal may now be another, so its past failures do not count.
    void forgive() { doubt_ = 0; }

    /// Judges a whole field that has colour, and aligns its lines if it passes.
    void measure(FieldLines lines, CarrierLock& carrier, const TimeBase& time) {
        const BurstReport& burst = carrier.report();
        Carriers& carriers = carrier.lines();
        choose_anchor(lines, carrier);
        const bool is_standard_carrier =
            !spec_->is_hybrid() && burst.has_v_switch == spec_->has_v_switch &&
            std::abs(burst.cycles_per_line - spec_->cycles_per_line.value()) < count_tolerance;
        const auto is_steady_in = [&](Interval run) {
            return is_steady(fit(lines, carriers, run), run, carriers[run.begin].step, time, carrier.follows_lines());
        };
        const bool passes =
            is_standard_carrier && std::all_of(carrier.runs().begin(), carrier.runs().end(), is_steady_in);
        // One failure may be an accident. After several, a pass may be, and the picture should not keep changing.
        doubt_ = passes ? std::max(doubt_ - 1, 0) : std::min(doubt_ + cost_of_failure, most_doubt);
        holds_ = passes && doubt_ < cost_of_failure;
        if (holds_) {
            for (const Interval run : carrier.runs()) {
                update_reference(fit(lines, carriers, run).mean());
                place(lines, carriers, run);
            }
        }
    }

    /// Aligns some lines with the fields before them.
    void place(FieldLines lines, Carriers& carriers, Interval wanted) const {
        for (int i = wanted.begin; holds_ && i < wanted.end; ++i) {
            SyncedLine& line = lines[i];
            SentCarrier& carrier = carriers[i];
            if (carrier.has_colour) {
                const double error = std::remainder(lead_of(line, carrier) - reference_, full_turn);
                const double start = anchor_of(line) - error / carrier.step;
                carrier.phase += carrier.step * (start - line.start);
                line.start = start;
                // Four samples go to each cycle that the carrier really makes, so hue does not drift along the line.
                line.length = full_turn * spec_->cycles_per_line.value() / carrier.step;
            }
        }
    }

private:
    /// Doubt is counted in the fields that must pass to clear it.
    static constexpr int cost_of_failure = 4;
    static constexpr int most_doubt = 4 * cost_of_failure;
    /// In cycles a line. The nearest that a console comes to a standard's count is a sixth.
    static constexpr double count_tolerance = 0.1;
    /// About a tenth of a sample at 4fsc.
    static constexpr double phase_tolerance = radians(8);
    /// From peak to peak: as a share of the wow's root mean square, and at most, which moves a line by under a sample.
    static constexpr double sway_in_wow = 0.1;
    static constexpr double most_sway = radians(75);
    /// In standard errors: how much of a slope noise may explain.
    static constexpr double slope_deviations = 4;
    /// A change between fields of more than this is an edit. Below it, the reference moves by at most `most_creep`.
    static constexpr double smallest_break = radians(40);
    static constexpr double most_creep = radians(1);
    static constexpr int most_fields_averaged = 16;

    /// Where the carrier is steady, any jitter from one pulse to the next is in the pulses alone. Where it follows the
    /// lines, it tells true jitter from a disc's noise, which is strong in sync's narrow edges.
    void choose_anchor(FieldLines lines, const CarrierLock& carrier) {
        const auto scatter_with = [&](bool trusts_edges) {
            trusts_edges_ = trusts_edges;
            double sum = 0;
            for (const Interval run : carrier.runs()) {
                sum += run.size() * fit(lines, carrier.lines(), run).scatter();
            }
            return sum;
        };
        trusts_edges_ = carrier.follows_lines() && scatter_with(true) < scatter_with(false);
    }

    [[nodiscard]] double anchor_of(const SyncedLine& line) const {
        return trusts_edges_ ? line.start : line.steady_start;
    }

    /// By how many radians the carrier at the start of a line is ahead of the standard's sequence.
    [[nodiscard]] double lead_of(const SyncedLine& line, const SentCarrier& carrier) const {
        return carrier.phase + carrier.step * (anchor_of(line) - line.start) -
               radians(spec_->phase_across(line.number));
    }

    [[nodiscard]] LineFit fit(FieldLines lines, const Carriers& carriers, Interval run) const {
        LineFit leads;
        double lead = 0;
        for (int line = run.begin; line < run.end; ++line) {
            if (lines[line].is_ordinary()) {
                // Unwrapping against a running mean of four lines keeps one wild line from adding a turn.
                const double next = lead + std::remainder(lead_of(lines[line], carriers[line]) - lead, full_turn);
                lead = leads.is_empty() ? next : (3 * lead + next) / 4;
                leads.add(line, next);
            }
        }
        return leads;
    }

    /// Allows what noise in the sync edges explains, and `phase_tolerance` more. A carrier that follows the lines
    /// through many cycles of wow is locked to them, though a disc's sync then sways a little against its burst.
    static bool is_steady(const LineFit& leads, Interval run, double step, const TimeBase& time, bool follows_lines) {
        const double sway = follows_lines ? std::min(sway_in_wow * time.jitter() * step, most_sway) : 0;
        const double noise = std::max(time.scatter(), time.noise()) * step;
        // Points with unit noise give the rise of a fitted line, from end to end, this standard error.
        const double rise_error = std::sqrt(12.0 / run.size());
        return std::sqrt(leads.scatter()) < phase_tolerance + noise / 2 + sway / 4 &&
               std::abs(leads.slope()) * run.size() < phase_tolerance + slope_deviations * noise * rise_error + sway;
    }

    /// The reference creeps, so that combs across fields see no change. Or else it jumps so far that they see a break.
    void update_reference(double lead) {
        const double change = std::remainder(lead - reference_, full_turn);
        averaged_ =
            averaged_ > 0 && std::abs(change) < smallest_break ? std::min(averaged_ + 1, most_fields_averaged) : 1;
        reference_ += averaged_ == 1 ? change : std::clamp(change / averaged_, -most_creep, most_creep);
    }

    const Spec* spec_;
    bool trusts_edges_ = false;
    bool holds_ = true;
    int doubt_ = 0;
    double reference_ = 0;
    int averaged_ = 0;
};

} // namespace chromacomb::detail
