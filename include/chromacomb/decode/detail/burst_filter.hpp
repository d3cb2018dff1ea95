#pragma once

#include <chromacomb/decode/detail/burst_runs.hpp>

#include <numbers>

namespace chromacomb::detail {

/// The sum of each burst against the one `lag` lines before it.
inline Phasor agreement_across(std::span<const Phasor> bursts, std::size_t lag) {
    Phasor sum;
    for (std::size_t i = lag; i < bursts.size(); ++i) {
        sum += against(bursts[i], bursts[i - lag]);
    }
    return sum;
}

/// By how many radians the bursts turn from one line to the next, if that is under a right angle.
inline double drift_of(std::span<const Phasor> bursts) {
    // Even lags hide PAL's swing. The long one is the more exact, and the short one counts its whole turns.
    const double rough = std::arg(agreement_across(bursts, 2)) / 2;
    constexpr std::size_t lag = 8;
    const Phasor expected = std::polar(1.0, lag * rough);
    constexpr double steepest = 0.5; // The tangent of 27°.
    Phasor excess;
    for (std::size_t i = lag; i < bursts.size(); ++i) {
        // A pair with a step or a false burst in it is no evidence.
        const Phasor turn = against(against(bursts[i], bursts[i - lag]), expected);
        excess += std::abs(turn.imag()) < steepest * turn.real() ? turn : 0;
    }
    return rough + std::arg(excess) / lag;
}

/// Turns each burst back by `drift` radians for every line before it.
inline void remove_drift(std::span<Phasor> bursts, double drift) {
    const Phasor step = std::polar(1.0, -drift);
    Phasor turn = 1;
    for (Phasor& burst : bursts) {
        burst = times(burst, turn);
        turn = times(turn, step);
    }
}

/// What the bursts say of one line.
struct FilteredBurst {
    Phasor direction = 1; ///< Of the burst, or of PAL's mean burst, which lies along -U.
    float v_sign = 1;
};

/// Gives every line a carrier phase and a V switch, from bursts that may be noisy, false or missing.
///
/// One burst is noisy, and following that noise would band saturated colour. So the phase is a local mean over
/// many lines of its run, moved towards each line's own burst only as far as the bursts scatter more in phase than
/// in amplitude: noise scatters both alike, and true timing error scatters only phase.
class BurstFilter {
public:
    /// It allocates nothing for up to `most_lines` bursts.
    explicit BurstFilter(std::size_t most_lines)
        : finder_(most_lines), sums_(most_lines + 1), means_(most_lines), deviations_(most_lines), lines_(most_lines) {
        spans_.reserve(most_lines);
    }

    /// `bursts` has one for each line, less the carrier's steady advance. They are overwritten.
    void filter(std::span<Phasor> bursts, bool has_v_switch) {
        finder_.find(bursts);
        share_out_lines(static_cast<int>(bursts.size()));
        main_run_ = {};
        for (const Interval run : spans_) {
            remove_swing(bursts, run, has_v_switch);
            smooth(bursts, run);
            if (has_v_switch) {
                average_over_swing(run);
            }
            main_run_ = run.size() > main_run_.size() ? run : main_run_;
        }
        const double trust = trust_in_single_bursts();
        for (std::size_t i = index(coloured().begin); i < index(coloured().end); ++i) {
            lines_[i].direction = direction_of(means_[i] + trust * deviations_[i]);
        }
    }

    /// The lines that have colour, divided where the carrier steps. There are none in monochrome.
    [[nodiscard]] std::span<const Interval> runs() const { return spans_; }

    [[nodiscard]] Interval coloured() const {
        return spans_.empty() ? Interval{} : Interval{spans_.front().begin, spans_.back().end};
    }

    /// A line beyond those with colour gets the nearest one's.
    [[nodiscard]] FilteredBurst operator[](int line) const {
        const int nearest = std::clamp(line, coloured().begin, std::max(coloured().end - 1, 0));
        FilteredBurst burst = lines_[index(nearest)];
        burst.v_sign *= has_v_switch_ && (line - nearest) % 2 != 0 ? -1.0F : 1.0F;
        return burst;
    }

    /// Whether a line has a true burst, in the longest run. Such lines give the field's burst level.
    [[nodiscard]] bool is_typical(int line) const { return main_run_.contains(line) && finder_.is_sound(line); }

    /// The mean length of those bursts.
    [[nodiscard]] double amplitude() const {
        double sum = 0;
        for (std::size_t i = index(main_run_.begin); i < index(main_run_.end); ++i) {
            sum += against(means_[i], lines_[i].direction).real();
        }
        return sum / std::max(main_run_.size(), 1);
    }

private:
    /// Colour reaches this many lines past the first burst and the last, since those may be missing or false.
    static constexpr int overhang = 24;
    static constexpr int radius = 16;        ///< In lines.
    static constexpr int fewest_in_mean = 4; ///< In true bursts.

