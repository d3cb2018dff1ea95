#pragma once

#include <chromacomb/sync/field_sync.hpp>

namespace chromacomb::detail {

/// Where a field starts.
struct FieldBoundary {
    std::int64_t line = 0;          ///< The number of its first stored line.
    std::optional<bool> is_first{}; ///< Empty without interlace, where fields are all of one kind.
    bool is_on_time = true;
    bool has_sync = false; ///< Whether a field sync marks it.
};

/// The field flywheel. It takes a field sync that is on time, or one at any time that looks like the others, and
/// runs on without either.
class FieldTimer {
public:
    /// `first` is the first field sync that it will see, and they come every `interval` half-lines.
    FieldTimer(const Spec& spec, FieldSync first, int interval)
        : lines_before_sync_(spec.lines_per_frame == 625 ? 0 : equalising_lines_of_525), usual_(first),
          previous_(first), due_(first.first), interval_(interval), last_interval_(interval) {}

    [[nodiscard]] double lines_per_field() const { return interval_ / 2.0; }

    /// The next boundary, if it comes when it is due.
    [[nodiscard]] FieldBoundary expected() const { return boundary_at(due_, interval_, true); }

    /// From here on, field syncs are like `sync`, and come every `interval` half-lines.
    void expect(const FieldSync& sync, int interval) {
        usual_ = sync;
        interval_ = last_interval_ = first_interval_ = interval;
    }

    /// Takes the next line, and gives a boundary once it is sure, which is up to 18 lines after it.
    std::optional<FieldBoundary> next(const SyncedLine& line) {
        has_new_signal_ = has_new_signal_ || line.is_new_signal;
        if (const std::optional<FieldSync> sync = detector_.next(line)) {
            if (std::optional<FieldBoundary> boundary = judge(*sync)) {
                boundary->has_sync = true;
                return boundary;
            }
        }
        const bool is_overdue = 2 * line.number >= due_ + FieldSyncDetector::longest + FieldSyncDetector::pause;
        return is_overdue ? std::optional(start_at(due_, true)) : std::nullopt;
    }

private:
    /// In half-lines: a field sync's own length, of which a dropout may take the start.
    static constexpr int tolerance = 6;
    /// A stored 525-line field starts with these, and a 625-line one with its broad pulses.
    static constexpr int equalising_lines_of_525 = 3;

    /// A second field's sync starts in the middle of a line.
    [[nodiscard]] FieldBoundary boundary_at(std::int64_t half, int interval, bool is_on_time) const {
        return {(half + 1) / 2 - lines_before_sync_, interval % 2 != 0 ? std::optional(half % 2 == 0) : std::nullopt,
                is_on_time};
    }

    std::optional<FieldBoundary> judge(const FieldSync& sync) {
        const auto is_like = [&](const FieldSync& other) {
            return sync.length == other.length && sync.edges == other.edges;
        };
        const bool is_on_time = std::abs(sync.first - due_) <= tolerance;
        // Two alike, a field apart, set the pattern. Two dropouts that are alike do not.
        if (is_like(previous_) && std::abs(sync.first - previous_.first - interval_) <= 2 * longest_change) {
            usual_ = sync;
        }
        previous_ = sync;
        if (is_on_time) {
            // One of another length is damaged, and its start cannot be trusted.
            return start_at(sync.length == usual_.length ? sync.first : due_, true);
        }
        return is_like(usual_) || has_new_signal_ ? std::optional(start_at(sync.first, false)) : std::nullopt;
    }

    FieldBoundary start_at(std::int64_t half, bool is_on_time) {
        const auto measured = static_cast<int>(half - due_) + interval_;
        const FieldBoundary boundary = boundary_at(half, is_on_time ? measured : interval_, is_on_time);
        if (measured == last_interval_ && std::abs(measured - first_interval_) <= 2 * longest_change) {
            interval_ = measured;
        }
        last_interval_ = measured;
        due_ = half + interval_;
        has_new_signal_ = false;
        return boundary;
    }

    /// The lines by which a source may change the length of its fields.
    static constexpr int longest_change = 12;

    int lines_before_sync_;
    FieldSyncDetector detector_;
    FieldSync usual_;
    FieldSync previous_;
    std::int64_t due_;
    int interval_;
    int last_interval_;
    int first_interval_ = interval_;
    bool has_new_signal_ = false;
};

} // namespace chromacomb::detail
