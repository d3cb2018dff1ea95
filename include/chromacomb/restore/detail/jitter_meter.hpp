#pragma once

#include <chromacomb/decode/around.hpp>
#include <chromacomb/kernel/correlate.hpp>
#include <chromacomb/restore/detail/jitter_evidence.hpp>
#include <chromacomb/restore/detail/line_sketcher.hpp>

namespace chromacomb::restore::detail {

/// Finds each line's shift and stretch to a fraction of a sample, from the picture alone. It matches the line to those
/// above and below, in its own field and in the two beside it. A block counts as far as it matches, so side borders
/// and upright edges decide, and busy or moving parts do not.
class JitterMeter {
public:
    struct Reading {
        std::vector<HalfLines> halves; ///< For each picture line. It is empty if there is clearly no jitter.
        std::vector<HalfLines> sides;  ///< Likewise, by its side borders and by the rest.
        LineMoves moves;               ///< With the jitter added. It is empty if this field shows none.
    };

    explicit JitterMeter(const LineSketcher& sketcher) {
        for (int block = 0; block < sketcher.blocks(); ++block) {
            const float place = 2 * (static_cast<float>(block) + 0.5F) / static_cast<float>(sketcher.blocks()) - 1;
            const auto k = static_cast<std::size_t>(block);
            odd_[k] = block / blocks_in_turn % 2 == 1 ? 1 : 0;
            even_[k] = 1 - odd_[k];
            sides_[k] = block < 2 || block + 1 == sketcher.blocks() ? 1 : 0;
            place_[k] = place;
            place_squared_[k] = place * place;
        }
    }

    /// Measures what `moves` would leave. Jitter of a smaller deviation than `least` samples does not count.
    Reading measure(LineSketcher& sketcher, const Around<Field>& fields, const LineMoves& moves, double least) {
        constexpr int sample_step = 8;
        constexpr int most_passes = 4;
        constexpr double linear_variance = 0.04; // Square samples. One pass of least squares finds no more than this.
        const Field& field = fields.own();
        const JitterEvidence sample(match_within(sketcher, field, moves, sample_step));
        if (sample.variance() + 2 * sample.error() < least * least) {
            return {};
        }
        Reading reading{match_within(sketcher, field, moves, 1), parts_within(&Sums::sides), {}};
        JitterEvidence evidence(reading.halves);
        if (evidence.variance() <= 0) {
            return reading;
        }
        // The fields beside this one are read as they are stored, and jitter as much.
        const double neighbours = std::max({evidence.variance(), least_variance, mean_square_shift(sketcher, moves)});
        std::vector<Correction> corrections(within_.size());
        for (int pass = 1;; ++pass) {
            match_across(sketcher, fields, pass == 1 ? moves : reading.moves);
            improve(corrections, std::max(evidence.variance(), least_variance), neighbours);
            reading.moves = with(corrections, sketcher, sketcher.rows_of(field), moves);
            if (pass == most_passes || evidence.variance() < linear_variance) {
                return reading;
            }
            evidence = JitterEvidence(match_within(sketcher, field, reading.moves, 1));
        }
    }

private:
    /// A line's halves take turns of so many blocks: more than most details, and less than jitter takes to change.
    static constexpr int blocks_in_turn = 3;
    /// Stored samples in one of a sketch. It is less than 2, since a slope taken across two samples is too shallow.
    static constexpr float scale = 1.6F;
    /// The samples of a sketch that have independent errors, as a share. Tuned on footage and wallpapers.
    static constexpr float independence = 0.75F;
    /// The power that every block's difference is taken to have besides its own, in the unit of a sketch.
    static constexpr float floor = 0.1F;
    /// In square samples. One field's own estimate is too noisy to go lower.
    static constexpr double least_variance = 0.01;
    /// In samples. Further than this, a slope says nothing of a shift.
    static constexpr double most_step = 3;
    /// The variance of the stretch at a line's ends, over that of its shift.
    static constexpr double stretch_share = 0.5;
    /// What repeats is sought over so many lines to each side, and at least so many periods.
    static constexpr int repeat_reach = 16;
    static constexpr int least_repeats = 4;
    /// The weight of the belief that nothing repeats.
    static constexpr float repeat_doubt = 50;

    /// The normal equations for a line's shift, and for its stretch at the ends.
    struct Sums {
        HalfLines halves;
        HalfLines sides;
        Estimate shift;
        Estimate stretch;
        float cross = 0;
    };

    /// In samples: at the middle of a line, and further at its right end.
    struct Correction {
        double shift = 0;
        double stretch = 0;
    };

