#pragma once

#include <chromacomb/restore/detail/guide_plan.hpp>

namespace chromacomb::restore {

/// Gives chroma the edges of luma. Where chroma is locally a multiple of luma blurred alike, it gains that multiple
/// of the detail that the blur took. Where they are unrelated, luma adds nothing. Chroma that is out of place moves
/// back first. Its own edges are sharpened too, and its faintest detail is smoothed away.
///
///     guide.start(measure_chroma_blur(planes, false), 0);
///     // fill guide.input(plane, row) with codes, up to `reach` rows ahead, and then
///     guide.sharpen(0, u, v);
class ChromaGuide {
public:
    /// How many rows above and below it may read.
    static constexpr int reach = 14;

    /// `amount` runs from 0 to 1.
    ChromaGuide(int width, int height, float amount = 1)
        : width_(detail::checked_size(width)), height_(detail::checked_size(height)),
          span_(chromacomb::detail::round_up(width, line_granule)), amount_(amount), plan_({}, amount),
          inputs_(3 * input_ring, span_ + 2 * edge), matched_(3 * matched_ring, span_ + 2 * edge),
          moments_(5 * moment_ring, span_), scratch_(scratch_count, span_ + 2 * edge) {}

    /// Rows are then sharpened in order from `first_row`. Returns whether chroma will move by a sample or half a row.
    bool start(ChromaBlur blur, int first_row) {
        plan_ = {blur, amount_};
        summed_pair_ = -1;
        next_matched_ = std::max(first_row - matched_reach, 0);
        next_moments_ = std::max(first_row / 2 - window_pairs, 0);
        return plan_.moves_far;
    }

    /// Where a row of Y, Cb or Cr goes. It stays until `reach` rows after it have been sharpened.
    [[nodiscard]] float* input(int plane, int row) { return row_in(inputs_, input_ring, plane, row); }

    /// `u` and `v` have room for the width in whole granules.
    void sharpen(int row, float* u, float* v) {
        const auto last = [&](int ahead) { return std::min(row + ahead, height_ - 1); };
        for (; next_matched_ <= last(matched_reach); ++next_matched_) {
            match(next_matched_);
        }
        for (; next_moments_ <= std::min(row / 2 + window_pairs, pairs() - 1); ++next_moments_) {
            find_moments(next_moments_);
        }
        for (int which = 0; summed_pair_ != row / 2 && which < 5; ++which) {
            sum_window(which, row / 2);
        }
        summed_pair_ = row / 2;
        soften(1, row, scratch(soft_u), scratch(smooth_u));
        soften(2, row, scratch(soft_v), scratch(smooth_v));
        const auto line = [&](int which) { return scratch(which).data(); };
        kernel::guide_chroma({input(0, row), matched(1, row), matched(2, row)},
                             {matched(0, row), line(soft_u), line(soft_v)},
                             {line(0), line(1), line(2), line(3), line(4)}, plan_.gains, {u, v}, count());
        kernel::calm_chroma(matched(row - 1), matched(row), matched(row + 1), {line(smooth_u), line(smooth_v)},
                            plan_.calm, {u, v}, count());
    }

private:
    /// The first five hold the windowed moments.
    enum Scratch {
        soft_u = 5,
        soft_v,
        smooth_u,
        smooth_v,
        down_sum,
        across_sum,
        averaged,
        tented,
        level_edges,
        scratch_count
    };

    static constexpr int edge = 32;        ///< Samples that continue each end of a row.
    static constexpr int window_pairs = 2; ///< Of rows, to each side.
    static constexpr int matched_reach = 2 * window_pairs + 2;
    static_assert(reach == matched_reach + 2 * detail::GuidePlan::most_lines);
    static constexpr int input_ring = 2 * reach + 1;
    static constexpr int matched_ring = 2 * matched_reach + 1;
    static constexpr int moment_ring = 2 * window_pairs + 1;
    static constexpr float vertical_share = 0.8F; ///< Of slopes down a column, against those along a row.

    [[nodiscard]] std::size_t count() const { return static_cast<std::size_t>(span_); }
    std::span<float> scratch(int line) { return scratch_[line].subspan(edge, count()); }

    [[nodiscard]] int pairs() const { return (height_ + 1) / 2; }

    float* row_in(LineStore<float>& rings, int ring_size, int plane, int row) const {
        return rings[plane * ring_size + detail::reflect(row, height_) % ring_size].data() + edge;
    }
    float* moment(int which, int pair) {
        return moments_[which * moment_ring + detail::reflect(pair, pairs()) % moment_ring].data();
    }

