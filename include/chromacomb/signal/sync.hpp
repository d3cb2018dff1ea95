#pragma once

#include <chromacomb/signal/video_format.hpp>

#include <algorithm>
#include <array>
#include <cstdint>

// Sync and blanking, from ITU-R BT.470-6 tables 1-1 and 1-2. Lines count from 0 at the start of the first field.
namespace chromacomb {

/// The kinds of pulse, told apart by their length.
enum class SyncPulse { none, line, equalising, broad };

/// The pulse that starts at a half-line of the frame.
constexpr SyncPulse sync_pulse_at(const Spec& spec, int half_line) {
    // A 625-line field starts with its broad pulses, and a 525-line field with the equalising ones before them.
    const bool is_625 = spec.lines_per_frame == 625;
    const int group = is_625 ? 5 : 6;
    const int place = detail::wrap(half_line + (is_625 ? group : 0), spec.lines_per_frame);
    if (place < 3 * group) {
        return place / group == 1 ? SyncPulse::broad : SyncPulse::equalising;
    }
    return half_line % 2 == 0 ? SyncPulse::line : SyncPulse::none;
}

/// A pulse's length between its half-amplitude points, in seconds.
constexpr double duration_of(const Spec& spec, SyncPulse pulse) {
    // From ITU-R BT.470-6.
    constexpr double line_sync = 4.7e-6;
    const double equalising = spec.lines_per_frame == 625 ? 2.35e-6 : 2.3e-6;
    switch (pulse) {
    case SyncPulse::line: return line_sync;
    case SyncPulse::equalising: return equalising;
    case SyncPulse::broad: return 0.5 / spec.line_rate() - line_sync;
    case SyncPulse::none: break;
    }
    return 0;
}

/// Whether a line carries a burst. `line` counts from the start of the colour sequence.
constexpr bool carries_burst(const Spec& spec, std::int64_t line) {
    const auto in_frame = static_cast<int>(line % spec.lines_per_frame);
    if (!spec.has_v_switch) {
        return sync_pulse_at(spec, 2 * in_frame) == SyncPulse::line;
    }
    // Bruch blanking moves the gap from field to field, so that bursts always stop and start with V positive.
    const bool is_625 = spec.lines_per_frame == 625;
    const int length = is_625 ? 9 : 11;
    const auto in_two_frames = static_cast<int>(line % (std::int64_t{2} * spec.lines_per_frame));
    const std::array gap_starts = is_625 ? std::array{-3, 309, 621, 935} : std::array{-1, 261, 525, 787};
    return std::none_of(gap_starts.begin(), gap_starts.end(), [&](int start) {
        return detail::wrap(in_two_frames - start, 2 * spec.lines_per_frame) < length;
    });
}

/// When the burst starts and ends, in seconds after the edge of sync.
struct BurstTiming {
    double start; ///< At half height.
    double end;   ///< At half height.

    static constexpr BurstTiming of(const Spec& spec) {
        const double cycle = 1 / spec.carrier_frequency();
        if (spec.is_hybrid()) {
            return of(Pal::spec);
        }
        const double start = !spec.has_v_switch ? 19 * cycle : spec.system == System::pal_m ? 5.8e-6 : 5.6e-6;
        return {start, start + (spec.system == System::pal ? 10 : 9) * cycle};
    }
};

} // namespace chromacomb
