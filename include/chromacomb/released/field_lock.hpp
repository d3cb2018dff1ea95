#pragma once

#include <chromacomb/released/pulse.hpp>

namespace chromacomb {

/// Where a field's first stored line starts in a raw signal.
struct FieldStart {
    double time = 0;      ///< In samples.
    bool is_first = true; ///< Whether it is a first field.
};

namespace detail {

/// The half-lines, from the start of a field, that hold its field sync and some line pulses to each side.
inline constexpr Interval field_sync_pattern{-16, 32};

/// The pulse that belongs `half_line` half-lines after the start of a field.
constexpr SyncPulse pulse_in_field(const Spec& spec, bool is_first, int half_line) {
    return sync_pulse_at(spec, half_line + (is_first ? 0 : 2 * spec.lines_per_field()));
}

/// On how many half-lines around `start` the pulses are those of the standard. It is none with fewer than three
/// broad pulses in place.
inline int agreement_at(FieldStart start, Pulses pulses, const Spec& spec, double line_period) {
    constexpr int fewest_broad = 3;
    const double tolerance = line_period / 8; // A quarter of the way to the next pulse.
    int agreeing = 0;
    int broad = 0;
    for (int half_line = field_sync_pattern.begin; half_line < field_sync_pattern.end; ++half_line) {
        const auto pulse = pulse_near(pulses, start.time + half_line * line_period / 2, tolerance);
        const SyncPulse expected = pulse_in_field(spec, start.is_first, half_line);
        if ((pulse ? pulse->kind : SyncPulse::none) == expected) {
            ++agreeing;
            broad += expected == SyncPulse::broad ? 1 : 0;
        }
    }
    return broad >= fewest_broad ? agreeing : 0;
}

/// The field that best explains a broad pulse at `time`, which may be any one of either field's.
inline std::optional<FieldStart> field_around(double time, Pulses pulses, const Spec& spec, double line_period) {
    const double reach = field_sync_pattern.size() * line_period / 2;
    pulses = pulses_between(pulses, time - reach, time + reach);
    std::optional<FieldStart> best;
    constexpr int too_little_agreement = field_sync_pattern.size() * 3 / 5;
    int best_agreement = too_little_agreement;
    for (const bool is_first : {true, false}) {
        for (int half_line = field_sync_pattern.begin; half_line < field_sync_pattern.end; ++half_line) {
            if (pulse_in_field(spec, is_first, half_line) != SyncPulse::broad) {
                continue;
            }
            const FieldStart start{time - half_line * line_period / 2, is_first};
            if (const int agreement = agreement_at(start, pulses, spec, line_period); agreement > best_agreement) {
                best = start;
                best_agreement = agreement;
            }
        }
    }
    return best;
}

} // namespace detail

/// The first field with a broad pulse in [`from`, `to`). The whole pattern of pulses around it is matched, so
/// some may be lost or false.
inline std::optional<FieldStart> find_field(Pulses pulses, const Spec& spec, double line_period, double from,
                                            double to) {
    for (const Pulse& pulse : pulses_between(pulses, from, to)) {
        if (pulse.kind == SyncPulse::broad) {
            if (const auto start = detail::field_around(pulse.start, pulses, spec, line_period)) {
                return start;
            }
        }
    }
    return std::nullopt;
}

/// Says where each field starts. First and second fields always alternate, and keep coming through a gap.
///
///     const std::optional<double> start = lock.next(pulses, line_period);
///     lock.advance(end_of_that_field);
class FieldLock {
public:
    /// `found` is any field of the signal. The lock starts at it, or after it if it is a second field.
    FieldLock(const Spec& spec, double line_period, FieldStart found) : spec_(&spec), expected_{found.time, true} {
        if (!found.is_first) {
            expected_.time += (spec.lines_per_field() - 1) * line_period;
            last_ = kind_of(found);
        }
    }

    /// Where the next field is due. `next` looks at the pulses up to half a field and 20 lines to each side.
    [[nodiscard]] FieldStart expected() const { return expected_; }

    /// The start of the next field: its field sync if there is one, and otherwise where it is due. It is empty
    /// when the signal has jumped to a field of the other kind, which comes next.
    std::optional<double> next(Pulses pulses, double line_period) {
        const double reach = spec_->lines_per_field() * line_period / 2;
        const auto found = find_field(pulses, *spec_, line_period, expected_.time - reach, expected_.time + reach);
        // A signal that is not interlaced has one kind of field throughout, each of them on time.
        const bool repeats =
            found && last_ == kind_of(*found) && std::abs(found->time - expected_.time) < on_time * line_period;
        last_ = found ? kind_of(*found) : Kind::none;
        expected_.time = found ? found->time : expected_.time;
        if (found && found->is_first != expected_.is_first && !repeats) {
            return std::nullopt;
        }
        return expected_.time;
    }

    /// Moves on to the field that is due at `time`.
    void advance(double time) { expected_ = {time, !expected_.is_first}; }

private:
    enum class Kind { none, first, second };

    /// In lines: the length of a field sync.
    static constexpr int on_time = 3;

    static Kind kind_of(FieldStart start) { return start.is_first ? Kind::first : Kind::second; }

    const Spec* spec_;
    FieldStart expected_;
    Kind last_ = Kind::none; ///< What the last search found.
};

} // namespace chromacomb
