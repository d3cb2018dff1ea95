#pragma once

#include <chromacomb/raw/detail/field_timer.hpp>
#include <chromacomb/raw/detail/line_tracker.hpp>

namespace chromacomb::detail {

/// Lines and two field syncs, found in a stretch of signal.
struct Raster {
    LineTracker tracker; ///< As it was before line 0, so that it can run through the stretch again.
    FieldSync first;
    int interval = 0;              ///< Half-lines from the first field sync to the second.
    std::vector<SyncedLine> lines; ///< From line 0.

    /// The usual system with about this many lines.
    [[nodiscard]] const Spec& spec() const {
        return interval > (Pal::spec.lines_per_frame + Ntsc::spec.lines_per_frame) / 2 ? Pal::spec : Ntsc::spec;
    }

    [[nodiscard]] FieldTimer timer() const { return {spec(), first, interval}; }

    /// The lines of the field between the two.
    [[nodiscard]] FieldLines field() {
        return FieldLines(std::span(lines).subspan(static_cast<std::size_t>(timer().expected().line),
                                                   static_cast<std::size_t>(interval / 2)));
    }

    /// In samples.
    [[nodiscard]] double field_length() {
        const FieldLines held = field();
        return (held.data()[held.count()].pulse.edge - held[0].pulse.edge) * interval / 2 / held.count();
    }
};

/// Looks for a raster of either polarity.
class RasterSearch {
public:
    /// How many lines before the stretch are tracked too, in case it starts within a field sync.
    static constexpr int lead_lines = 7;
    /// In microseconds: the shortest and longest lines that are found, and so the error in rate that can be reported.
    static constexpr double shortest_line = 50;
    static constexpr double longest_line = 80;

    /// Whether any stretch so far has had lines.
    [[nodiscard]] bool has_seen_lines() const { return has_seen_lines_; }

    /// Reads from `lead_lines + 3` lines before `from`, up to `to`.
    std::optional<Raster> search(Signal signal, double from, double to) {
        signal.polarity = 1;
        std::optional<Raster> upright = search_one_way(signal, from, to);
        signal.polarity = -1;
        std::optional<Raster> inverted = search_one_way(signal, from, to);
        // A pattern in the picture can pass for sync upside down, but it is missing between fields.
        return inverted && (!upright || share_with_sync(*inverted) > share_with_sync(*upright)) ? inverted : upright;
    }

private:
    /// A trial tracks so many lines, which is over twice those of a field sync, and passes if few are irregular.
    static constexpr int trial_lines = 48;
    static constexpr int too_many_irregular = trial_lines / 4;
    /// For finding its first pulse, and for the tracker's reach past its last.
    static constexpr int spare_lines = 8;

    static double share_with_sync(Raster& raster) {
        const FieldLines lines = raster.field();
        const auto count = std::count_if(lines.begin(), lines.end(), [](const auto& line) { return line.has_sync(); });
        return static_cast<double>(count) / lines.count();
    }

    std::optional<Raster> search_one_way(const Signal& signal, double from, double to) {
        const double trial_length = (trial_lines + spare_lines) * longest_line * signal.per_microsecond;
        for (int trial = 0; from + (trial + 2) * trial_length / 2 < to; ++trial) {
            const double start = from + trial * trial_length / 2;
            if (const std::optional<LineTracker> tracker = lines_at(signal, start, from, start + trial_length)) {
                has_seen_lines_ = true;
                return fields_of(*tracker, to);
            }
        }
        return std::nullopt;
    }

    /// If a run of regular lines begins near `start`, a tracker for them that begins before `from`.
    static std::optional<LineTracker> lines_at(const Signal& signal, double start, double from, double to) {
        const double microsecond = signal.per_microsecond;
        const std::optional<FoundPulse> first = find_line_pulse(signal, start, start + longest_line * microsecond);
        if (!first) {
            return std::nullopt;
        }
        const std::optional<FoundPulse> second = find_line_pulse(signal, first->edge + shortest_line * microsecond,
                                                                 first->edge + longest_line * microsecond);
        if (!second) {
            return std::nullopt;
        }
        LineTracker trial(signal, *first, second->edge - first->edge, 0);
        double total = 0;
        int regular = 0;
        for (int count = 0; count < trial_lines && count - regular < too_many_irregular && trial.horizon() < to;
             ++count) {
            const double previous = trial.due() - trial.period();
            const SyncedLine line = trial.next();
            if (line.is_ordinary() && std::abs(line.pulse.edge - previous - trial.period()) < microsecond) {
                total += line.pulse.edge - previous;
                ++regular;
            }
        }
        if (regular <= trial_lines - too_many_irregular) {
            return std::nullopt;
        }
        const double period = total / regular;
        return LineTracker(signal, *first, period, static_cast<int>((first->edge - from) / period) + lead_lines);
    }

    static std::optional<Raster> fields_of(const LineTracker& start, double to) {
        Raster raster{start, {}, 0, {}};
        FieldSyncDetector detector;
        std::vector<FieldSync> syncs;
        for (LineTracker tracker = start; tracker.horizon() < to;) {
            raster.lines.push_back(tracker.next());
            const std::optional<FieldSync> sync = detector.next(raster.lines.back());
            if (!sync) {
                continue;
            }
            for (const FieldSync& earlier : syncs) {
                if (pair_up(earlier, *sync, raster)) {
                    return raster;
                }
            }
            syncs.push_back(*sync);
        }
        return std::nullopt;
    }

    /// Completes `raster` if two field syncs are alike and a field apart. The signal's start may cut the first short.
    static bool pair_up(const FieldSync& earlier, const FieldSync& later, Raster& raster) {
        const bool is_cut =
            earlier.length < later.length &&
            raster.lines[static_cast<std::size_t>(earlier.first / 2)].pulse.edge < raster.tracker.period();
        raster.first = {earlier.first + earlier.length - later.length, later.length, later.edges};
        raster.interval = static_cast<int>(later.first - raster.first.first);
        constexpr int most_difference = 25; // Half-lines: 12 lines, and the half that interlace adds.
        return (earlier.length == later.length || is_cut) && raster.timer().expected().line >= 0 &&
               raster.first.first >= 0 && std::abs(raster.interval - raster.spec().lines_per_frame) <= most_difference;
    }

    bool has_seen_lines_ = false;
};

} // namespace chromacomb::detail
