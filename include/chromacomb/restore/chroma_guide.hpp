#pragma once

#include <chromacomb/restore/chroma_blur.hpp>

namespace chromacomb::restore {

/// Gives chroma the edges of luma. Where chroma is locally a multiple of luma blurred alike, it gains that multiple
/// of the detail that the blur took. Where they are unrelated, luma adds nothing. Chroma that is late moves back first.
///
///     guide.start(measure_chroma_blur(planes, false), 0);
///     // fill guide.input(plane, row) with codes, up to `reach` rows ahead, and then
///     guide.sharpen(0, u, v);
class ChromaGuide {
public:
    /// How many rows above and below it reads.
    static constexpr int reach = 7;

    /// `amount` runs from 0 to 1.
    ChromaGuide(int width, int height, float amount = 1)
        : width_(detail::checked_size(width)), height_(detail::checked_size(height)),
          span_(chromacomb::detail::round_up(width, line_granule)), amount_(amount),
          inputs_(3 * ring, span_ + 2 * edge), blurred_(ring, span_ + 2 * edge), moments_(5 * ring, span_),
          scratch_(scratch_count, span_ + 2 * edge) {}

    /// Rows are then sharpened in order from `first_row`.
    void start(ChromaBlur blur, int first_row) {
        const float share = amount_ * blur.confidence;
        gains_ = {.always = luma_detail * share,
                  .explained = explained_luma_detail * share,
                  .own = own_detail * share,
                  .floor = floor,
                  .least_slope = least_slope / (1 + blur.across * blur.across)};
        down_lines_ = blur.down_lines;
        blur_ = detail::LineFilter::gaussian(blur.across / 2);
        advance_ = blur.delay * std::clamp(std::abs(blur.delay) - doubtful_delay, 0.0F, 1.0F) * amount_;
        luma_blur_ = detail::LineFilter::gaussian(blur.across, blur.delay - advance_);
        next_input_ = std::max(first_row - reach, 0);
        next_blurred_ = std::max(first_row - window_rows - 1, 0);
        next_moments_ = std::max(first_row - window_rows, 0);
    }

    /// Where a row of Y, Cb or Cr goes. It stays until `reach` rows after it have been sharpened.
    [[nodiscard]] float* input(int plane, int row) {
        return inputs_[plane * ring + detail::reflect(row, height_) % ring].data() + edge;
    }

    /// `u` and `v` have room for the width in whole granules.
    void sharpen(int row, float* u, float* v) {
        const auto last = [&](int ahead) { return std::min(row + ahead, height_ - 1); };
        for (; next_input_ <= last(reach); ++next_input_) {
            for (int plane = 0; plane < 3; ++plane) {
                extend(input(plane, next_input_));
                if (plane > 0 && advance_ != 0) {
                    advance(input(plane, next_input_));
                }
            }
        }
        for (; next_blurred_ <= last(window_rows + 1); ++next_blurred_) {
            blur_luma(next_blurred_);
        }
        for (; next_moments_ <= last(window_rows); ++next_moments_) {
            const int at = next_moments_;
            kernel::find_moments(matched(at - 1), matched(at), matched(at + 1), input(0, at), vertical_share,
                                 {moment(0, at), moment(1, at), moment(2, at), moment(3, at), moment(4, at)}, count());
        }
        const kernel::Moments<const float> sums{window(0, row), window(1, row), window(2, row), window(3, row),
                                                window(4, row)};
        blur_.apply(input(1, row), scratch(soft_u));
        blur_.apply(input(2, row), scratch(soft_v));
        kernel::guide_chroma({input(0, row), input(1, row), input(2, row)},
                             {blurred(row), scratch(soft_u).data(), scratch(soft_v).data()}, sums, gains_, {u, v},
                             count());
    }

private:
    /// The first five hold the windowed moments.
    enum Scratch { soft_u = 5, soft_v, down_sum, across_sum, averaged, moved, scratch_count };

    static constexpr int ring = 16;
    static constexpr int edge = 32; ///< Samples that continue each end of a row.
    static constexpr int window_rows = 2;
    // The gains of `kernel::GuideGains`, found by coordinate descent on PSNR over simulated discs and tapes.
    static constexpr float luma_detail = 0.12F;
    static constexpr float explained_luma_detail = 0.65F;
    static constexpr float own_detail = 1.5F;
    static constexpr float vertical_share = 0.8F;
    /// Over σ². A plain edge's squared slopes sum to three times this of its squared detail.
    static constexpr float least_slope = 1.6F;
    /// In samples. A smaller delay is as likely to be an error of measurement.
    static constexpr float doubtful_delay = 1.5F;
    /// The window's sum for a slope of about a seventh of an 8-bit code a sample.
    static constexpr float floor = (9 * 3 * 9) * 0.08F * 256 * 256;

    [[nodiscard]] std::size_t count() const { return static_cast<std::size_t>(span_); }
    std::span<float> scratch(int line) { return scratch_[line].subspan(edge, count()); }
    float* blurred(int row) { return blurred_[detail::reflect(row, height_) % ring].data() + edge; }
    float* moment(int which, int row) { return moments_[which * ring + detail::reflect(row, height_) % ring].data(); }
    kernel::Channels<const float> matched(int row) { return {blurred(row), input(1, row), input(2, row)}; }

    void extend(float* row) const {
        std::fill(row - edge, row, row[0]);
        std::fill(row + width_, row + span_ + edge, row[width_ - 1]);
    }

    void advance(float* row) {
        const float whole = std::floor(advance_);
        const float* from = row + static_cast<int>(whole);
        const std::array<kernel::Term<float>, 2> terms{{{from, 1 + whole - advance_}, {from + 1, advance_ - whole}}};
        kernel::weighted_sum<float>(terms, scratch(moved));
        std::copy_n(scratch(moved).data(), width_, row);
        extend(row);
    }

    void blur_luma(int row) {
        const float* luma = input(0, row);
        if (down_lines_) {
            detail::average_lines([&](int offset) { return input(0, row + offset) - edge; }, scratch_[averaged]);
            luma = scratch(averaged).data();
        }
        luma_blur_.apply(luma, {blurred(row), count()});
        extend(blurred(row));
    }

    /// Sums a moment under a tent 5 rows high and 15 samples wide.
    const float* window(int which, int row) {
        const auto term = [&](int offset, float weight) {
            return kernel::Term<float>{moment(which, row + offset), weight};
        };
        kernel::weighted_sum<float>(std::array{term(-2, 1), term(-1, 2), term(0, 3), term(1, 2), term(2, 1)},
                                    scratch(down_sum));
        kernel::symmetric_fir<1, float>(scratch(down_sum).data(), std::array{1.0F, 1.0F}, scratch(across_sum));
        kernel::symmetric_fir<3, float>(scratch(across_sum).data(), std::array{3.0F, 2.0F, 1.0F}, scratch(which));
        return scratch(which).data();
    }

    int width_;
    int height_;
    int span_;
    float amount_;
    kernel::GuideGains gains_{};
    LineStore<float> inputs_;
    LineStore<float> blurred_;
    LineStore<float> moments_;
    LineStore<float> scratch_;
    detail::LineFilter blur_;      ///< Half as wide as the measured blur, for chroma's own detail.
    detail::LineFilter luma_blur_; ///< With the delay that is left.
    float advance_ = 0;            ///< How far chroma moves left.
    bool down_lines_ = false;
    int next_input_ = 0;
    int next_blurred_ = 0;
    int next_moments_ = 0;
};

} // namespace chromacomb::restore
