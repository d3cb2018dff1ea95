#pragma once

#include <chromacomb/kernel/sums.hpp>
#include <chromacomb/restore/detail/twin_search.hpp>

namespace chromacomb::restore::detail {

/// Decides whether a streak that stands out from the lines beside it is a dropout or picture. In doubt it is picture.
class StreakJudge {
public:
    explicit StreakJudge(const VideoFormat& format) : meter_(format), twins_(format) {}

    /// `streak` is in the field at `offset`.
    bool is_dropout(const Around<Field>& fields, int offset, Stretch streak) {
        const Stretch plain = streak.less(nullptr);
        const Outline outline = outline_of(streak);
        if (outline.length < least_length ||
            meter_.mean_height(plain) < least_share_in_plain * meter_.mean_height(streak)) {
            return false;
        }
        const float roughness = own_roughness(streak);
        const float usual = meter_.usual_roughness(streak);
        const bool is_long = outline.length > least_long_length;
        const float size = std::abs(outline.height);
        const bool is_comet =
            size > faint_height && outline.fades && outline.is_one_sided && level_falls(plain, outline);
        const float expected = std::max(usual, most_showing_through * meter_.usual_roughness(plain));
        const bool has_texture = is_long ? roughness > texture_contrast * expected + least_texture
                                         : roughness > short_texture_contrast * expected + least_noise;
        const bool is_clear = is_long ? roughness > noise_contrast * usual + least_noise : outline.is_one_sided;
        const bool is_noise = has_texture && (is_comet || is_clear);
        if (!is_noise && (size < least_smooth_height || is_flash(streak, outline) || goes_on_beside(streak, outline))) {
            return false;
        }
        // Fine patterns change much with a small move, so there a hint of a twin is enough.
        const bool is_pattern =
            !outline_of(plain).is_one_sided || (!is_long && !is_comet && !has_texture && usual > most_plain_roughness);
        const bool is_doubtful = is_pattern || (size < faint_height && !is_noise);
        const float share = is_doubtful ? share_of_hint : is_comet ? share_of_comet : share_of_line;
        return !twins_.is_picture(fields, offset, plain,
                                  {share, is_comet ? leeway_of_comet : leeway_of_line, has_texture && !is_doubtful});
    }

private:
    // Heights and roughness are shares of black to white, lengths are in samples, and a contrast is against the lines
    // beside. They were chosen as `DropoutFinder`'s were.
    static constexpr float least_length = 22.0F;         ///< Anything shorter may be a spark.
    static constexpr float least_share_in_plain = 0.55F; ///< With less, an edge has moved since the backdrop.
    static constexpr float least_smooth_height = 0.2F;
    static constexpr float one_sided_share = 0.7F;
    static constexpr float faint_height = 0.33F; ///< Most of a picture's own thin lines are lower.

    static constexpr float least_long_length = 42.0F; ///< A shorter streak's roughness is much less sure.
    static constexpr float most_plain_roughness = 0.08F;
    static constexpr float most_showing_through = 0.3F; ///< Of the ground's roughness, after `own_roughness`.
    static constexpr float noise_contrast = 1.5F;
    static constexpr float least_noise = 0.04F;
    static constexpr float texture_contrast = 1.15F;
    static constexpr float short_texture_contrast = 2.4F;
    static constexpr float least_texture = 0.015F;

    static constexpr float slope_foot = 0.2F; ///< Shares of the streak's height.
    static constexpr float slope_top = 0.7F;
    static constexpr float least_fall = 0.25F;
    static constexpr int longest_rise = 4;
    static constexpr int least_fade = 4;

    /// How much of a streak's power a twin must explain.
    static constexpr float share_of_hint = 0.35F;
    static constexpr float share_of_line = 0.78F;
    static constexpr float share_of_comet = 0.88F;
    static constexpr float leeway_of_line = 8.0F; ///< See `TwinSearch::Likeness`. This allows for two fields' grounds.
    static constexpr float leeway_of_comet = 2.0F;

