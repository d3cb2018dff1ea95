#pragma once

#include <chromacomb/released/detail/local_mean.hpp>
#include <chromacomb/released/pulse.hpp>

namespace chromacomb {

/// Places the lines of a field on their sync pulses. It runs on through lost pulses, follows a jump in timing
/// within three lines, and averages away noise while it follows true jitter.
///
///     std::vector<RawLine> lines(spec.lines_per_field() + 1);
///     const int with_sync = lock.place(pulses, field_start, lines);
class LineLock {
public:
    /// `line_period` is in samples. The lock follows speeds within 3% of it.
    LineLock(const Spec& spec, double line_period)
        : samples_at_4fsc_(4 * spec.cycles_per_line.value()), first_period_(line_period), period_(line_period) {
        detail::require(line_period > 0, "the length of a line must be above 0");
    }

    /// The mean length of a line in the last field that had sync.
    [[nodiscard]] double period() const { return period_; }

    /// Sets each line's `pulse`, `start` and `step`, with the first near `start`. Returns how many have a pulse.
    int place(Pulses pulses, double start, std::span<RawLine> lines) {
        const double end = start + static_cast<double>(lines.size()) * period_;
        const std::optional<double> measured = line_period_of(pulses_between(pulses, start, end));
        if (measured && std::abs(*measured / first_period_ - 1) < speed_range) {
            period_ = *measured;
        }
        const int with_sync = follow(pulses, start, lines);
        steady(lines);
        for (std::size_t i = 0; i < lines.size(); ++i) {
            const double length = i + 1 < lines.size() ? lines[i + 1].start - lines[i].start : period_;
            lines[i].step = (std::abs(length - period_) < length_tolerance() ? length : period_) / samples_at_4fsc_;
        }
        return with_sync;
    }

private:
    static constexpr double speed_range = 0.03;
    /// Lines without a pulse, after which it looks along the whole line.
    static constexpr int patience = 2;

    /// About 3 µs.
    [[nodiscard]] double capture_range() const { return period_ / 21; }
    /// About 0.75 µs: by how much a line's length may differ from the mean, and still be true.
    [[nodiscard]] double length_tolerance() const { return capture_range() / 4; }
    /// About 0.15 µs: a larger step from line to line is kept sharp.
    [[nodiscard]] double smallest_jump() const { return capture_range() / 20; }

    int follow(Pulses pulses, double due, std::span<RawLine> lines) const {
        int with_sync = 0;
        int missed = 0;
        for (RawLine& line : lines) {
            line.pulse = pulse_near(pulses, due, capture_range());
            if (!line.pulse && missed >= patience) {
                line.pulse = start_of_new_run(pulses, due);
            }
            missed = line.pulse ? 0 : missed + 1;
            with_sync += line.pulse ? 1 : 0;
            line.start = line.pulse ? line.pulse->start : due;
            due = line.start + period_;
        }
        return with_sync;
    }

    /// A line pulse within half a line of `due` that has another one line after it.
    [[nodiscard]] std::optional<Pulse> start_of_new_run(Pulses pulses, double due) const {
        for (const Pulse& pulse : pulses_between(pulses, due - period_ / 2, due + period_ / 2)) {
            const std::optional<Pulse> next = pulse_near(pulses, pulse.start + period_, length_tolerance());
            if (pulse.kind == SyncPulse::line && next && next->kind == SyncPulse::line) {
                return pulse;
            }
        }
        return std::nullopt;
    }

    /// Moves each start towards the local mean, as far as noise explains their scatter. Jitter moves both edges of
    /// a pulse together and noise moves each alone, so the scatter of the widths measures the noise.
    void steady(std::span<RawLine> lines) {
        const double tolerance = smallest_jump();
        lateness_.resize(lines.size());
        errors_.resize(lines.size());
        for (std::size_t i = 0; i < lines.size(); ++i) {
            lateness_[i] = lines[i].start - lines[0].start - static_cast<double>(i) * period_;
        }
        detail::LineFit starts;
        detail::LineFit widths;
        for (std::size_t i = 0; i < lines.size(); ++i) {
            errors_[i] = lateness_[i] - detail::local_mean(lateness_, i, tolerance);
            const std::optional<Pulse>& pulse = lines[i].pulse;
            if (pulse && pulse->kind == SyncPulse::line && std::abs(errors_[i]) < tolerance) {
                starts.add(0, errors_[i]);
                widths.add(0, pulse->width);
            }
        }
        // Half of the widths' scatter is the leading edge's. The rest gives noise the benefit of the doubt.
        constexpr double share_of_widths = 0.7;
        const double noise = share_of_widths * widths.scatter();
        const double share_of_noise = starts.scatter() > noise ? noise / starts.scatter() : 1;
        for (std::size_t i = 0; i < lines.size(); ++i) {
            lines[i].start -= errors_[i] * (std::abs(errors_[i]) < tolerance ? share_of_noise : 1);
        }
    }

    double samples_at_4fsc_;
    double first_period_;
    double period_;
    std::vector<double> lateness_;
    std::vector<double> errors_;
};

} // namespace chromacomb
