#pragma once

#include <chromacomb/sync/detail/sample_buffer.hpp>
#include <chromacomb/sync/detail/tolerances.hpp>
#include <chromacomb/sync/found_pulse.hpp>

#include <optional>

// Finding one sync pulse. The times here are microseconds from its leading edge, and suit every standard.
namespace chromacomb::detail {

/// Of a line pulse, in every standard of ITU-R BT.470-6.
inline constexpr double line_pulse_width = 4.7;

/// Half of the gate that times an edge. It holds one that a tape has slowed to twice the standard's 0.3 µs.
inline constexpr double half_edge = 0.35;

/// Where levels are read. The tip's gate lies within an equalising pulse.
inline constexpr std::array front_porch_gate{-0.95, -0.4};
inline constexpr std::array short_tip_gate{0.7, 1.8};

/// By the area under it, how much later than `time` an edge falls to `tip` from `height` above.
inline double fall_after(const Signal& signal, double time, double tip, double height) {
    const double share = (signal.mean(time, -half_edge, half_edge) - tip) / height;
    return 2 * half_edge * (std::clamp(share, 0.0, 1.0) - 0.5);
}

/// The usual depth is less noisy than a pulse's own `height`, unless they differ by more than noise. `ripple` is
/// the root mean square of that, as a share of the depth.
inline double likeliest_height(double height, double depth, double ripple) {
    constexpr double least_tolerance = 0.05; // Shares of the depth.
    constexpr double most_tolerance = 0.33;
    constexpr double deviations = 4;
    const double tolerance = std::min(least_tolerance + deviations * ripple, most_tolerance);
    return std::abs(height - depth) < tolerance * depth ? depth : height;
}

/// Two overlapping means, half a cycle of the burst apart, make a tapered one under which it cancels.
inline double back_porch_after(const Signal& signal, double edge) {
    return (signal.mean(edge, 5.4, 8.6) + signal.mean(edge, 5.525, 8.725)) / 2;
}

/// Times the leading edge within half a microsecond of `guess`, and checks that a pulse of about this `depth`
/// follows. It reads from 2 µs before `guess` to 10 µs after.
inline std::optional<FoundPulse> pulse_at(const Signal& signal, double guess, double depth) {
    constexpr int most_steps = 3;
    FoundPulse pulse{SyncPulse::line, guess, signal.mean(guess, short_tip_gate[0], short_tip_gate[1])};
    const auto move_to_edge = [&](double height) {
        const double step = fall_after(signal, pulse.edge, pulse.tip, height);
        pulse.edge += step * signal.per_microsecond;
        return std::abs(step);
    };
    for (int steps = 1; move_to_edge(depth) > half_edge / 2; ++steps) {
        if (steps == most_steps) {
            return std::nullopt;
        }
    }

    // The tip is read in four parts, of which an equalising pulse holds the first two. Their spread is the noise.
    constexpr double part = 0.65;
    const auto part_from = [&](double start) { return signal.mean(pulse.edge, start, start + part); };
    std::array parts{part_from(0.55), part_from(1.2), part_from(2.0), part_from(2.7)};
    if (parts[3] > parts[0] + depth / 2) {
        pulse.kind = SyncPulse::equalising;
        parts = {parts[0], parts[1], parts[0], parts[1]};
    }
    pulse.tip = (parts[0] + parts[1] + parts[2] + parts[3]) / 4;
    double variance = 0;
    for (const double level : parts) {
        variance += (level - pulse.tip) * (level - pulse.tip) / (depth * depth) / 3;
    }
    pulse.front_porch = signal.mean(pulse.edge, front_porch_gate[0], front_porch_gate[1]);
    const double height = pulse.front_porch - pulse.tip;
    constexpr double most_ripple = 0.3; // Of the depth.
    if (!(height > depth / 2) || variance > most_ripple * most_ripple) {
        return std::nullopt;
    }
    move_to_edge(likeliest_height(height, depth, std::sqrt(variance)));
    pulse.edge_noise = variance * part * 2 * half_edge * signal.per_microsecond * signal.per_microsecond;
    pulse.back_porch = back_porch_after(signal, pulse.edge);
    return pulse;
}

/// The line pulse that starts between two times, at most 100 µs apart, whatever its levels. It is where the signal is
/// lowest. It reads from 5 µs before `from` to 13 µs after `to`.
inline std::optional<FoundPulse> find_line_pulse(const Signal& signal, double from, double to) {
    constexpr double cell = 0.5;
    constexpr int cells_in_tip = 7;
    constexpr int spare_cells = 3;
    constexpr std::size_t most_cells = 216;
    constexpr std::array back_porch{5.9, 7.9}; // From any cell at which a tip can start.
    std::array<double, most_cells> sums{};
    const int starts = std::min(static_cast<int>((to - from) / signal.per_microsecond / cell) + spare_cells,
                                static_cast<int>(sums.size()) - cells_in_tip);
    double* const sum = sums.data();
    for (int i = 0; i + 1 < starts + cells_in_tip; ++i) {
        sum[i + 1] = sum[i] + signal.mean(from, i * cell, (i + 1) * cell);
    }
    const auto level_from = [&](int i) { return (sum[i + cells_in_tip] - sum[i]) / cells_in_tip; };
    int lowest = 0;
    for (int i = 1; i < starts; ++i) {
        lowest = level_from(i) < level_from(lowest) ? i : lowest;
    }
    const double within = from + lowest * cell * signal.per_microsecond;
    const double depth = signal.mean(within, back_porch[0], back_porch[1]) - level_from(lowest);
    if (!(depth > least_depth)) {
        return std::nullopt;
    }
    constexpr int most_half_cells_back = 10;
    for (int steps = 0; steps <= most_half_cells_back; ++steps) {
        const double back = (1 - steps) * cell / 2;
        if (signal.mean(within, back - cell / 2, back + cell / 2) > level_from(lowest) + depth / 2) {
            const std::optional<FoundPulse> pulse = pulse_at(signal, within + back * signal.per_microsecond, depth);
            return pulse && pulse->kind == SyncPulse::line && pulse->depth() > depth / 2 ? pulse : std::nullopt;
        }
    }
    return std::nullopt;
}

/// Times the `end` of a line pulse that is up to 1.7 µs too wide or narrow, and reads its tip and back porch again
/// from there. It leaves any other as it was. It reads to 12 µs after the leading edge.
inline void measure_end(const Signal& signal, FoundPulse& pulse, double depth) {
    constexpr std::array tip{1.2, 4.2}; // Late, so that it lies in the pulse's own row when that is stored too early.
    constexpr int most_steps = 6;
    constexpr int refinements = 2;
    const auto step_to_end = [&](double end, double level, double height) {
        return -fall_after(signal, end, level, height) * signal.per_microsecond;
    };
    FoundPulse found = pulse;
    found.end = pulse.edge + line_pulse_width * signal.per_microsecond;
    for (int steps = 1;; ++steps) {
        const double step = step_to_end(found.end, pulse.tip, depth);
        found.end += step;
        if (std::abs(step) <= half_edge / 2 * signal.per_microsecond) {
            break;
        }
        if (steps == most_steps) {
            return;
        }
    }
    const double edge = found.end - line_pulse_width * signal.per_microsecond;
    found.tip = signal.mean(edge, tip[0], tip[1]);
    found.back_porch = back_porch_after(signal, edge);
    const double height = found.back_porch - found.tip;
    if (height > depth / 2) {
        for (int pass = 0; pass < refinements; ++pass) {
            found.end += step_to_end(found.end, found.tip, height);
        }
        pulse = found;
    }
}

} // namespace chromacomb::detail
