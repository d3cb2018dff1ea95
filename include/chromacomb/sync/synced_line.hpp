#pragma once

#include <chromacomb/sync/found_pulse.hpp>

#include <array>
#include <span>

namespace chromacomb {

/// What sync says of one line. Times are in samples, and levels in the signal's units with sync at the bottom.
struct SyncedLine {
    std::int64_t number = 0;
    FoundPulse pulse;               ///< Of no kind, and at the time when it was due, if none was found.
    std::array<double, 2> halves{}; ///< The level in the middle of each half of the line.
    std::array<bool, 2> is_broad{}; ///< Whether that is the level of sync.
    bool is_new_signal = false;     ///< Its pulse was found only by searching the whole line.

    double steady_start = 0; ///< From `TimeBase`: where the lines around it say that it starts.
    double start = 0;        ///< From `TimeBase`: that, moved towards its own pulse as far as noise allows.
    double length = 0;       ///< From `TimeBase`.
    double blanking = 0;     ///< From `Clamp`.

    [[nodiscard]] bool has_sync() const { return pulse.kind != SyncPulse::none; }
    /// Whether it starts with a line pulse, and so has a back porch.
    [[nodiscard]] bool is_ordinary() const { return pulse.kind == SyncPulse::line && !is_broad[0]; }
};

/// The lines of one field from its first, as many as have come.
class FieldLines : public std::span<SyncedLine> {
public:
    FieldLines() = default;
    explicit FieldLines(std::span<SyncedLine> lines) : std::span<SyncedLine>(lines) {}

    [[nodiscard]] int count() const { return static_cast<int>(size()); }
    [[nodiscard]] Interval all() const { return {0, count()}; }
    SyncedLine& operator[](int line) const { return data()[line]; }
};

} // namespace chromacomb