    static constexpr float longest_flash = 64.0F;
    static constexpr float most_shoulder = 0.25F;  ///< The share of a streak's height that the next line may have.
    static constexpr float share_passed_on = 0.1F; ///< The share of its length that the next line may have at an end,
    static constexpr float most_passed_on = 7.0F;  ///< up to this.

    /// The even streak that has the same area and power. A dark one has a negative height.
    struct Outline {
        float height = 0;
        float length = 0;
        bool is_one_sided = false; ///< Nearly all light, or nearly all dark.
        bool fades = false;        ///< It starts at once and ends slowly, as a click does after de-emphasis.
    };

    Outline outline_of(Stretch streak) {
        meter_.heights(streak, heights_);
        float sum = 0;
        float area = 0;
        float power = 0;
        const auto heights = std::span(heights_).first(static_cast<std::size_t>(streak.samples.size()));
        for (const float height : heights) {
            sum += height;
            area += std::abs(height);
            power += height * height;
        }
        if (power == 0) {
            return {};
        }
        const float height = power / area;
        // How many samples an end takes from its foot to its shoulder.
        const auto slope_length = [&](auto first, auto last) {
            const auto reaching = [&](float share) {
                return std::find_if(first, last, [&](float value) { return std::abs(value) >= share * height; });
            };
            return reaching(slope_top) - reaching(slope_foot);
        };
        const auto rise = slope_length(heights.begin(), heights.end());
        const auto fall = slope_length(heights.rbegin(), heights.rend());
        return {std::copysign(height, sum), area / height, std::abs(sum) > one_sided_share * area,
                rise <= longest_rise && fall > 2 * rise + least_fade};
    }

    /// A line of one level seems to fade too, where the ground comes to meet it.
    [[nodiscard]] bool level_falls(Stretch plain, Outline outline) const {
        const auto [begin, end] = plain.samples;
        const int eighth = plain.samples.size() / 8;
        const float early = meter_.mean_level(plain.over({begin + eighth, begin + 2 * eighth}));
        const float late = meter_.mean_level(plain.over({end - 2 * eighth, end - eighth}));
        return (early - late) / outline.height > least_fall;
    }

    /// Without that of the picture behind, of which a line may hide all, half or none.
    [[nodiscard]] float own_roughness(Stretch streak) const {
        if (streak.backdrop == nullptr) {
            return meter_.roughness(streak);
        }
        const auto without = [&](float share) { return meter_.roughness(streak, streak.in(*streak.backdrop), share); };
        return std::min({without(0), without(0.5F), without(1)});
    }

    /// A lens spreads a flash of light over more than one line.
    [[nodiscard]] bool is_flash(Stretch streak, Outline outline) const {
        const auto has_shoulder = [&](int side) {
            const float rise = meter_.mean_level(streak.moved(side)) - meter_.mean_level(streak.moved(2 * side));
            return rise / outline.height > most_shoulder;
        };
        return outline.length < longest_flash && (has_shoulder(-1) || has_shoulder(1));
    }

    /// A line of the picture that slants or curves passes to the next line at an end.
    bool goes_on_beside(Stretch streak, Outline outline) {
        constexpr int block = RidgeMeter::block;
        constexpr int overlap = block / 4;
        const float most = std::min(share_passed_on * outline.length, most_passed_on);
        for (const int x : {streak.samples.begin - block + overlap, streak.samples.end - overlap}) {
            for (const int side : {-1, 1}) {
                meter_.heights(streak.moved(side).over({x, x + block}), heights_);
                if (kernel::sum(heights_.data(), heights_.size()) / outline.height > most) {
                    return true;
                }
            }
        }
        return false;
    }

    RidgeMeter meter_;
    TwinSearch twins_;
    std::vector<float> heights_;
};

} // namespace chromacomb::restore::detail
