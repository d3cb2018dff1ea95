#pragma once

#include <chromacomb/decode/around.hpp>
#include <chromacomb/kernel/correlate.hpp>
#include <chromacomb/restore/detail/ridge_meter.hpp>

#include <optional>

namespace chromacomb::restore::detail {

/// Tells a thin line of the picture from a dropout by its twins: the same shape in other fields, wherever it has moved.
class TwinSearch {
public:
    explicit TwinSearch(const VideoFormat& format) : meter_(format) {}

    /// What a twin must have of the streak.
    struct Likeness {
        float share;     ///< Of its power, on plain ground.
        float leeway;    ///< The power that it may miss for each unit of the ground's mean height squared.
        bool in_texture; ///< A scratch leaves much the same outline in every field, but not the same texture.
    };

    /// `streak` is in the field at `offset`, and has no backdrop.
    bool is_picture(const Around<Field>& fields, int offset, Stretch streak, Likeness likeness) {
        streak_ = streak;
        share_ = likeness.share;
        roughness_ = likeness.in_texture ? std::optional(meter_.roughness(streak)) : std::nullopt;
        area_ = meter_.rough_area(streak);
        meter_.heights(streak.widened(margin), own_);
        power_ = kernel::correlate<1>(own_.data(), {own_.data()}, own_.size())[0];
        const float usual = meter_.usual_height(streak);
        const float clutter = likeness.leeway * usual * usual * static_cast<float>(own_.size());
        least_explained_ =
            std::max(likeness.share * power_ - clutter, std::min(likeness.share, share_on_busy_ground) * power_);

        // In a shower of dropouts one twin may be chance, unless it is close and has had no room or time to move.
        const bool is_at_end = fields[offset - 1] == nullptr || fields[offset + 1] == nullptr;
        int count = 0;
        for (const int step : {-1, 1, -2, 2, -3, 3, -4, 4}) {
            const std::optional<Twin> twin = twin_in(fields, offset + step);
            if (twin && (++count == 2 || (twin->is_close && (is_at_end || is_in_place(*twin))))) {
                return true;
            }
        }
        return false;
    }

private:
    static constexpr int margin = 16;          ///< Samples past each end that are compared, so that length counts.
    static constexpr int furthest_down = 16;   ///< In lines of a field.
    static constexpr int furthest_aslant = 40; ///< In samples sideways, for a twin on another line,
    static constexpr int furthest_along = 128; ///< and for one on the same line or the next.

    /// A line that falls between two of a field's has half its height in each.
    static constexpr float least_gain = 0.3F;
    static constexpr float share_on_busy_ground = 0.5F; ///< Of the streak's power. No more is asked of a twin there.
    static constexpr float most_roughness_left = 0.75F; ///< Another dropout leaves 1 or more.

    struct Twin {
        int down;
        int right;
        bool is_close; ///< It needs no allowance for a busy ground.
    };

    /// The longer a line is, the less sure is its place along itself.
    [[nodiscard]] bool is_in_place(Twin twin) const {
        return std::abs(twin.down) <= 1 && std::abs(twin.right) <= 4 + streak_.samples.size() / 8;
    }

    std::optional<Twin> twin_in(const Around<Field>& fields, int offset) {
        for (int k = 0; k <= 2 * furthest_down && fields[offset] != nullptr; ++k) {
            const int down = k % 2 == 0 ? k / 2 : -(k + 1) / 2;
            const Stretch place = streak_.in(*fields[offset]).moved(down);
            const std::optional<Twin> twin = twin_along(place, std::abs(down) <= 1 ? furthest_along : furthest_aslant);
            // What stands still elsewhere is some other line.
            if (twin && (is_in_place(*twin) || !meter_.is_still(fields, offset, place.moved(0, twin->right)))) {
                return twin;
            }
        }
        return std::nullopt;
    }

    static bool is_listed(Stretch place) {
        return std::any_of(place.field->dropouts.begin(), place.field->dropouts.end(), [&](const Dropout& lost) {
            return lost.line == place.line && lost.samples.begin < place.samples.end &&
                   place.samples.begin < lost.samples.end;
        });
    }

    /// The best twin within `furthest` samples of `place`, on its line.
    std::optional<Twin> twin_along(Stretch place, int furthest) {
        const Stretch beside = place.widened(furthest);
        if (meter_.rough_area(beside) < least_gain * area_ || is_listed(beside)) {
            return std::nullopt;
        }
        meter_.heights(beside.widened(margin), theirs_);
        std::optional<int> best;
        float best_gain = 0;
        float most_explained = std::min(least_explained_, share_on_busy_ground * power_);
        for (int right = -furthest; right <= furthest; ++right) {
            const float* moved = theirs_.data() + furthest + right;
            const auto [shared, power] = kernel::correlate<2>(moved, {own_.data(), moved}, own_.size());
            if (shared > least_gain * power_ && shared * shared > most_explained * power) {
                best = right;
                best_gain = shared / power;
                most_explained = shared * best_gain;
            }
        }
        if (!best) {
            return std::nullopt;
        }
        // A line that hides the ground keeps its level, however its height changes with the ground.
        const Stretch twin = place.moved(0, *best);
        const bool is_close = most_explained > share_ * power_ || meter_.is_alike(streak_, twin);
        const bool has_outline = is_close || most_explained > least_explained_;
        const bool has_texture =
            !roughness_ || meter_.roughness(streak_, twin, best_gain) < most_roughness_left * *roughness_;
        return has_outline && has_texture ? std::optional(Twin{place.line - streak_.line, *best, is_close})
                                          : std::nullopt;
    }

    RidgeMeter meter_;
    Stretch streak_;
    std::optional<float> roughness_;
    float least_explained_ = 0;
    float share_ = 0;
    float power_ = 0;
    float area_ = 0;
    std::vector<float> own_;
    std::vector<float> theirs_;
};

} // namespace chromacomb::restore::detail