    static double mean_square_shift(const LineSketcher& sketcher, const LineMoves& moves) {
        double sum = 0;
        for (const LineMove& move : moves) {
            sum += move.jump == 0 ? std::pow(move.at(sketcher.format().width / 2.0), 2) : 0;
        }
        return sum / static_cast<double>(moves.size());
    }

    Sums sums_of(const kernel::BlockLateness& blocks) const {
        constexpr float weight_gain = independence / (scale * scale);
        constexpr float pull_gain = independence / scale;
        const auto sums = [&](const kernel::BlockValues& values) {
            return kernel::correlate<5>(
                values.data(), {even_.data(), odd_.data(), sides_.data(), place_.data(), place_squared_.data()},
                values.size());
        };
        const auto [even, odd, sides, place, place_squared] = sums(blocks.weight);
        const auto [even_pull, odd_pull, sides_pull, place_pull, unused] = sums(blocks.pull);
        const auto scaled = [](float weight, float pull) { return Estimate{weight_gain * weight, pull_gain * pull}; };
        return {.halves = {scaled(even, even_pull), scaled(odd, odd_pull)},
                .sides = {scaled(sides, sides_pull), scaled(even + odd - sides, even_pull + odd_pull - sides_pull)},
                .shift = scaled(even + odd, even_pull + odd_pull),
                .stretch = scaled(place_squared, place_pull),
                .cross = weight_gain * place};
    }

    [[nodiscard]] std::vector<HalfLines> parts_within(HalfLines Sums::*parts) const {
        std::vector<HalfLines> lines(within_.size());
        std::transform(within_.begin(), within_.end(), lines.begin(), [&](const Sums& sums) { return sums.*parts; });
        return lines;
    }

    /// Matches every `step`th line to the lines above and below it.
    std::vector<HalfLines> match_within(LineSketcher& sketcher, const Field& field, const LineMoves& moves, int step) {
        const Interval rows = sketcher.rows_of(field);
        const auto own = [&](int row) -> Sketch& { return own_[static_cast<std::size_t>(row) % own_.size()]; };
        blocks_.assign(static_cast<std::size_t>((rows.size() + step - 1) / step), {});
        for (int row = rows.begin + step, next = 0; row + 1 < rows.end; row += step) {
            for (next = std::max(next, row - 1); next <= row + 1; ++next) {
                sketcher.sketch(field, next, moves[next], own(next));
            }
            compare(sketcher, own(row), own(row - 1), own(row + 1), (row - rows.begin) / step);
        }
        if (step == 1 && field.chroma.empty()) {
            leave_out_what_repeats(sketcher.format().spec().line_period());
        }
        sum_blocks(within_);
        return parts_within(&Sums::halves);
    }

    /// Matches each line to the rows beside it, in the mean of the fields before and after. Steady motion cancels
    /// there.
    void match_across(LineSketcher& sketcher, const Around<Field>& fields, const LineMoves& moves) {
        const Field& field = fields.own();
        const Interval rows = sketcher.rows_of(field);
        across_.assign(static_cast<std::size_t>(rows.size()), {});
        const auto beside = [&](int offset) {
            return fields[offset] != nullptr && fields[offset]->is_first != field.is_first;
        };
        if (!beside(-1) && !beside(1)) {
            return;
        }
        const Field& before = *fields[beside(-1) ? -1 : 1];
        const Field& after = *fields[beside(1) ? 1 : -1];
        const int skew = (field.is_first ? 1 : -1) * sketcher.format().second_field_shift();
        blocks_.assign(across_.size(), {});
        for (int row = rows.begin; row + 1 < rows.end; ++row) {
            Sketch& below = between_[static_cast<std::size_t>(row % 2)];
            sketcher.sketch(before, row + field.parity(), {}, own_[1], skew);
            sketcher.sketch(after, row + field.parity(), {}, own_[2], skew);
            below.blend(own_[1], own_[2]);
            if (row > rows.begin) {
                sketcher.sketch(field, row, moves[row], own_[0]);
                compare(sketcher, own_[0], between_[0], between_[1], row - rows.begin);
            }
        }
        leave_out_what_repeats(field.chroma.empty() ? sketcher.format().spec().line_period() : 1);
        sum_blocks(across_);
    }

    void compare(const LineSketcher& sketcher, const Sketch& own, const Sketch& a, const Sketch& b, int line) {
        kernel::block_lateness(own.data(), a.data(), b.data(), static_cast<std::size_t>(sketcher.blocks()), floor,
                               blocks_.begin()[line]);
    }

