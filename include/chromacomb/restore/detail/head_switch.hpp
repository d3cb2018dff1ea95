#pragma once

#include <chromacomb/restore/detail/line_sketcher.hpp>
#include <chromacomb/restore/detail/ruler.hpp>
#include <chromacomb/sync/found_pulse.hpp>

namespace chromacomb::restore::detail {

/// Finds what the switch between a deck's heads did to the last lines of a field.
///
/// Time jumps partway along one line. A corrector then fits that line between its two sync pulses, so it drifts out of
/// place from the first, jumps, and drifts back into place at the second. Its level, and the next line's, can be wrong.
class HeadSwitchFinder {
public:
    explicit HeadSwitchFinder(const VideoFormat& format)
        : most_skew_(static_cast<int>(most_skew_seconds * format.spec().sample_rate())), sketches_(zone + context),
          costs_(static_cast<std::size_t>(2 * most_skew_ + 1)) {}

    /// Changes `moves` for the lines that can be put back, and returns what cannot be. `pulses` may be empty, and
    /// `ends` are theirs.
    std::vector<Dropout> find(LineSketcher& sketcher, const Field& field, std::span<const FoundPulse> pulses,
                              const Ruler& ends, LineMoves& moves) {
        const int end = sketcher.rows_of(field).end;
        const double usual = sketch_foot(sketcher, field, pulses, moves);

        std::vector<Dropout> lost;
        for (int row = end - zone, above = row - 1; row < end; ++row) {
            const double sync_error =
                ends[row] - (moves[row].moves_sync ? moves[row].at(sketcher.format().burst.begin) : 0);
            const bool is_marked =
                moves[row].lift != 0 || (!ends.empty() && !(std::abs(sync_error) < ends.limit(least_sync_error)));
            // A stretch moves the end of sync too, and the line may have been moved by that alone.
            const bool is_suspect = is_marked || std::abs(ends[row]) > ends.limit(least_sync_error);
            const Sketch& below = best_below(sketcher, row, end, sketch_of(above));
            const auto excess = [&] {
                return std::min(sketcher.mismatch(sketch_of(row), sketch_of(above)),
                                sketcher.mismatch(sketch_of(row), below)) -
                       usual;
            };
            std::optional<Dropout> jump;
            // The last line can be half a line, and has none below it.
            if (is_suspect || (row + 1 < end && excess() > odd_excess)) {
                reference_.blend(sketch_of(above), below);
                if (const auto skew =
                        fit_skew(sketcher, field, row, moves[row].lift, is_suspect ? marked_gain : unmarked_gain)) {
                    sketcher.sketch(field, row, *skew, sketch_of(row));
                    if (is_suspect || excess() < odd_excess / 2) {
                        moves[row] = *skew;
                        jump = Dropout{row, about_jump(*skew, sketcher.format().width)};
                    }
                    sketcher.sketch(field, row, moves[row], sketch_of(row));
                }
            }
            if (is_marked && excess() > hopeless_excess) {
                lost.push_back({row, LineMover::picture_columns(sketcher.format())});
                continue;
            }
            if (jump) {
                lost.push_back(*jump);
            }
            above = row;
        }
        return lost;
    }

private:
    /// The last lines of the picture, where decks switch, and the lines above them that show what is usual.
    static constexpr int zone = 12;
    static constexpr int context = 4;
    static constexpr double most_skew_seconds = 4e-6;
    /// In samples. A line that is stretched by 1% has the end of its sync so far out.
    static constexpr double least_sync_error = 0.7;
    /// In bits a block, over the usual mismatch between lines: a line that is worth a search, and one that is lost.
    static constexpr double odd_excess = 0.5;
    static constexpr double hopeless_excess = 1;
    /// In bits a block: what a skew must save on a line whose blanking marks it as damaged, and on any other.
    static constexpr double marked_gain = 0.25;
    static constexpr double unmarked_gain = 0.8;

    Sketch& sketch_of(int row) { return sketches_[static_cast<std::size_t>(row - first_)]; }

    /// Levels and sketches the last lines, and returns the usual mismatch between them.
    double sketch_foot(LineSketcher& sketcher, const Field& field, std::span<const FoundPulse> pulses,
                       LineMoves& moves) {
        const int end = sketcher.rows_of(field).end;
        first_ = end - zone - context;
        const Ruler tips = levels_of(pulses, &FoundPulse::tip, end);
        const Ruler porches = levels_of(pulses, &FoundPulse::back_porch, end);
        std::vector<double> mismatches;
        for (int row = first_; row < end; ++row) {
            sketcher.sketch(field, row, moves[row], sketch_of(row));
            if (row >= end - zone) {
                moves[row].lift = lift_of(sketcher, row, tips, porches);
                sketcher.sketch(field, row, moves[row], sketch_of(row));
            }
            if (row > first_) {
                mismatches.push_back(sketcher.mismatch(sketch_of(row - 1), sketch_of(row)));
            }
        }
        return median_of(mismatches);
    }

    static Ruler levels_of(std::span<const FoundPulse> pulses, double FoundPulse::*level, int end) {
        constexpr int rows = 32; // Few enough that hum and tilt are level.
        std::vector<double> levels;
        for (const FoundPulse& pulse : pulses) {
            levels.push_back(std::isnan(pulse.end) ? unmeasured : pulse.*level);
        }
        return levels.empty() ? Ruler() : Ruler(std::move(levels), {end - rows, end});
    }