    /// Luma blurred as chroma was, and chroma moved to where luma is.
    float* matched(int plane, int row) { return row_in(matched_, matched_ring, plane, row); }
    kernel::Channels<const float> matched(int row) { return {matched(0, row), matched(1, row), matched(2, row)}; }

    void extend(float* row) const {
        std::fill(row - edge, row, row[0]);
        std::fill(row + width_, row + span_ + edge, row[width_ - 1]);
    }

    /// Filters down a field, whose lines are `line_at(offset)`. The result is extended, and lasts until the next.
    template <class LineAt>
    const float* filter_down(detail::LineFilter& filter, LineAt line_at) {
        float* line = line_at(0);
        if (!filter.changes_nothing()) {
            filter.combine(line_at, scratch(averaged));
            line = scratch(averaged).data();
        }
        extend(line);
        return line;
    }

    void match(int row) {
        const auto lines_of = [&](int plane) { return [=, this](int lines) { return input(plane, row + 2 * lines); }; };
        extend(input(0, row));
        const float* luma = filter_down(plan_.luma_down, lines_of(0));
        if (plan_.thins_luma) {
            kernel::symmetric_fir<1, float>(luma, std::array{3.0F / 9, 2.0F / 9, 1.0F / 9}, scratch(tented));
            extend(scratch(tented).data());
            luma = scratch(tented).data();
        }
        plan_.luma_across.apply(luma, {matched(0, row), count()});
        for (int plane = 1; plane < 3; ++plane) {
            plan_.advance.apply(filter_down(plan_.rise, lines_of(plane)), {matched(plane, row), count()});
        }
        for (int plane = 0; plane < 3; ++plane) {
            extend(matched(plane, row));
        }
    }

    /// `soft` lacks the detail that chroma is to gain, and `smooth` what may be noise.
    void soften(int plane, int row, std::span<float> soft, std::span<float> smooth) {
        const auto line_at = [&](int lines) { return matched(plane, row + 2 * lines); };
        const float* upright = filter_down(plan_.smooth_down, line_at);
        plan_.smooth_across.apply(upright, smooth);
        plan_.upright_part.apply(upright, soft);
        const bool is_worn = plan_.wear > 0;
        if (is_worn) {
            plan_.smooth_across.apply(filter_down(plan_.level_part, line_at), scratch(level_edges));
        }
        const std::array<kernel::Term<float>, 3> parts{
            {{line_at(0), 1 + plan_.wear}, {soft.data(), -1}, {scratch(level_edges).data(), -1}}};
        kernel::weighted_sum<float>(std::span(parts).first(is_worn ? 3 : 2), soft);
    }

    /// The mean of a pair of rows' moments. Combed chroma is so smooth that one, from each field in turn, serves.
    void find_moments(int pair) {
        const auto find = [&](int second, auto line_of) {
            const int row = std::min(2 * pair + second, height_ - 1);
            kernel::find_moments(matched(row - 1), matched(row), matched(row + 1), input(0, row), vertical_share,
                                 {line_of(0), line_of(1), line_of(2), line_of(3), line_of(4)}, count());
        };
        find(pair % 2, [&](int which) { return moment(which, pair); });
        if (plan_.is_combed) {
            return;
        }
        // These lines are free, since a new pair's windows are summed next.
        find(1 - pair % 2, [&](int which) { return scratch(which).data(); });
        for (int which = 0; which < 5; ++which) {
            const std::array<kernel::Term<float>, 2> rows{{{moment(which, pair), 0.5F}, {scratch(which).data(), 0.5F}}};
            kernel::weighted_sum<float>(rows, {moment(which, pair), count()});
        }
    }

    /// The mean of a moment under a tent 10 rows high and 27 samples wide.
    void sum_window(int which, int pair) {
        const auto term = [&](int offset, float height) {
            return kernel::Term<float>{moment(which, pair + offset), height / (9 * 3 * 25)};
        };
        kernel::weighted_sum<float>(std::array{term(-2, 1), term(-1, 2), term(0, 3), term(1, 2), term(2, 1)},
                                    scratch(down_sum));
        kernel::symmetric_fir<1, float>(scratch(down_sum).data(), std::array{1.0F, 1.0F}, scratch(across_sum));
        kernel::symmetric_fir<3, float>(scratch(across_sum).data(), std::array{5.0F, 4.0F, 3.0F, 2.0F, 1.0F},
                                        scratch(which));
    }

    int width_;
    int height_;
    int span_;
    float amount_;
    detail::GuidePlan plan_;
    LineStore<float> inputs_;
    LineStore<float> matched_;
    LineStore<float> moments_;
    LineStore<float> scratch_;
    int next_matched_ = 0;
    int next_moments_ = 0; ///< A pair of rows.
    int summed_pair_ = -1;
};

} // namespace chromacomb::restore
