#pragma once

#include <chromacomb/signal/interval.hpp>
#include <chromacomb/signal/quantile.hpp>

#include <algorithm>
#include <array>
#include <complex>
#include <span>
#include <vector>

namespace chromacomb::detail {

/// A burst's amplitude and phase. A standard burst has a length of 1.
using Phasor = std::complex<double>;

/// `a × b`. The operator also checks for infinities, which takes as long again.
constexpr Phasor times(Phasor a, Phasor b) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// `a` as seen from `b`: the angle between them, and the product of their lengths.
inline Phasor against(Phasor a, Phasor b) { return times(a, std::conj(b)); }

inline Phasor direction_of(Phasor z) { return z == Phasor{} ? 1 : z / std::sqrt(std::norm(z)); }

/// Tells true bursts from false ones, and finds where the carrier starts, stops or steps.
///
/// A run is a stretch of lines whose bursts agree. Where they change and soon change back, the bursts between were
/// false, and the run goes on. Where they stay changed, a new run starts. Even and odd lines are compared only with
/// their own kind, so PAL's swing needs no thought here.
class BurstRuns {
public:
    /// A burst weaker than this is no burst.
    static constexpr double weakest = 0.1;

    explicit BurstRuns(std::size_t most_lines) {
        is_sound_.reserve(most_lines);
        runs_.reserve(most_lines);
        changes_.reserve(most_lines);
    }

    /// `bursts` has one for each line, less the carrier's steady advance.
    void find(std::span<const Phasor> bursts) {
        bursts_ = bursts;
        is_sound_.assign(bursts.size(), 0);
        runs_.clear();
        measure_noise();
        for (int line = 0; line < count();) {
            line = starts_run(line) ? follow_run(line) : line + 1;
        }
    }

    [[nodiscard]] std::span<const Interval> runs() const { return runs_; }

    /// Whether a line's own burst belongs to a run.
    [[nodiscard]] bool is_sound(int line) const { return is_sound_[static_cast<std::size_t>(line)] != 0; }

private:
    /// A run starts, or resumes, where this many bursts agree, of the lines that are tried.
    static constexpr int quorum = 6;
    static constexpr int lines_tried = 8;
    static constexpr int longest_false_run = 40;
    /// A first run that is shorter than this, and has another after it, was false.
    static constexpr int shortest_first_run = 16;

    /// What the next even line's burst should be, and the next odd line's.
    using Expected = std::array<Phasor, 2>;

    [[nodiscard]] int count() const { return static_cast<int>(bursts_.size()); }
    [[nodiscard]] Phasor burst(int line) const { return bursts_[static_cast<std::size_t>(line)]; }
    static std::size_t kind_of(int line) { return static_cast<std::size_t>(line & 1); }

    /// The variance of each part of a burst, from the median change between lines of a kind.
    void measure_noise() {
        constexpr int most_changes = 64;
        changes_.clear();
        for (int line = 2; line < count(); line += 1 + count() / most_changes) {
            changes_.push_back(std::norm(burst(line) - burst(line - 2)));
        }
        constexpr double median_in_variances = 2.77; // 4 ln 2
        noise_ = changes_.empty() ? 0 : chromacomb::median_of(changes_) / median_in_variances;
    }

    /// If the line's burst is as expected, it says so and updates the expectation.
    bool admit(Expected& expected, int line) const {
        // Timing error turns a burst, but hardly changes its size.
        constexpr double size_tolerance = 0.15; // As a share of the expected burst.
        constexpr double turn_tolerance = 0.33; // Likewise, which is about 19°.
        constexpr double noise_tolerance = 16;  // In variances, which is four deviations.
        Phasor& mean = expected[kind_of(line)];
        const double power = std::norm(mean);
        const Phasor seen = against(burst(line), mean);
        const auto is_within = [&](double error, double tolerance) {
            return error * error < power * (tolerance * tolerance * power + noise_tolerance * noise_);
        };
        const bool agrees = seen.real() > power / 2 && is_within(seen.real() - power, size_tolerance) &&
                            is_within(seen.imag(), turn_tolerance);
        if (agrees) {
            mean = (mean + burst(line)) * 0.5;
        }
        return agrees;
    }

    [[nodiscard]] int agreeing_from(int first, Expected expected) const {
        int agreeing = 0;
        for (int line = first; line < std::min(first + lines_tried, count()); ++line) {
            agreeing += admit(expected, line) ? 1 : 0;
        }
        return agreeing;
    }

    [[nodiscard]] Expected expected_from(int line) const {
        Expected expected;
        expected[kind_of(line)] = burst(line);
        expected[kind_of(line + 1)] = burst(line + 1);
        return expected;
    }

    [[nodiscard]] bool starts_run(int first) const {
        if (first + quorum > count() || std::norm(burst(first)) < weakest * weakest) {
            return false;
        }
        constexpr double least_power = 3; // In variances.
        Expected sums{};
        for (int line = first; line < first + quorum; ++line) {
            sums[kind_of(line)] += burst(line);
        }
        const double power = (std::norm(sums[0]) + std::norm(sums[1])) * 2 / (quorum * quorum);
        return power > std::max(weakest * weakest, least_power * noise_) &&
               agreeing_from(first, expected_from(first)) >= quorum;
    }

    /// The line from which the bursts are again as expected, if that comes soon after `from`, and otherwise -1.
    [[nodiscard]] int resumption(int from, const Expected& expected) const {
        for (int line = from + 1; line <= std::min(from + longest_false_run, count() - 2); ++line) {
            if (agreeing_from(line, expected) >= std::min(quorum, count() - line)) {
                return line;
            }
        }
        return -1;
    }

    /// Returns the line at which another run starts, or the end.
    int follow_run(int first) {
        Expected expected = expected_from(first);
        Interval run{first, first};
        int line = first;
        for (int resumes_at = first + 1; line < count(); ++line) {
            if (admit(expected, line)) {
                is_sound_[static_cast<std::size_t>(line)] = 1;
                // One line alone can agree by chance.
                run.end = line > first && is_sound(line - 1) ? line + 1 : run.end;
            } else if (line >= resumes_at && starts_run(line) && (resumes_at = resumption(line, expected)) < 0) {
                break;
            }
        }
        const bool is_false_start = runs_.empty() && line < count() && run.size() < shortest_first_run;
        const bool is_kept = !is_false_start && stands_above_noise(run);
        if (is_kept) {
            runs_.push_back(run);
        }
        std::fill(is_sound_.begin() + (is_kept ? run.end : first), is_sound_.begin() + line, 0);
        return line;
    }

    [[nodiscard]] bool stands_above_noise(Interval run) const {
        constexpr double beyond_chance = 10; // In variances, for each root of a line: noise alone scatters by 1.4.
        double agreement = 0;
        for (int line = run.begin + 2; line < run.end; ++line) {
            agreement += against(burst(line), burst(line - 2)).real();
        }
        return agreement > beyond_chance * noise_ * std::sqrt(run.size());
    }

    std::span<const Phasor> bursts_;
    double noise_ = 0;
    std::vector<char> is_sound_;
    std::vector<Interval> runs_;
    std::vector<double> changes_;
};

} // namespace chromacomb::detail
