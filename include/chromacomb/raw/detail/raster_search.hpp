#pragma once

#include <chromacomb/raw/detail/raster.hpp>

#include <vector>

namespace chromacomb::detail {

/// Looks for a raster of either polarity. It allocates nothing once it is made.
class RasterSearch {
public:
    /// How many lines before the stretch are tracked too, in case it starts within a field sync.
    static constexpr int lead_lines = 7;
    /// In microseconds: the shortest and longest lines that are found, and so the error in rate that can be reported.
    static constexpr double shortest_line = 50;
    static constexpr double longest_line = 80;

    /// For stretches of up to so many microseconds.
    explicit RasterSearch(double longest_stretch) {
        // A tracker that is lost can find its next pulse half a line early.
        const auto most_lines =
            static_cast<std::size_t>(2 * (longest_stretch / shortest_line + lead_lines + spare_lines));
        upright_lines_.reserve(most_lines);
        inverted_lines_.reserve(most_lines);
        syncs_.reserve(most_lines / 2);
    }

    /// Whether any stretch so far has had lines.
    [[nodiscard]] bool has_seen_lines() const { return has_seen_lines_; }

    /// Reads from `lead_lines + 3` lines before `from`, up to `to`. It gives a raster that is convincing, or that
    /// search after search has found, or any if this `is_last`.
    std::optional<Raster> search(Signal signal, double from, double to, bool is_last = false) {
        signal.polarity = 1;
        const std::optional<Raster> upright = search_one_way(signal, from, to, upright_lines_);
        signal.polarity = -1;
        const std::optional<Raster> inverted = search_one_way(signal, from, to, inverted_lines_);
        // A pattern in the picture can pass for sync upside down, but it is missing between fields.
        const auto merit = [](const Raster& raster) { return std::pair(raster.is_convincing(), raster.steadiness()); };
        const std::optional<Raster>& best =
            inverted && (!upright || merit(*inverted) > merit(*upright)) ? inverted : upright;
        if (!best || !(best->is_convincing() || is_last || has_persisted(*best))) {
            return std::nullopt;
        }
        sightings_ = 0;
        return best;
    }

private:
    /// A trial tracks so many lines, which is over twice those of a field sync, and passes if few are irregular.
    static constexpr int trial_lines = 48;
    static constexpr int too_many_irregular = trial_lines / 4;
    /// For finding its first pulse, and for the tracker's reach past its last.
    static constexpr int spare_lines = 8;

    /// Two searches in a row can see the same two field syncs, so this is at least four fields.
    static constexpr int enough_sightings = 8;

    /// A weak signal gives the same doubtful raster each time, and chance gives one after another.
    bool has_persisted(const Raster& raster) {
        const std::pair kind(raster.interval, raster.polarity());
        sighted_ = sightings_ == 0 ? kind : sighted_;
        sightings_ += kind == sighted_ ? 1 : -1;
        return sightings_ >= enough_sightings;
    }

    std::optional<Raster> search_one_way(const Signal& signal, double from, double to, std::vector<SyncedLine>& lines) {
        const double trial_length = (trial_lines + spare_lines) * longest_line * signal.per_microsecond;
        for (int trial = 0; from + (trial + 2) * trial_length / 2 < to; ++trial) {
            const double start = from + trial * trial_length / 2;
            if (const std::optional<LineTracker> tracker = lines_at(signal, start, from, start + trial_length)) {
                has_seen_lines_ = true;
                return fields_of(*tracker, to, lines);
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

    /// The first convincing pair of field syncs, or else the first pair.
    std::optional<Raster> fields_of(const LineTracker& start, double to, std::vector<SyncedLine>& lines) {
        lines.clear();
        syncs_.clear();
        FieldSyncDetector detector;
        for (LineTracker tracker = start; tracker.horizon() < to && lines.size() < lines.capacity();) {
            lines.push_back(tracker.next());
            if (const std::optional<FieldSync> sync = detector.next(lines.back())) {
                syncs_.push_back(*sync);
            }
        }
        std::optional<Raster> doubtful;
        for (auto later = syncs_.begin(); later != syncs_.end(); ++later) {
            for (auto earlier = syncs_.begin(); earlier != later; ++earlier) {
                if (Raster raster{start, lines}; pair_up(*earlier, *later, raster)) {
                    if (raster.is_convincing()) {
                        return raster;
                    }
                    doubtful = doubtful.value_or(raster);
                }
            }
        }
        return doubtful;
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

    std::vector<SyncedLine> upright_lines_;
    std::vector<SyncedLine> inverted_lines_;
    std::vector<FieldSync> syncs_;
    bool has_seen_lines_ = false;
    std::pair<int, double> sighted_; ///< A doubtful raster's interval and polarity.
    int sightings_ = 0;              ///< Of that, less those of others.
};

} // namespace chromacomb::detail
