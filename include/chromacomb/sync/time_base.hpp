#pragma once

#include <chromacomb/signal/statistics.hpp>
#include <chromacomb/sync/detail/per_line.hpp>

namespace chromacomb {

/// Gives each line a start and a length from the sync pulses. It averages away their noise, and follows true wow,
/// jitter and skew. `Receiver` runs it on a raw signal, and `SyncMeter` on a stored field.
class TimeBase {
public:
    /// A microsecond and a line are about so many samples long.
    TimeBase(double microsecond, double period) : microsecond_(microsecond), period_(period) {
        detail::require(microsecond > 0 && period > microsecond, "a time base needs lines of more than a microsecond");
    }

    /// The mean length of a line in the last field, without its jumps.
    [[nodiscard]] double period() const { return period_; }

    /// How far edges lay from their `steady_start`, and how far noise alone would put them: root mean squares.
    [[nodiscard]] double scatter() const { return std::sqrt(scatter_); }
    [[nodiscard]] double noise() const { return std::sqrt(noise_); }

    /// The noise in half a microsecond, as a share of sync's depth. An edge is timed by about so much area.
    [[nodiscard]] double ripple() const { return noise() / (0.5 * microsecond_); }

    /// How far lines truly strayed from a steady pace, as a root mean square in samples.
    [[nodiscard]] double jitter() const { return jitter_; }

    /// Places a whole field, and learns from it. Lines start `delay` samples after their pulses' edges.
    void measure(FieldLines lines, double delay = 0) {
        detail::require_lines(lines, lines.all());
        delay_ = delay;
        measure_period(lines);
        fit(lines, lines.all());
        measure_scatter(lines);
        if (drop_strays(lines)) {
            follow(lines, lines.all());
        }
        settle(lines, lines.all());
    }

    /// Places some lines by what earlier fields taught.
    void place(FieldLines lines, Interval wanted) {
        detail::require_lines(lines, wanted);
        fit(lines, wanted);
        settle(lines, wanted);
    }

private:
    /// A change from one line to the next of more than this many microseconds is a jump.
    static constexpr double smallest_jump = 0.3;
    /// An edge further than this from those around it is false, even among jittery lines.
    static constexpr double wildest_edge = 1.5;
    /// In standard deviations of the scatter: an edge so far off is left out of the trend, or is not followed at all.
    static constexpr double stray_deviations = 5;
    static constexpr double false_deviations = 6;
    /// Of a jump: nothing nearer is a stray, however clean the signal.
    static constexpr double nearest_stray = 0.1;
    /// Of the period: the whole range of speeds that a receiver follows.
    static constexpr double most_speed_change = 0.06;
    /// Scatter and noise differ by chance, so noise explains up to this many times its own variance.
    static constexpr double benefit_of_doubt = 1.5;
    /// The medians of chi-squared with one and three degrees of freedom, over their means.
    static constexpr double median_square_of_one = 0.455;
    static constexpr double median_square_of_three = 0.789;

    void measure_period(FieldLines lines) {
        int count = 0;
        for (int line = 1; line < lines.count(); ++line) {
            if (lines[line - 1].has_sync() && lines[line].has_sync()) {
                values_[count++] = lines[line].pulse.edge - lines[line - 1].pulse.edge;
            }
        }
        if (count == 0) {
            return;
        }
        // In a sum of successive lengths, the error of every edge but the first and last cancels.
        const double median = median_of(values_.of({0, count}));
        detail::LineFit regular;
        for (const double length : values_.of({0, count})) {
            if (std::abs(length - median) <= smallest_jump * microsecond_) {
                regular.add(0, length);
            }
        }
        period_ = std::abs(regular.mean() / period_ - 1) < most_speed_change ? regular.mean() : period_;
    }

    [[nodiscard]] double on_time(FieldLines lines, int line) const { return lines[0].pulse.edge + line * period_; }

    void fit(FieldLines lines, Interval wanted) {
        for (int line = std::max(wanted.begin - trend_influence, 0); line < lines.count(); ++line) {
            values_[line] = lines[line].has_sync() ? lines[line].pulse.edge - on_time(lines, line) : unmeasured;
        }
        follow(lines, wanted);
    }

    void follow(FieldLines lines, Interval wanted) {
        for (int line = wanted.begin; line < wanted.end; ++line) {
            const auto lateness = trend_at(values_.of(lines.all()), line, smallest_jump * microsecond_);
            lines[line].steady_start = lateness ? on_time(lines, line) + lateness->value : lines[line].pulse.edge;
            lines[line].length = period_ + (lateness ? lateness->slope : 0);
        }
    }

    void measure_scatter(FieldLines lines) {
        detail::LineFit pace;
        int count = 0;
        for (const SyncedLine& line : lines) {
            if (line.is_ordinary()) {
                pace.add(static_cast<double>(line.number - lines[0].number),
                         values_[static_cast<int>(&line - lines.data())]);
                errors_[count] = std::pow(line.pulse.edge - line.steady_start, 2);
                noises_[count++] = line.pulse.edge_noise;
            }
        }
        if (count > 0) {
            scatter_ = median_of(errors_.of({0, count})) / median_square_of_one;
            noise_ = median_of(noises_.of({0, count})) / median_square_of_three;
            jitter_ = std::sqrt(std::max(pace.scatter() - noise_, 0.0));
        }
    }

    /// An edge that a dropout has moved by less than a jump would drag its neighbours. Returns whether there is any.
    bool drop_strays(FieldLines lines) {
        const double limit = stray_deviations * scatter() + nearest_stray * smallest_jump * microsecond_;
        bool has_strays = false;
        for (int line = 0; line < lines.count(); ++line) {
            if (lines[line].has_sync() && std::abs(lines[line].pulse.edge - lines[line].steady_start) > limit) {
                values_[line] = unmeasured;
                has_strays = true;
            }
        }
        return has_strays;
    }

    /// Moves each start from its own edge towards the steady one, as far as noise explains their scatter.
    void settle(FieldLines lines, Interval wanted) const {
        const double trust = scatter_ > benefit_of_doubt * noise_ ? 1 - benefit_of_doubt * noise_ / scatter_ : 0;
        const double wildest =
            std::min(wildest_edge * microsecond_, false_deviations * scatter() + smallest_jump * microsecond_);
        for (int i = wanted.begin; i < wanted.end; ++i) {
            SyncedLine& line = lines[i];
            const double error = line.pulse.edge - line.steady_start;
            line.steady_start += delay_;
            line.start = line.steady_start + (line.has_sync() && std::abs(error) < wildest ? trust * error : 0);
        }
    }

    double microsecond_;
    double period_;
    double scatter_ = 0;
    double noise_ = 0;
    double jitter_ = 0;
    double delay_ = 0;
    detail::PerLine<double> values_;
    detail::PerLine<double> errors_;
    detail::PerLine<double> noises_;
};

} // namespace chromacomb
