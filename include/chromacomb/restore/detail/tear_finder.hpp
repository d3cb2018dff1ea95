#pragma once

#include <chromacomb/restore/detail/side_borders.hpp>

namespace chromacomb::restore::detail {

/// Finds the lines of one field that are a sample or more out of place. Sync or the side borders say how far, and a
/// run of lines is moved only if the picture bears that out.
class TearFinder {
public:
    /// It adds what it finds to `moves`.
    TearFinder(LineSketcher& sketcher, const Field& field, LineMoves& moves, double blanking)
        : sketcher_(sketcher), field_(field), moves_(moves), rows_(sketcher.rows_of(field)), blanking_(blanking) {}

    /// `ends` are those of the sync pulses.
    void follow_sync(const Ruler& ends) {
        follow(ends, least_sync_offset, true,
               [&](const Ruler& ruler, Interval run) { return borders_allow(ruler, run); });
    }

    void follow_borders() {
        follow(Ruler(borders().both), least_border_offset, false, [](const Ruler&, Interval) { return true; });
        // New blanking hides the border that moved outwards.
        for (const auto side : {&SideBorders::left, &SideBorders::right}) {
            const Ruler ruler = borders().*side;
            for (const Interval run : ruler.runs_past(2 * least_border_offset)) {
                follow_one_border(ruler, run);
            }
        }
    }

private:
    /// In samples. Smaller offsets are left to `JitterMeter`, since the picture's levels move these edges as far.
    static constexpr double least_sync_offset = 0.75;
    static constexpr double least_border_offset = 2;
    /// Likewise for the scatter at which every line may be out of place. Detail makes borders ragged too.
    static constexpr double least_sync_scatter = 0.25;
    static constexpr double least_border_scatter = 0.6;
    /// The most pairs of lines that judge a run.
    static constexpr int most_pairs = 16;

    /// A way to move a run of lines.
    struct Trial {
        const Ruler& ruler;
        Interval run;
        bool moves_sync = false;
        /// A corrector that misjudges one pulse stretches the lines on both sides of it.
        bool is_stretched = false;

        [[nodiscard]] double offset(int row) const {
            return run.contains(row) && !std::isnan(ruler[row]) ? ruler[row] : 0;
        }
        [[nodiscard]] double step_to(int row) const { return std::abs(offset(row) - offset(row - 1)); }
    };

    const SideBorders& borders() {
        if (!borders_) {
            borders_.emplace(sketcher_, field_, moves_, blanking_);
        }
        return *borders_;
    }

    [[nodiscard]] LineMove move_of(const Trial& trial, int row) const {
        LineMove move = moves_[row];
        const bool is_measured = !std::isnan(trial.ruler[row] + trial.ruler[row + 1]);
        const double rise = trial.is_stretched && is_measured ? trial.offset(row + 1) - trial.offset(row) : 0;
        const double slope = rise / sketcher_.format().width;
        move.shift += trial.offset(row) - slope * sketcher_.format().burst.begin;
        move.slope += slope;
        move.moves_sync = move.moves_sync || (trial.moves_sync && !move.is_still());
        return move;
    }

    void accept(const Trial& trial) {
        for (int row = std::max(trial.run.begin - 1, 0); row < trial.run.end; ++row) {
            moves_[row] = move_of(trial, row);
        }
        borders_.reset();
    }

    /// How many bits a block the trial saves between a row and the one above.
    double gain_at(const Trial& trial, int row, int skipped_blocks = 0) {
        const auto mismatch = [&](const LineMove& upper, const LineMove& lower) {
            sketcher_.sketch(field_, row - 1, upper, upper_);
            sketcher_.sketch(field_, row, lower, lower_);
            return sketcher_.mismatch(upper_, lower_, skipped_blocks);
        };
        return mismatch(moves_[row - 1], moves_[row]) - mismatch(move_of(trial, row - 1), move_of(trial, row));
    }

    /// The gain at some rows, over the most that chance gives. It has the trial take the better of its two forms.
    double support(Trial& trial, std::span<const int> rows) {
        constexpr double chance_bits = 1.5; // Three deviations of one block's gain where there is nothing to match.
        const auto gain = [&](bool is_stretched) {
            trial.is_stretched = is_stretched;
            double sum = 0;
            for (const int row : rows) {
                sum += gain_at(trial, row);
            }
            return sum * std::sqrt(sketcher_.blocks() / static_cast<double>(rows.size())) / chance_bits;
        };
        const double rigid = gain(false);
        const double stretched = trial.moves_sync ? gain(true) : rigid;
        // Where the two can hardly be told apart, every field takes the same.
        trial.is_stretched = stretched > rigid + 0.5;
        return trial.is_stretched ? stretched : rigid;
    }

