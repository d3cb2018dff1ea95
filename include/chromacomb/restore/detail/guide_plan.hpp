#pragma once

#include <chromacomb/restore/chroma_blur.hpp>

namespace chromacomb::restore::detail {

/// The filters and gains with which a `ChromaGuide` undoes one `ChromaBlur`. Each pair of numbers is for a disc and for
/// a tape. They were found by coordinate descent on PSNR, over photographs, footage and graphics on simulated ones.
struct GuidePlan {
    /// How many lines up or down a field `luma_down` and `rise` may read.
    static constexpr int most_lines = 4;

    /// From 0, for chroma as wide as a disc's, to 1 for a tape's. Only a tape is taken to have been through combs,
    /// since a picture's own colour is often as soft as one comb leaves it.
    float wear;
    bool is_combed = false; ///< By at least half as much as one deck does.

    LineFilter advance;     ///< Moves chroma left.
    LineFilter rise;        ///< Moves it up.
    bool moves_far = false; ///< By a sample or half a row.

    /// Whether `luma_across` has only every third tap, and must follow a tent five samples wide, whose variance is 4/3.
    bool thins_luma = false;
    LineFilter luma_across; ///< With the delay that is left.
    LineFilter luma_down;

    LineFilter smooth_across;
    LineFilter smooth_down;

    // A tape's spurs and noise run diagonally. So its upright edges are sharpened only after `smooth_down`, its level
    // ones only after `smooth_across`, and what neither passes is turned down.
    LineFilter upright_part;
    LineFilter level_part;

    kernel::GuideGains gains{};
    kernel::CalmRules calm{};

    GuidePlan(const ChromaBlur& blur, float amount) : wear(beyond(blur.across, 4, 1.5F)) {
        const float delay = std::clamp<float>(blur.delay, -ChromaBlur::latest, ChromaBlur::latest);
        const float moved = plan_move(delay, blur.drop, amount);
        // The rest of a blur that is larger than one deck's comb is the picture's own.
        const float comb = blur.down_lines ? 1.4F : 0.7F; // In lines.
        const float combed = wear * std::min(blur.down / 2 / (0.7F * comb), 1.0F);
        is_combed = combed > 0.5F;
        const float luma_blur = blur.across * by_wear(1, 0.8F);
        thins_luma = luma_blur > 3;
        luma_across = thins_luma ? LineFilter::gaussian(std::sqrt(luma_blur * luma_blur - 4.0F / 3), delay - moved, 3)
                                 : LineFilter::gaussian(luma_blur, delay - moved);
        luma_down = down_the_field(LineFilter::gaussian(comb * std::sqrt(combed)), blur.down_lines).within(most_lines);
        plan_sharpening(blur.across, comb, combed);

        constexpr float code = 256; // An 8-bit one.
        const float share = amount * blur.confidence;
        gains = {.always = by_wear(0.12F, 0.3F) * share,
                 .explained = 0.65F * share,
                 .own = share,
                 .floor = 0.06F * code * code,
                 .least_slope = by_wear(1.6F, 0.8F) / (1 + blur.across * blur.across),
                 .own_explained = by_wear(0, -0.5F) * share,
                 .ridge = by_wear(0, 0.15F),
                 .luma_noise = by_wear(0, 4) * code * code};
        calm = {.grey = Frame::chroma_zero,
                .detail = by_wear(0.1F, 0.4F) * code * code,
                .in_colour = by_wear(0.0003F, 0.001F),
                .luma_between = by_wear(0.5F, 16) * code * code,
                .chroma_between = by_wear(1, 400) * code * code,
                .amount = by_wear(0.6F, 1) * amount};
    }

private:
    /// From 0, for a measurement of size `doubtful`, to 1 for one that is `margin` larger.
    static float beyond(float measured, float doubtful, float margin) {
        return std::clamp((std::abs(measured) - doubtful) / margin, 0.0F, 1.0F);
    }

    [[nodiscard]] float by_wear(float disc, float tape) const { return disc + wear * (tape - disc); }

    /// Returns how far chroma moves left.
    float plan_move(float delay, float drop, float amount) {
        // Light from above can set a picture's own colour a row from its luma. A deck's combs only ever lower it.
        const float doubtful_rows = drop > 0 ? by_wear(1, 0.1F) : 1;
        constexpr float doubtful_samples = 0.5F;
        const float left = amount * delay * beyond(delay, doubtful_samples, doubtful_samples);
        const float up = amount * std::clamp<float>(drop, -ChromaBlur::lowest, ChromaBlur::lowest) *
                         beyond(drop, doubtful_rows, 0.3F);
        advance = LineFilter::advancing(left);
        rise = LineFilter::advancing(up / 2).within(most_lines);
        moves_far = std::abs(left) >= 1 || std::abs(up) >= 0.5F;
        return left;
    }

    void plan_sharpening(float blur, float comb, float combed) {
        const int step = std::max(static_cast<int>(0.6F * blur), 1);
        const auto blurred = [&](float share) { return LineFilter::gaussian(share * blur, 0, step); };
        const LineFilter same;
        smooth_across = blurred(by_wear(0.5F, 0.8F));
        smooth_down = LineFilter::gaussian(by_wear(0, 1.1F)).within(2);

        // A deck's band ends abruptly, so the octave below its edge has lost nothing.
        const LineFilter fine = blurred(by_wear(0.5F, 0.55F));
        const LineFilter upright_detail = by_wear(1.7F, 4.5F) * (same - fine) - by_wear(0, 1.7F) * (fine - blurred(1));
        const LineFilter level_detail = 7 * combed * (same - LineFilter::gaussian(comb / 2).within(2));
        upright_part = upright_detail + wear * same;
        level_part = level_detail + wear * (same - smooth_down);
    }
};

} // namespace chromacomb::restore::detail
