#pragma once

#include <chromacomb/signal/statistics.hpp>
#include <chromacomb/sync/detail/per_line.hpp>
#include <chromacomb/sync/steady_level.hpp>

namespace chromacomb {

/// Finds the depth of sync, and each line's blanking level.
///
/// The tips of sync follow hum and AC coupling whatever has become of the porches. The depth comes from whichever
/// porch agrees with the blanking between the equalising pulses, which nothing else disturbs. `Receiver` runs it
/// on a raw signal, and `SyncMeter` on a stored field.
class Clamp {
public:
    [[nodiscard]] double depth() const { return depth_.value(); }

    /// Clamps a whole field, and learns from it. `ripple` is the noise in half a microsecond, as a share of the depth.
    void measure(FieldLines lines, double ripple) {
        detail::require_lines(lines, lines.all());
        const auto back = median_height(
            lines, [](const SyncedLine& line) { return line.is_ordinary() ? line.pulse.back_porch : unmeasured; });
        const auto front = median_height(
            lines, [](const SyncedLine& line) { return line.is_ordinary() ? line.pulse.front_porch : unmeasured; });
        if (back && front) {
            const double truth = true_depth(lines, *back, *front);
            const bool prefers_back = std::abs(*back - *front) < tolerance * truth ||
                                      std::abs(*back - truth) < std::max(std::abs(*front - truth), tolerance * truth);
            const double porch = prefers_back ? *back : *front;
            // The truth rests on a few lines, so it overrules both porches only by more than its noise.
            const bool is_true = std::abs(porch - truth) < (tolerance + 2 * ripple) * truth;
            has_true_back_porch_ = prefers_back && is_true;
            depth_.update(is_true ? porch : truth);
        }
        place(lines, lines.all());
    }

    /// Clamps some lines by what earlier fields taught.
    void place(FieldLines lines, Interval wanted) {
        detail::require_lines(lines, wanted);
        for (int line = std::max(wanted.begin - trend_influence, 0); line < lines.count(); ++line) {
            values_[line] = blanking_on(lines[line]);
        }
        for (int line = wanted.begin; line < wanted.end; ++line) {
            if (const auto level = trend_at(values_.of(lines.all()), line, smallest_step * tolerance * depth())) {
                last_ = level->value + level->slope / 2;
            }
            lines[line].blanking = last_;
        }
    }

private:
    /// Levels that differ by less than this share of the depth agree.
    static constexpr double tolerance = 0.07;
    /// In tolerances: a change between lines that is a step, and an error at which one line's porch is spoilt.
    static constexpr double smallest_step = 2;
    static constexpr double spoilt_porch = 1.5;
    /// The fewest lines whose median outvotes a dropout.
    static constexpr int fewest_lines = 3;
    /// No source starts its picture within so many lines of a field's start.
    static constexpr std::size_t blank_lines = 12;

    /// The median height above the tip of `level_of(line)`, if some lines have one.
    template <class LevelOf>
    std::optional<double> median_height(FieldLines lines, LevelOf level_of) {
        int count = 0;
        for (const SyncedLine& line : lines) {
            if (const double height = level_of(line) - line.pulse.tip; height > 0) {
                values_[count++] = height;
            }
        }
        return count >= fewest_lines ? std::optional(median_of(values_.of({0, count}))) : std::nullopt;
    }

    double true_depth(FieldLines lines, double back, double front) {
        const auto between_pulses = median_height(lines, [](const SyncedLine& line) {
            return line.pulse.kind == SyncPulse::equalising ? line.halves[0] : unmeasured;
        });
        if (between_pulses) {
            return *between_pulses;
        }
        // A console has no equalising pulses. Its first lines are blank, or at worst black, so they only get a vote.
        const FieldLines first(lines.first(std::min<std::size_t>(lines.size(), blank_lines)));
        const auto blank = median_height(
            first, [](const SyncedLine& line) { return line.is_ordinary() ? line.halves[0] : unmeasured; });
        return median_of(std::array{back, front, blank.value_or(back)});
    }

    [[nodiscard]] double blanking_on(const SyncedLine& line) const {
        if (!line.has_sync()) {
            return unmeasured;
        }
        const double by_tip = line.pulse.tip + depth();
        const bool has_porch = has_true_back_porch_ && line.is_ordinary() &&
                               std::abs(line.pulse.back_porch - by_tip) < spoilt_porch * tolerance * depth();
        return has_porch ? (by_tip + line.pulse.back_porch) / 2 : by_tip;
    }

    SteadyLevel depth_;
    bool has_true_back_porch_ = true;
    double last_ = 0;
    detail::PerLine<double> values_;
};

} // namespace chromacomb
