#pragma once

#include <chromacomb/restore/field_stage.hpp>
#include <chromacomb/restore/level_meter.hpp>

namespace chromacomb::restore {

/// Evens out luma's level and gain between fields, and takes out the stripes and hum that a `LevelMeter` finds.
///
/// A field takes the median of the levels of sync around it, in which the format's own levels break a tie between
/// heads. So a level that is steady stays, however far it is from the format's.
class SteadyLevels {
public:
    static constexpr std::string_view name = "levels";
    static constexpr int reach = 2;

    explicit SteadyLevels(const StageSetup& setup) : format_(setup.format), meter_(setup.format) {}

    FieldLevels measure(const Field& field) { return meter_.measure(field); }

    bool mend(Field& field, const Around<FieldLevels>& levels) const {
        const FieldLevels& own = levels.own();
        const Change change = own.has_sync() ? by_sync(levels) : Change{};
        const bool moves_rows = change != Change{} || !own.offsets.empty();
        for (int row = 0; moves_rows && row < format_.height; ++row) {
            const double stripe = own.offsets.empty() ? 0 : own.offsets[static_cast<std::size_t>(row)];
            apply({change.gain, change.offset - change.gain * stripe}, field, row, {0, format_.width});
        }

        const double flicker = has_steady_sync(levels) ? flicker_of_picture(levels) : 0;
        const Interval lines = lines_in(format_.spec().active_rows, field.parity());
        for (int row = lines.begin; flicker != 0 && row < lines.end; ++row) {
            apply({1, -flicker}, field, row, format_.spec().active);
        }
        return moves_rows || flicker != 0;
    }

private:
    // Smaller differences between fields are invisible, and noise and the picture move sync by up to half as much.
    static constexpr double least_offset = 0.003; ///< As a share of white.
    static constexpr double least_gain = 0.012;

    struct Change {
        double gain = 1;
        double offset = 0; ///< In codes, after the gain.

        bool operator==(const Change&) const = default;
    };

    void apply(Change change, Field& field, int row, Interval columns) const {
        kernel::scale_codes(
            static_cast<float>(change.gain), static_cast<float>(change.offset),
            {field.samples.data() + row * format_.width + columns.begin, static_cast<std::size_t>(columns.size())});
    }

    /// The median of one level of the fields that have sync, with a vote or two for `nominal`.
    static double usual(const Around<FieldLevels>& levels, double FieldLevels::*level, double nominal) {
        std::vector<double> votes{nominal};
        for (int offset = -reach; offset <= reach; ++offset) {
            if (levels[offset] != nullptr && levels[offset]->has_sync()) {
                votes.push_back(levels[offset]->*level);
            }
        }
        if (votes.size() % 2 == 0) {
            votes.push_back(votes.size() > 2 ? nominal : levels.own().*level);
        }
        return median_of(votes);
    }

    [[nodiscard]] Change by_sync(const Around<FieldLevels>& levels) const {
        constexpr double most_gain = 1.5; // Beyond it, sync itself is damaged.
        const FieldLevels& own = levels.own();
        const Levels& nominal = format_.levels;
        const double blanking = usual(levels, &FieldLevels::blanking, nominal.blanking);
        const double depth =
            usual(levels, &FieldLevels::depth, format_.spec().sync_depth * (nominal.white - nominal.blanking));
        const double ratio = depth / own.depth;
        const double gain = std::abs(ratio - 1) > least_gain && ratio < most_gain && ratio * most_gain > 1 ? ratio : 1;
        const Change change{gain, blanking - gain * own.blanking};
        if (gain == 1 && std::abs(change.offset) < least_offset * nominal.range()) {
            // Stripes leave a field's own level in doubt by as much.
            return own.offsets.empty() ? Change{} : change;
        }
        return is_picture_steady(levels, change) ? Change{} : change;
    }

    /// Whether the picture is clearly steadier than its sync, among the fields whose sync differs as `change` does.
    static bool is_picture_steady(const Around<FieldLevels>& levels, Change change) {
        const FieldLevels& own = levels.own();
        const double picture = own.picture();
        const double step = std::abs(change.gain * picture + change.offset - picture);
        double before = 0;
        double after = 0;
        for (int offset = -reach; offset <= reach; ++offset) {
            if (const FieldLevels* other = levels[offset]; other != nullptr && other->has_sync()) {
                const double moved = other->blanking + (picture - own.blanking) * other->depth / own.depth;
                if (std::abs(moved - picture) > step / 2) {
                    before += std::abs(other->picture() - picture);
                    after += std::abs(other->picture() - moved);
                }
            }
        }
        return 2 * before < after;
    }

    [[nodiscard]] bool has_steady_sync(const Around<FieldLevels>& levels) const {
        const FieldLevels& own = levels.own();
        for (int offset = -reach; offset <= reach; ++offset) {
            const FieldLevels* other = levels[offset];
            if (other != nullptr && (std::abs(other->blanking - own.blanking) > least_offset * format_.levels.range() ||
                                     std::abs(other->depth / own.depth - 1) > least_gain)) {
                return false;
            }
        }
        return true;
    }

    /// A copy has new sync, and can keep the difference between the first deck's heads. This is how far the field
    /// lies above the mean of the two, if all of the picture alternates alike in all of the fields around.
    [[nodiscard]] double flicker_of_picture(const Around<FieldLevels>& levels) const {
        // Between heads, as shares of white. Interlace alone makes 0.002 of a ramp from black to white.
        constexpr double least_step = 0.005;
        constexpr double most_step = 0.05;
        constexpr double moving = 0.2; // The share of the tiles, at each extreme, that motion may upset.
        std::vector<double> steps;
        for (int middle = 1 - reach; middle < reach; ++middle) {
            if (levels[middle - 1] == nullptr || levels[middle + 1] == nullptr) {
                continue;
            }
            for (std::size_t tile = 0; tile < levels.own().tiles.size(); ++tile) {
                const double sign = middle % 2 == 0 ? 1 : -1;
                const double rise = sign * (levels[middle]->tiles[tile] - levels[middle - 1]->tiles[tile]);
                const double fall = sign * (levels[middle]->tiles[tile] - levels[middle + 1]->tiles[tile]);
                // Their mean ignores a fade, but one mean alone could come from a flash.
                if (levels[-1] == nullptr || levels[1] == nullptr) {
                    steps.insert(steps.end(), {rise, fall});
                } else {
                    steps.push_back((rise + fall) / 2);
                }
            }
        }
        if (steps.empty()) {
            return 0;
        }
        const double step = median_of(steps);
        const double size = std::abs(step) / format_.levels.range();
        const bool is_even = quantile(steps, 1 - moving) - quantile(steps, moving) < std::abs(step) / 3;
        return is_even && size > least_step && size < most_step ? step / 2 : 0;
    }

    VideoFormat format_;
    LevelMeter meter_;
};

} // namespace chromacomb::restore
