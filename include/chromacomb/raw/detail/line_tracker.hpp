#pragma once

#include <chromacomb/sync/detail/sync_gate.hpp>

#include <utility>

namespace chromacomb::detail {

/// The line flywheel. It looks for each pulse about where it is due, and after a few misses anywhere. Without a pulse
/// it runs on.
class LineTracker {
public:
    /// Starts `lines_before` lines before `pulse`. It follows speeds within 3% of `period`.
    LineTracker(const Signal& signal, const FoundPulse& pulse, double period, int lines_before)
        : gate_(SyncGate::like(signal, pulse)), first_period_(period), period_(period),
          due_(pulse.edge - lines_before * period) {}

    [[nodiscard]] const Signal& signal() const { return gate_.signal; }
    [[nodiscard]] double period() const { return period_; }
    [[nodiscard]] double due() const { return due_; }

    /// `next` reads the samples before this time, and from up to a line before `due`.
    [[nodiscard]] double horizon() const {
        constexpr double last_probe = 29; // µs into the second half of the line, with the most skew.
        return due_ + (is_lost() ? (1 + confirmations) * period_ : period_ / 2 + last_probe * signal().per_microsecond);
    }

    SyncedLine next() {
        SyncedLine line;
        line.number = number_++;
        std::optional<FoundPulse> pulse = gate_.pulse_about(due_);
        if (!pulse && !is_lost()) {
            pulse = gate_.pulse_in_step(due_, echoed_tip_tolerance);
        }
        if (!pulse && is_lost()) {
            pulse = pulse_of_new_signal();
            line.is_new_signal = pulse.has_value();
        }
        line.is_new_signal = std::exchange(has_resumed_, false) || line.is_new_signal;
        line.pulse = pulse.value_or(FoundPulse{.edge = due_});
        if (pulse) {
            follow(*pulse, line.is_new_signal);
            line.pulse.kind = kind_of(*pulse);
        }
        missed_ = pulse ? 0 : std::min(missed_ + 1, patience);
        due_ = line.pulse.edge + period_;
        gate_.read_halves(line, period_, was_broad_ ? highest_broad : highest_first_broad);
        was_broad_ = line.is_broad[0] || line.is_broad[1];
        return line;
    }

    /// In place of `next`: a line of this length with no sync, whatever the signal holds.
    SyncedLine pass(double period) {
        SyncedLine line;
        line.number = number_++;
        line.pulse.edge = std::exchange(due_, due_ + period);
        return line;
    }

    /// Whether it can follow lines of this length.
    [[nodiscard]] bool can_follow(double period) const {
        return period >= fastest * first_period_ && period <= slowest * first_period_;
    }

    /// Whether its lines run on from `pulse`, which was a few lines ago.
    [[nodiscard]] bool is_in_step_with(const FoundPulse& pulse) const {
        return std::abs(std::remainder(due_ - pulse.edge, period_)) < signal().per_microsecond;
    }

    /// Goes on with the lines that run on from `pulse`, and keeps its count.
    void resume(const Signal& signal, const FoundPulse& pulse, double period) {
        gate_ = SyncGate::like(signal, pulse);
        period_ = period;
        due_ -= std::remainder(due_ - pulse.edge, period);
        missed_ = 0;
        has_resumed_ = true;
    }

private:
    // In lines.
    static constexpr int patience = 2;
    static constexpr int confirmations = 2;
    static constexpr double period_time_constant = 32;
    static constexpr double depth_time_constant = 16;

    /// The shortest and longest lines, as shares of the first.
    static constexpr double fastest = 0.97;
    static constexpr double slowest = 1.03;

    /// In shares of the depth. A 20% echo of white moves the tip by a half where the picture starts and ends.
    static constexpr double echoed_tip_tolerance = 0.7;
    /// Likewise, above the tip: blanking after such a pulse must not start a field sync, and tilt must not end one.
    static constexpr double highest_first_broad = 0.4;
    static constexpr double highest_broad = 0.5;

    [[nodiscard]] bool is_lost() const { return missed_ >= patience; }

    [[nodiscard]] std::optional<FoundPulse> pulse_of_new_signal() const {
        std::optional<FoundPulse> pulse = find_line_pulse(signal(), due_ - period_ / 2, due_ + period_ / 2);
        for (int later = 1; pulse && later <= confirmations; ++later) {
            if (!SyncGate{signal(), pulse->tip, pulse->depth()}.pulse_in_step(pulse->edge + later * period_)) {
                pulse.reset();
            }
        }
        return pulse;
    }

    /// An inverted echo can raise the end of a line pulse's tip far above its start, but not as far as the porch.
    [[nodiscard]] SyncPulse kind_of(const FoundPulse& pulse) const {
        constexpr std::array late_tip{2.8, 4.2}; // In microseconds, after an equalising pulse has ended.
        const bool is_still_low =
            pulse.kind == SyncPulse::equalising &&
            signal().mean(pulse.edge, late_tip[0], late_tip[1]) < pulse.back_porch - gate_.depth / 2;
        return is_still_low ? SyncPulse::line : pulse.kind;
    }

    void follow(const FoundPulse& pulse, bool is_new) {
        const double lateness = pulse.edge - due_;
        if (missed_ == 0 && std::abs(lateness) < signal().per_microsecond) {
            period_ =
                std::clamp(period_ + lateness / period_time_constant, fastest * first_period_, slowest * first_period_);
        }
        const double usual = gate_.depth;
        const double most_change = usual / 3;
        gate_ = SyncGate::like(signal(), pulse);
        if (!is_new) {
            gate_.depth = usual + std::clamp(gate_.depth - usual, -most_change, most_change) / depth_time_constant;
        }
    }

    SyncGate gate_;
    double first_period_;
    double period_;
    double due_;
    int missed_ = 0;
    bool was_broad_ = false;
    bool has_resumed_ = false;
    std::int64_t number_ = 0;
};

} // namespace chromacomb::detail
