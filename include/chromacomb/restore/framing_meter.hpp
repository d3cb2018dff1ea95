#pragma once

#include <chromacomb/sync/sync_meter.hpp>

namespace chromacomb::restore {

/// What field sync says of a stored field.
struct Framing {
    bool is_first = true; ///< Whatever it is marked.
    int slip = 0;         ///< How many rows too low it is stored.

    bool operator==(const Framing&) const = default;
};

/// Matches a field's pulses to the standard's field sync.
///
///     if (const std::optional<Framing> framing = FramingMeter(format).measure(field)) { use(framing->slip); }
class FramingMeter {
public:
    static constexpr int most_slip = 24; ///< In rows, either way.

    explicit FramingMeter(const VideoFormat& format) : format_(format), sync_(format) {
        for (; sync_pulse_at(format.spec(), first_broad_) != SyncPulse::broad; ++first_broad_) {
        }
    }

    /// It is empty if field sync is missing, is not the standard's, or is too damaged to leave no doubt.
    [[nodiscard]] std::optional<Framing> measure(const Field& field) {
        const std::optional<FoundPulse> usual = sync_.usual_pulse(field);
        if (!usual) {
            return std::nullopt;
        }
        const auto read = [&](Interval rows) {
            return Pulses{2 * rows.begin, sync_.half_line_pulses(field, *usual, rows)};
        };
        if (const Framing marked{field.is_first}; errors_of(read({0, sync_rows}), marked).all == 0) {
            return marked;
        }
        const Pulses top = read({0, sync_rows + most_slip});
        if (const auto found = best_match(top, {field.is_first, !field.is_first})) {
            return found;
        }
        // What is left of its sync may show where a field is, but not which.
        if (const auto found = best_match(top, {field.is_first})) {
            return found;
        }
        // A field that is too high has lost its own sync, and ends with the next one's.
        const auto found =
            best_match(read({format_.height - most_slip - sync_rows / 2, format_.height}), {field.is_first});
        return found && found->slip <= 0 ? found : std::nullopt;
    }

private:
    /// Field sync ends within so many rows in every standard.
    static constexpr int sync_rows = 10;

    struct Pulses {
        int first; ///< Half-line.
        std::vector<SyncPulse> kinds;
    };

    /// The pulses from the broad ones on lead into the field's own picture, so each counts as so many before them.
    static constexpr int late_weight = 4;

    struct Errors {
        int all = 0;
        int damaged = 0;   ///< Late pulses of field sync that are not as expected.
        int borne_out = 0; ///< Those that are.
    };

    [[nodiscard]] Errors errors_of(const Pulses& pulses, Framing framing) const {
        Errors errors;
        const int start = framing.is_first ? 0 : format_.spec().lines_per_frame;
        int half_line = pulses.first + 2 * ((framing.is_first ? 0 : format_.height) - framing.slip);
        for (const SyncPulse kind : pulses.kinds) {
            const bool is_late = half_line > start + first_broad_;
            const SyncPulse expected = sync_pulse_at(format_.spec(), half_line++);
            errors.all += kind == expected ? 0 : is_late ? late_weight : 1;
            if (is_late && (expected == SyncPulse::broad || expected == SyncPulse::equalising)) {
                ++(kind == expected ? errors.borne_out : errors.damaged);
            }
        }
        return errors;
    }

    [[nodiscard]] std::optional<Framing> best_match(const Pulses& pulses, std::initializer_list<bool> parities) const {
        // The two fields' syncs differ in as few as two late pulses, so one that is damaged leaves doubt.
        constexpr int least_lead = late_weight + 1;
        constexpr int most_damaged = 2;
        constexpr int fewest_seen = 3;
        Framing best;
        Errors least{.all = late_weight * format_.height};
        int runner_up = least.all;
        for (const bool is_first : parities) {
            for (int slip = -most_slip; slip <= most_slip; ++slip) {
                const Errors errors = errors_of(pulses, {is_first, slip});
                runner_up = std::min(runner_up, std::max(errors.all, least.all));
                if (errors.all < least.all) {
                    least = errors;
                    best = {is_first, slip};
                }
            }
        }
        const bool is_clear =
            runner_up - least.all >= least_lead && least.damaged <= most_damaged && least.borne_out >= fewest_seen;
        return is_clear ? std::optional(best) : std::nullopt;
    }

    VideoFormat format_;
    SyncMeter sync_;
    int first_broad_ = 0; ///< In half-lines from the start of a field.
};

} // namespace chromacomb::restore