    /// A block's lateness is not jitter if the lines around it, `period` apart, share it. It is motion, or the dots
    /// that colour leaves on a composite edge.
    void leave_out_what_repeats(int period) {
        const auto count = static_cast<int>(blocks_.size());
        const int reach = period * std::max(repeat_reach / period, least_repeats);
        std::swap(blocks_, with_repeats_);
        blocks_.resize(with_repeats_.size());
        for (int first = 0; first < period; ++first) {
            kernel::BlockLateness usual{};
            usual.weight.fill(repeat_doubt);
            const auto add = [&](int line, float sign) {
                if (line >= 0 && line < count) {
                    kernel::accumulate(with_repeats_.begin()[line], sign, usual);
                }
            };
            for (int line = first - reach; line < count; line += period) {
                add(line + reach, 1);
                if (line >= 0) {
                    blocks_.begin()[line] = kernel::beyond_usual(with_repeats_.begin()[line], usual);
                }
                add(line - reach, -1);
            }
        }
    }

    void sum_blocks(std::vector<Sums>& lines) const {
        lines.resize(blocks_.size());
        std::transform(blocks_.begin(), blocks_.end(), lines.begin(), [&](const auto& line) { return sums_of(line); });
    }

    /// Takes a step of Gauss-Newton. The lines were matched after `corrections`, which left jitter of this `variance`.
    void improve(std::vector<Correction>& corrections, double variance, double neighbours) const {
        const std::size_t count = within_.size();
        // The mean of four lines of the other fields has a quarter of their jitter.
        const double across_variance = neighbours / 4;
        // A slow bend is the sum of many kinks, and of all their errors, so none counts as exact.
        const double kink_variance = neighbours / 100;
        std::vector<double> shifts(count);
        std::transform(corrections.begin(), corrections.end(), shifts.begin(), [](Correction c) { return c.shift; });
        const auto kink_at = [&](std::size_t line) { return shifts[line] - (shifts[line - 1] + shifts[line + 1]) / 2; };
        std::vector<Estimate> kinks(count);
        std::vector<Estimate> places(count);
        for (std::size_t line = 1; line + 1 < count; ++line) {
            kinks[line] = within_[line].shift.doubted(kink_variance).plus(kink_at(line));
            places[line] = across_[line].shift.doubted(across_variance).plus(shifts[line]);
        }
        const double found =
            std::inner_product(shifts.begin(), shifts.end(), shifts.begin(), 0.0) / static_cast<double>(count);
        shifts = likeliest_lateness(kinks, places, found + variance);
        for (std::size_t line = 0; line < count; ++line) {
            shifts[line] -= corrections[line].shift;
        }

        const auto rest_of = [](const Sums& sums, double shift) {
            return Estimate{sums.stretch.weight, sums.stretch.pull - sums.cross * static_cast<float>(shift)};
        };
        for (std::size_t line = 1; line + 1 < count; ++line) {
            kinks[line] = rest_of(within_[line], kink_at(line));
            places[line] = rest_of(across_[line], shifts[line]).doubted(stretch_share * across_variance);
        }
        const std::vector<double> stretches = likeliest_lateness(kinks, places, stretch_share * variance);
        for (std::size_t line = 0; line < count; ++line) {
            corrections[line].shift += std::clamp(shifts[line], -most_step, most_step);
            corrections[line].stretch += std::clamp(stretches[line], -most_step, most_step);
        }
    }

    static LineMoves with(std::span<const Correction> corrections, const LineSketcher& sketcher, Interval rows,
                          LineMoves moves) {
        const Interval columns = sketcher.columns();
        for (int row = rows.begin; const Correction& correction : corrections) {
            const double slope = 2 * correction.stretch / columns.size();
            moves[row].shift += correction.shift - slope * (columns.begin + columns.end) / 2;
            moves[row++].slope += slope;
        }
        return moves;
    }

    /// For each block: which half it is in, whether it can hold a side border, and its place from -1 to 1.
    kernel::BlockValues even_{};
    kernel::BlockValues odd_{};
    kernel::BlockValues sides_{};
    kernel::BlockValues place_{};
    kernel::BlockValues place_squared_{};
    std::array<Sketch, 3> own_;
    std::array<Sketch, 2> between_;
    std::vector<kernel::BlockLateness> blocks_;
    std::vector<kernel::BlockLateness> with_repeats_;
    std::vector<Sums> within_;
    std::vector<Sums> across_;
};

} // namespace chromacomb::restore::detail
