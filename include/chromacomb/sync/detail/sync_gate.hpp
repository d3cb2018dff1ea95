#pragma once

#include <chromacomb/signal/statistics.hpp>
#include <chromacomb/sync/detail/pulse_finder.hpp>
#include <chromacomb/sync/synced_line.hpp>

namespace chromacomb::detail {

/// Reads lines whose sync has about known levels, and about a known time.
struct SyncGate {
    /// In microseconds: how far a tape's head switch can move a pulse.
    static constexpr double most_skew = 7.5;
    /// Of the depth: less than half, so that blanking never passes.
    static constexpr double usual_tip_tolerance = 0.4;

    Signal signal;
    double tip = 0;
    double depth = 0; ///< Below the front porch.

    static SyncGate like(const Signal& signal, const FoundPulse& pulse) {
        return {signal, pulse.tip, pulse.front_porch - pulse.tip};
    }

    /// Checking the tip keeps the end of the picture from passing for a pulse.
    [[nodiscard]] std::optional<FoundPulse> pulse_in_step(double due,
                                                          double tip_tolerance = usual_tip_tolerance) const {
        const std::optional<FoundPulse> pulse = pulse_at(signal, due, depth);
        return pulse && std::abs(pulse->tip - tip) < tip_tolerance * depth ? pulse : std::nullopt;
    }

    /// Looks where the pulse is due, and then within `most_skew`.
    [[nodiscard]] std::optional<FoundPulse> pulse_about(double due) const {
        constexpr double depth_tolerance = 0.35;
        if (const std::optional<FoundPulse> pulse = pulse_in_step(due)) {
            return pulse;
        }
        const double reach = most_skew * signal.per_microsecond;
        const std::optional<FoundPulse> pulse = find_line_pulse(signal, due - reach, due + reach);
        return pulse && std::abs(pulse->depth() / depth - 1) < depth_tolerance ? pulse : std::nullopt;
    }

    /// Sets the `halves` and `is_broad` of a line that is `period` samples long. A half is broad if it lies within
    /// `highest` of the depth above the tip.
    void read_halves(SyncedLine& line, double period, double highest = 0.5) const {
        // In microseconds. The first half starts with the burst. A dropout seldom reaches two of the three probes.
        constexpr std::array first_probes{11.0, 4.0};
        constexpr double probe_length = 4;
        constexpr double probe_spacing = 5;
        for (std::size_t half = 0; half < 2; ++half) {
            const double start = line.pulse.edge + static_cast<double>(half) * period / 2;
            const auto probe = [&](int index) {
                const double from = first_probes[half] + index * probe_spacing;
                return signal.mean(start, from, from + probe_length);
            };
            const bool is_in_signal = start > -period / 8;
            line.halves[half] = median_of(std::array{probe(0), probe(1), probe(2)});
            line.is_broad[half] = line.halves[half] < tip + highest * depth && is_in_signal;
        }
    }
};

} // namespace chromacomb::detail
