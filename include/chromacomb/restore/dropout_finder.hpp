#pragma once

#include <chromacomb/decode/dropouts/damage.hpp>
#include <chromacomb/kernel/search.hpp>
#include <chromacomb/restore/detail/streak_judge.hpp>

namespace chromacomb::restore {

/// Finds dropouts in the picture itself: streaks along one or two lines, which the fields around do not have, in the
/// same place or moved. It also finds how far a listed dropout really reaches.
///
///     std::vector<Dropout> dropouts = finder.find(fields);
class DropoutFinder {
public:
    /// How far a listed dropout may be lengthened at each end, in samples. A tape's de-emphasis draws a click out over
    /// about four times its time constant of 1.3 µs.
    static constexpr int longest_lead = 32;
    static constexpr int longest_tail = 96;

    explicit DropoutFinder(const VideoFormat& format)
        : format_(chromacomb::detail::validated(format)), meter_(format), judge_(format) {}

    /// All that the own field has lost: what it lists, at its whole length, and then the streaks that it does not. With
    /// no other field to compare, it finds no streaks.
    std::vector<Dropout> find(const Around<Field>& fields) {
        const Field& field = fields.own();
        chromacomb::detail::require_size(format_, field);
        std::vector<Dropout> found;
        const Damage listed(format_, field.parity(), field.dropouts);
        for (const auto& [line, samples] : listed.runs()) {
            found.push_back(
                {line, whole_length(fields, {.field = &field, .line = line, .samples = samples, .thickness = 1})});
        }
        const Damage known(format_, field.parity(), found);
        const Interval lines = searched_lines(field);
        for (int line = lines.begin; line < lines.end; ++line) {
            add_streaks(fields, 0, {&field, line, format_.active}, known, found);
        }
        return found;
    }

    /// Adds the streaks that reach `place` in the field at `offset`, which must be there.
    void find_at(const Around<Field>& fields, int offset, Dropout place, std::vector<Dropout>& found) {
        const Field& field = *fields[offset];
        chromacomb::detail::require_size(format_, field);
        const Interval samples{std::max(place.samples.begin - longest_tail, format_.active.begin),
                               std::min(place.samples.end + longest_lead, format_.active.end)};
        if (searched_lines(field).contains(place.line) && samples.size() > 0) {
            add_streaks(fields, offset, {&field, place.line, samples}, Damage(format_, field.parity(), field.dropouts),
                        found);
        }
    }

private:
    using Damage = chromacomb::detail::Damage;
    using Stretch = detail::Stretch;

    static constexpr int block = detail::RidgeMeter::block;

    // Heights are shares of black to white, lengths are in samples, and a contrast is against the lines beside. All
    // were chosen on camera footage and graphics through simulated decks and discs, with and without added streaks.
    static constexpr float least_strength = 0.07F; ///< Of a block that is looked at more closely.
    static constexpr float doubt = 1.0F;           ///< See `kernel::ridge_strengths`.
    static constexpr float least_contrast = 4.0F;
    static constexpr float most_in_backdrop = 0.3F; ///< Of the streak's height.

    static constexpr float tail_contrast = 2.0F;
    static constexpr float share_of_beyond =
        0.65F; ///< With that contrast, a tail must be 1.3 times what lies beyond it.
    static constexpr float least_share_in_field = 0.5F;
    static constexpr float share_of_spread = 0.25F; ///< And half the spread, which is what a fill would be out by.
    static constexpr float least_tail = 0.004F;
    static constexpr float longest_gap = 10.0F; ///< In a tail.
    static constexpr float hidden_lead = 3.0F;  ///< What is added at each end, where noise hides a dropout.
    static constexpr float hidden_tail = 8.0F;

    /// The first and last two lines of a picture have too few neighbours, and may hold captions or other data.
    [[nodiscard]] Interval searched_lines(const Field& field) const {
        const Interval picture = lines_in(format_.active_rows, field.parity());
        return {picture.begin + 2, picture.end - 2};
    }

    /// A stretch, and the usual height of the lines beside it.
    struct View {
        Stretch stretch;
        float usual;
    };

    /// A stretch as it is, or less the frame before or after, whichever leaves the lines beside it calmest. Where the
    /// picture is still, that leaves only noise. A frame that has a streak there too is passed over.
    View calmest_view(const Around<Field>& fields, int offset, Stretch stretch) {
        View calmest{stretch, meter_.usual_height(stretch.widened(block))};
        for (const Field* backdrop : {fields[offset - 2], fields[offset + 2]}) {
            if (backdrop == nullptr) {
                continue;
            }
            const Stretch change = stretch.less(backdrop);
            const float usual = meter_.usual_height(change.widened(block));
            const auto has_streak = [&] {
                return meter_.mean_height(stretch.in(*backdrop)) >
                       most_in_backdrop * meter_.mean_height(change) + least_strength;
            };
            if (usual < calmest.usual && !has_streak()) {
                calmest = {change, usual};
            }
        }
        return calmest;
    }