    struct RunningSum {
        Phasor total;
        double count = 0;
    };

    static std::size_t index(int line) { return static_cast<std::size_t>(line); }

    /// Each run lasts until the next.
    void share_out_lines(int count) {
        spans_.assign(finder_.runs().begin(), finder_.runs().end());
        for (std::size_t i = 0; i + 1 < spans_.size(); ++i) {
            spans_[i].end = spans_[i + 1].begin;
        }
        if (!spans_.empty()) {
            spans_.front().begin = spans_.front().begin > overhang ? spans_.front().begin : 0;
            spans_.back().end = spans_.back().end < count - overhang ? spans_.back().end : count;
        }
    }

    /// Finds each line's V switch, takes PAL's ±45° swing out of the true bursts, and zeroes the others.
    void remove_swing(std::span<Phasor> bursts, Interval run, bool has_v_switch) {
        has_v_switch_ = has_v_switch;
        double vote = 0;
        for (int line = run.begin; line < run.end; ++line) {
            Phasor& burst = bursts[index(line)];
            burst = finder_.is_sound(line) ? burst : 0;
            const double turn = line > run.begin ? against(burst, bursts[index(line - 1)]).imag() : 0;
            vote += line % 2 == 0 ? -turn : turn;
        }
        constexpr double half = std::numbers::sqrt2 / 2;
        for (int line = run.begin; line < run.end; ++line) {
            const float v_sign = has_v_switch && (vote < 0) == (line % 2 == 0) ? -1 : 1;
            lines_[index(line)].v_sign = v_sign;
            if (has_v_switch) {
                bursts[index(line)] = times(bursts[index(line)], {half, half * v_sign});
            }
        }
    }

    /// The mean of the true bursts within `radius` lines, and how far each lies from it.
    void smooth(std::span<const Phasor> bursts, Interval run) {
        sums_[index(run.begin)] = {};
        for (int line = run.begin; line < run.end; ++line) {
            const RunningSum& sum = sums_[index(line)];
            sums_[index(line + 1)] = {sum.total + bursts[index(line)], sum.count + (finder_.is_sound(line) ? 1 : 0)};
        }
        // A line with no true burst near it keeps the mean of the line above.
        Phasor mean = sums_[index(run.end)].total / sums_[index(run.end)].count;
        for (int line = run.begin; line < run.end; ++line) {
            const RunningSum& from = sums_[index(std::max(line - radius, run.begin))];
            const RunningSum& to = sums_[index(std::min(line + radius + 1, run.end))];
            mean = to.count - from.count >= fewest_in_mean ? (to.total - from.total) * (1 / (to.count - from.count))
                                                           : mean;
            means_[index(line)] = mean;
            deviations_[index(line)] = finder_.is_sound(line) ? bursts[index(line)] - mean : 0;
        }
    }

    /// PAL's swing is seldom exactly 45°, and the difference is no timing error.
    void average_over_swing(Interval run) {
        Phasor before = deviations_[index(run.begin + 1)];
        for (int line = run.begin; line < run.end; ++line) {
            const Phasor own = deviations_[index(line)];
            const Phasor after = line + 1 < run.end ? deviations_[index(line + 1)] : before;
            deviations_[index(line)] = (before + 2.0 * own + after) * 0.25;
            before = own;
        }
    }

    /// The share of the scatter in phase that noise does not explain, from 0 to 1.
    [[nodiscard]] double trust_in_single_bursts() const {
        double in_amplitude = 0;
        double in_phase = 0;
        for (std::size_t i = index(coloured().begin); i < index(coloured().end); ++i) {
            const Phasor error = against(deviations_[i], means_[i]);
            in_amplitude += error.real() * error.real();
            in_phase += error.imag() * error.imag();
        }
        // The two estimates differ by chance, so noise is given the benefit of the doubt.
        constexpr double chance_ratio = 1.4;
        const double noise = chance_ratio * in_amplitude;
        return in_phase > noise ? 1 - noise / in_phase : 0;
    }

    BurstRuns finder_;
    std::vector<Interval> spans_;
    Interval main_run_;
    bool has_v_switch_ = false;
    std::vector<RunningSum> sums_;
    std::vector<Phasor> means_;
    std::vector<Phasor> deviations_;
    std::vector<FilteredBurst> lines_;
};

} // namespace chromacomb::detail