    /// The rows in and beside a run where the trial changes most.
    [[nodiscard]] std::vector<int> telling_rows(const Trial& trial) const {
        std::vector<int> rows;
        for (int row = std::max(trial.run.begin - 1, rows_.begin + 1); row <= std::min(trial.run.end, rows_.end - 1);
             ++row) {
            rows.push_back(row);
        }
        std::stable_sort(rows.begin(), rows.end(), [&](int a, int b) { return trial.step_to(a) > trial.step_to(b); });
        // Small steps beside a tear would only add their noise. The row above it can be stretched.
        const double least = rows.empty() ? 0 : trial.step_to(rows.front()) / 4;
        std::erase_if(rows, [&](int row) { return std::max(trial.step_to(row), trial.step_to(row + 1)) < least; });
        rows.resize(std::min<std::size_t>(rows.size(), most_pairs));
        return rows;
    }

    template <class AllowsBend>
    void follow(Ruler ruler, double least, bool moves_sync, AllowsBend allows_bend) {

        if (ruler.scatter() > (moves_sync ? least_sync_scatter : least_border_scatter)) {
            std::array<int, most_pairs> rows{};
            for (int k = 0; int& row : rows) {
                row = rows_.begin + ++k * rows_.size() / (most_pairs + 1);
            }
            if (Trial all{ruler, {0, sketcher_.format().height}, moves_sync}; support(all, rows) > 1) {
                accept(all);
                return;
            }
            ruler.smooth();
        } else if (const std::vector<Interval> runs = ruler.runs_past(least);
                   !runs.empty() && is_bend({ruler, runs.front()})) {
            // A bend's tail is lost in the scatter, and reaches far enough down to bias the usual reading.
            ruler.centre_on({std::min(2 * runs.front().end, (rows_.begin + 2 * rows_.end) / 3), rows_.end});
            ruler.smooth(least_border_offset);
        }
        for (const Interval run : ruler.runs_past(least)) {
            Trial trial{ruler, run, moves_sync};
            const std::vector<int> rows = telling_rows(trial);
            // From one line to the next a bend looks like any slanted edge, so there the picture need only not object.
            if (!rows.empty() && (support(trial, rows) > 1 || (is_bend(trial) && allows_bend(ruler, run)))) {
                accept(trial);
            }
        }
    }

    /// Whether the run is long, and meets the lines beside it without a step.
    [[nodiscard]] bool is_bend(const Trial& trial) const {
        constexpr int fewest_rows = 12;
        double largest = 0;
        double steepest = 0;
        const Interval rows{std::max(trial.run.begin, rows_.begin + 1), std::min(trial.run.end + 1, rows_.end)};
        for (int row = rows.begin; row < rows.end; ++row) {
            largest = std::max(largest, std::abs(trial.offset(row)));
            steepest = std::max(steepest, trial.step_to(row));
        }
        return rows.size() > fewest_rows && largest > least_border_offset && steepest < largest / 3;
    }

    /// Whether the side borders are nearer to a bend than to upright, or too dark to say.
    bool borders_allow(const Ruler& ruler, Interval run) {
        double votes = 0;
        for (const Ruler* side : {&borders().left, &borders().right}) {
            for (int row = run.begin; row < run.end; ++row) {
                const double vote = std::abs((*side)[row]) - std::abs((*side)[row] - ruler[row]);
                votes += std::isnan(vote) ? 0 : vote;
            }
        }
        return votes >= 0;
    }

    /// Dark picture moves one border too, so the run must be of one offset, and match far better at both its ends.
    void follow_one_border(const Ruler& ruler, Interval run) {
        constexpr double least_gain = 0.6; // Bits a block.
        constexpr int border_blocks = 2;
        for (; run.size() > 0 && std::abs(ruler[run.begin]) < least_border_offset; ++run.begin) {
        }
        for (; run.size() > 0 && std::abs(ruler[run.end - 1]) < least_border_offset; --run.end) {
        }
        const Trial trial{ruler, run};
        for (int row = run.begin; row < run.end; ++row) {
            if (std::abs(ruler[row] - ruler[run.begin]) > least_border_offset) {
                return;
            }
        }
        const auto gains = [&](int row) { return gain_at(trial, row, border_blocks) > least_gain; };
        if (run.begin > rows_.begin && gains(run.begin) && (run.end >= rows_.end - 1 || gains(run.end))) {
            accept(trial);
        }
    }

    LineSketcher& sketcher_;
    const Field& field_;
    LineMoves& moves_;
    Interval rows_;
    double blanking_;
    std::optional<SideBorders> borders_;
    Sketch upper_;
    Sketch lower_;
};

} // namespace chromacomb::restore::detail
