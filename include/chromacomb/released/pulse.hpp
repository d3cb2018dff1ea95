#pragma once

#include <chromacomb/signal/statistics.hpp>
#include <chromacomb/signal/sync.hpp>

#include <cmath>
#include <optional>
#include <span>
#include <vector>

namespace chromacomb {

/// A sync pulse in a raw signal. Times are in samples from the start of the signal, and levels in its own units.
struct Pulse {
    SyncPulse kind = SyncPulse::none; ///< By its width.
    double start = 0;                 ///< Where its leading edge is halfway down.
    double width = 0;                 ///< Between its half-amplitude points.
    float tip = 0;                    ///< The level at its bottom.
    float porch = 0;                  ///< The blanking level just after it.
};

/// Pulses in time order.
using Pulses = std::span<const Pulse>;

/// Those of `pulses` that start in [`from`, `to`).
inline Pulses pulses_between(Pulses pulses, double from, double to) {
    const auto is_before = [](const Pulse& pulse, double time) { return pulse.start < time; };
    const auto first = std::lower_bound(pulses.begin(), pulses.end(), from, is_before);
    return {first, std::lower_bound(first, pulses.end(), to, is_before)};
}

/// The pulse that starts nearest to `time`, if one is within `tolerance` of it.
inline std::optional<Pulse> pulse_near(Pulses pulses, double time, double tolerance) {
    std::optional<Pulse> nearest;
    for (const Pulse& pulse : pulses_between(pulses, time - tolerance, time + tolerance)) {
        if (!nearest || std::abs(pulse.start - time) < std::abs(nearest->start - time)) {
            nearest = pulse;
        }
    }
    return nearest;
}

/// The length of a line in samples, if most of the line pulses, and 32 or more, agree on one.
inline std::optional<double> line_period_of(Pulses pulses) {
    constexpr std::size_t fewest = 32;
    constexpr double agreement = 0.005; // Of a line: 0.3 µs.
    std::vector<double> intervals;
    for (std::size_t i = 1; i < pulses.size(); ++i) {
        if (pulses[i - 1].kind == SyncPulse::line && pulses[i].kind == SyncPulse::line) {
            intervals.push_back(pulses[i].start - pulses[i - 1].start);
        }
    }
    if (intervals.size() < fewest) {
        return std::nullopt;
    }
    // In a sum of successive intervals, the error of every edge but the first and last cancels.
    const double median = median_of(intervals);
    double sum = 0;
    std::size_t count = 0;
    for (const double interval : intervals) {
        if (std::abs(interval - median) < agreement * median) {
            sum += interval;
            ++count;
        }
    }
    if (count < std::max(fewest, intervals.size() / 2)) {
        return std::nullopt;
    }
    return sum / static_cast<double>(count);
}

/// Where one line lies in a raw signal, and how its samples become 16-bit codes. `LineLock` places it,
/// `LevelControl` gives it levels, and `BurstLock` refines its place.
struct RawLine {
    std::optional<Pulse> pulse; ///< Empty where sync was lost.
    double start = 0;           ///< The edge of sync.
    double step = 0;            ///< Raw samples to each sample at 4fsc.
    double blanking = 0;        ///< The raw level of blanking.
    double gain = 0;            ///< Codes to each raw unit.
};

namespace detail {

inline void require_line_for_each_row(std::span<const RawLine> lines, const VideoFormat& format) {
    if (std::ssize(lines) < format.height) {
        fail("a field has %d rows, but only %zu lines were placed", format.height, lines.size());
    }
}

} // namespace detail
} // namespace chromacomb