    void add_streaks(const Around<Field>& fields, int offset, Stretch searched, const Damage& known,
                     std::vector<Dropout>& found) {
        if (fields[offset - 1] == nullptr && fields[offset + 1] == nullptr) {
            return;
        }
        // A glance at blocks of twice the length passes over most lines.
        meter_.strengths<2>(searched, doubt, strengths_);
        if (kernel::find_not_below(strengths_, 0, least_strength / 2) == strengths_.size()) {
            return;
        }
        meter_.strengths(searched, doubt, strengths_);
        const auto column = [&](std::size_t index) {
            return std::min(searched.samples.begin + block * static_cast<int>(index), searched.samples.end);
        };
        int done = 0;
        for (std::size_t end = 0, first = 0;
             (first = kernel::find_not_below(strengths_, end, least_strength)) < strengths_.size();) {
            end = kernel::find_below(strengths_, first, least_strength);
            const Stretch core{searched.field, searched.line, {std::max(column(first), done), column(end)}};
            if (core.samples.size() <= 0 || is_known(core, known) || meter_.is_still(fields, offset, core)) {
                continue;
            }
            const View view = calmest_view(fields, offset, core);
            if (meter_.mean_height(view.stretch) < least_contrast * view.usual) {
                continue;
            }
            const Stretch streak = view.stretch.over(traced(view.stretch, view.usual));
            done = streak.samples.end;
            if (judge_.is_dropout(fields, offset, streak)) {
                found.push_back({streak.line, with_hidden_ends(streak.samples)});
            }
        }
    }

    static bool is_known(Stretch core, const Damage& known) {
        const auto is_lost = [&](int x) { return !known.is_sound(core.line, {x, x + 1}); };
        return is_lost(core.samples.begin + block / 2) && is_lost(core.samples.end - block / 2);
    }

    /// How many of the heights, from `first` on, have the greatest sum over what is usual.
    template <class Iterator>
    static int run_length(Iterator first, Iterator last, float usual) {
        const float level = tail_contrast * usual + least_tail;
        int length = 0;
        float shortfall = 0;
        for (Iterator at = first; at != last && shortfall < longest_gap * level; ++at) {
            shortfall += level - std::abs(*at);
            if (shortfall < 0) {
                length = static_cast<int>(at - first) + 1;
                shortfall = 0;
            }
        }
        return length;
    }

    /// The whole of the streak, from the highest sample of `core` outwards.
    Interval traced(Stretch core, float usual) {
        const Interval line = format_.active;
        meter_.heights(core.over(line), heights_);
        const auto at = [&](int x) { return heights_.begin() + (x - line.begin); };
        const auto peak = std::max_element(at(core.samples.begin), at(core.samples.end),
                                           [](float a, float b) { return std::abs(a) < std::abs(b); });
        const int x = line.begin + static_cast<int>(peak - heights_.begin());
        return {x - run_length(std::reverse_iterator(peak), heights_.rend(), usual),
                x + 1 + run_length(peak + 1, at(line.end), usual)};
    }

    /// An edge that has moved since the backdrop makes a ridge that the field itself does not have.
    View view_of_end(const Around<Field>& fields, Stretch end) {
        const View view = calmest_view(fields, 0, end);
        const bool is_real = meter_.mean_height(end) >= least_share_in_field * meter_.mean_height(view.stretch);
        return is_real ? view : View{end, meter_.usual_height(end.widened(block))};
    }

    Interval whole_length(const Around<Field>& fields, Stretch listed) {
        const auto [begin, end] = listed.samples;
        const View lead = view_of_end(fields, listed.over({begin - longest_lead, begin}));
        const View tail = view_of_end(fields, listed.over({end, end + longest_tail}));
        // What still stands out where a tail must have died away is a line of the picture.
        const float beyond =
            std::max(meter_.mean_height(lead.stretch.over({begin - longest_lead - block, begin - longest_lead})),
                     meter_.mean_height(tail.stretch.over({end + longest_tail, end + longest_tail + block})));
        // Where the lines beside disagree, as on an edge, filling would do more harm than a faint tail.
        const auto ground = [&](const View& view) {
            return std::max({view.usual, share_of_beyond * beyond, share_of_spread * meter_.mean_spread(view.stretch)});
        };
        meter_.heights(lead.stretch, heights_);
        const int before = run_length(heights_.rbegin(), heights_.rend(), ground(lead));
        meter_.heights(tail.stretch, heights_);
        const int after = run_length(heights_.begin(), heights_.end(), ground(tail));
        return with_hidden_ends({begin - before, end + after});
    }

    [[nodiscard]] Interval with_hidden_ends(Interval samples) const {
        return {std::max(samples.begin - int(hidden_lead), 0), std::min(samples.end + int(hidden_tail), format_.width)};
    }

    VideoFormat format_;
    detail::RidgeMeter meter_;
    detail::StreakJudge judge_;
    std::vector<float> strengths_;
    std::vector<float> heights_;
};

} // namespace chromacomb::restore