    /// In codes: what two of the sync tip, the back porch and the picture agree on, if that is beyond noise.
    int lift_of(const LineSketcher& sketcher, int row, const Ruler& tips, const Ruler& porches) {
        constexpr double least_share = 0.02; // Of black to white.
        const double limit = porches.limit(least_share * sketcher.format().levels.range());
        if (!(std::abs(tips[row]) > limit || std::abs(porches[row]) > limit)) {
            return 0;
        }
        std::vector<float> rises(static_cast<std::size_t>(sketcher.columns().size() / 2));
        kernel::subtract(sketch_of(row).data(), sketch_of(row - 1).data(), std::span(rises));
        const double lift =
            median_of(std::array{tips[row], porches[row], double{median_of(rises) / sketcher.level_of(1)}});
        return std::abs(lift) > limit ? static_cast<int>(lift) : 0;
    }

    /// The next line may be damaged too, so it is whichever of the next two is more like the one `above`.
    const Sketch& best_below(const LineSketcher& sketcher, int row, int end, const Sketch& above) {
        if (row + 2 >= end) {
            return row + 1 < end ? sketch_of(row + 1) : above;
        }
        const bool is_next =
            sketcher.mismatch(above, sketch_of(row + 1)) <= sketcher.mismatch(above, sketch_of(row + 2));
        return sketch_of(is_next ? row + 1 : row + 2);
    }

    /// The skew that makes a row most like `reference_`, if it gains enough.
    std::optional<LineMove> fit_skew(LineSketcher& sketcher, const Field& field, int row, int lift, double least_gain) {
        measure_costs(sketcher, field, row, lift);
        Fit best{HUGE_VAL, {}};
        const auto try_skew = [&](double skew) {
            // A corrector that only starts each line on time leaves no stretch.
            for (const double slope : {-skew / sketcher.format().width, 0.0}) {
                try_jumps(sketcher, {.slope = slope, .jump = skew, .lift = lift}, best);
            }
        };
        constexpr int step = 3;
        for (int skew = -most_skew_; skew <= most_skew_; skew += step) {
            try_skew(skew);
        }
        const double rough = best.move.jump;
        for (int half = 1 - 2 * step; half < 2 * step; ++half) {
            try_skew(rough + half / 2.0);
        }
        const bool is_in_range = std::abs(best.move.jump) < most_skew_ - step;
        const double gain = sketcher.mismatch(sketch_of(row), reference_) - best.cost;
        return is_in_range && gain > least_gain ? std::optional(best.move) : std::nullopt;
    }

    /// The samples that the jump lost or repeated, wherever in its blocks it lies.
    static Interval about_jump(const LineMove& move, int width) {
        const int doubt = 3 * LineSketcher::block_columns / 4 + static_cast<int>(std::abs(move.jump)) / 2;
        return {std::max(move.jump_at - doubt, 0), std::min(move.jump_at + doubt, width)};
    }

    /// Each block's mismatch at every whole shift.
    void measure_costs(LineSketcher& sketcher, const Field& field, int row, int lift) {
        for (const int odd : {0, 1}) {
            sketcher.sketch(field, row, {.lift = lift}, stored_, odd);
            sketcher.extend(stored_, Sketch::margin);
            for (int shift = -most_skew_ + (most_skew_ + odd) % 2; shift <= most_skew_; shift += 2) {
                costs_.begin()[shift + most_skew_] = kernel::block_mismatch(
                    stored_.data() + (shift - odd) / 2, reference_.data(), static_cast<std::size_t>(sketcher.blocks()));
            }
        }
    }

    [[nodiscard]] double cost_at(int block, double shift) const {
        const double place = std::clamp(shift + most_skew_, 0.0, 2.0 * most_skew_ - 0.5);
        const auto lower = static_cast<std::size_t>(place);
        const auto column = static_cast<std::size_t>(block);
        const double cost = costs_[lower][column];
        return cost + (costs_[lower + 1][column] - cost) * (place - static_cast<double>(lower));
    }

    struct Fit {
        double cost; ///< In bits a block.
        LineMove move;
    };

    /// Tries `move` with its jump before each block, and after the last.
    void try_jumps(const LineSketcher& sketcher, LineMove move, Fit& best) const {
        double all_after = 0;
        double change = 0;
        double least_change = 0;
        move.jump_at = sketcher.columns().begin;
        for (int block = 0; block < sketcher.blocks(); ++block) {
            const double before = move.slope * sketcher.middle_of(block);
            const double after = cost_at(block, before + move.jump);
            all_after += after;
            change += cost_at(block, before) - after;
            if (change < least_change) {
                least_change = change;
                move.jump_at = sketcher.columns().begin + (block + 1) * LineSketcher::block_columns;
            }
        }
        if (const double cost = (all_after + least_change) / sketcher.blocks(); cost < best.cost) {
            best = {cost, move};
        }
    }

    int most_skew_;
    int first_ = 0; ///< The row of the first sketch.
    std::vector<Sketch> sketches_;
    std::vector<kernel::BlockValues> costs_;
    Sketch stored_;
    Sketch reference_;
};

} // namespace chromacomb::restore::detail
