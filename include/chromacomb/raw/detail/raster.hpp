#pragma once

#include <chromacomb/raw/detail/field_timer.hpp>
#include <chromacomb/raw/detail/line_tracker.hpp>

namespace chromacomb::detail {

/// The share of `lines`, after the first, that have a whole pulse, a `period` after the one before. Snow has pulses
/// too, but at any time, and the pulses of a signal that is upside down have no end.
inline double share_in_step(std::span<const SyncedLine> lines, double period, double microsecond) {
    double count = 0;
    for (std::size_t i = 1; i < lines.size(); ++i) {
        const FoundPulse& pulse = lines[i].pulse;
        constexpr double least_rise = 0.25; // Of the fall. An echo can take half.
        const bool is_whole = !lines[i].is_ordinary() || pulse.depth() > least_rise * (pulse.front_porch - pulse.tip);
        const bool is_on_time = std::abs(pulse.edge - lines[i - 1].pulse.edge - period) < microsecond;
        count += lines[i].has_sync() && is_whole && is_on_time ? 1 : 0;
    }
    return lines.size() > 1 ? count / static_cast<double>(lines.size() - 1) : 1;
}

/// With fewer of its lines in step, a field is not evidence of a signal.
inline constexpr double least_share_in_step = 0.5;

/// Lines and two field syncs, found in a stretch of signal.
struct Raster {
    LineTracker tracker;         ///< As it was before line 0, so that it can run through the stretch again.
    std::span<SyncedLine> lines; ///< From line 0 to the end of the stretch. They last until the next search.
    FieldSync first{};
    int interval = 0; ///< Half-lines from the first field sync to the second.

    /// The usual system with about this many lines.
    [[nodiscard]] const Spec& spec() const {
        return interval > (Pal::spec.lines_per_frame + Ntsc::spec.lines_per_frame) / 2 ? Pal::spec : Ntsc::spec;
    }

    [[nodiscard]] double polarity() const { return tracker.signal().polarity; }
    [[nodiscard]] FieldTimer timer() const { return {spec(), first, interval}; }

    /// The lines of the field between the two.
    [[nodiscard]] FieldLines field() const {
        return FieldLines(
            lines.subspan(static_cast<std::size_t>(timer().expected().line), static_cast<std::size_t>(interval / 2)));
    }

    /// In samples.
    [[nodiscard]] double period() const {
        const FieldLines held = field();
        return (held.data()[held.count()].pulse.edge - held[0].pulse.edge) / held.count();
    }
    [[nodiscard]] double field_length() const { return period() * interval / 2; }

    /// As `share_in_step`, in the field.
    [[nodiscard]] double steadiness() const { return steadiness_of(first.first / 2, interval / 2); }

    /// Whether snow, a tracking bar or a picture upside down could not have given it. A broadcast's exact pattern
    /// hardly arises by chance. Any other must have steady lines throughout, and on both sides of each field sync.
    [[nodiscard]] bool is_convincing() const {
        constexpr double most_lines = 0.9;
        constexpr double most_neighbours = 0.7; // A head switch puts one or two out of step.
        constexpr int neighbours = 8;
        const int broad_pulses = spec().lines_per_frame == 625 ? 5 : 6;
        if (interval == spec().lines_per_frame && first.length == broad_pulses) {
            return steadiness() > least_share_in_step;
        }
        const auto stands_clear = [&](std::int64_t half_line) {
            return steadiness_of(half_line / 2 - neighbours, neighbours) > most_neighbours &&
                   steadiness_of((half_line + first.length) / 2 + 1, neighbours) > most_neighbours;
        };
        return steadiness() > most_lines && stands_clear(first.first) && stands_clear(first.first + interval);
    }

private:
    /// Lines before the signal's start, or past the stretch, do not count.
    [[nodiscard]] double steadiness_of(std::int64_t from, int count) const {
        const auto line_at = [&](std::int64_t number) {
            return lines.begin() + std::clamp<std::int64_t>(number, 0, std::ssize(lines));
        };
        const auto is_in_signal = [](const SyncedLine& line) { return line.pulse.edge > 0; };
        const auto end = line_at(from + count);
        return share_in_step({std::find_if(line_at(from), end, is_in_signal), end}, tracker.period(),
                             tracker.signal().per_microsecond);
    }
};

} // namespace chromacomb::detail
