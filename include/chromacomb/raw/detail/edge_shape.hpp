#pragma once

#include <chromacomb/signal/statistics.hpp>
#include <chromacomb/sync/detail/sample_buffer.hpp>
#include <chromacomb/sync/synced_line.hpp>

namespace chromacomb::detail {

/// A line starts where its edge is at half amplitude. Edges are timed by their area, which is less noisy, but lies a
/// little later if they have a tail. This measures the difference.
class EdgeShape {
public:
    /// In samples after an edge's time.
    [[nodiscard]] double half_amplitude() const { return half_amplitude_.value(); }

    void measure(const Signal& signal, FieldLines lines) {
        const double half_sample = 0.5 / signal.per_microsecond;
        double excess = 0;
        double fall = 0;
        for (const SyncedLine& line : lines) {
            if (line.is_ordinary()) {
                const auto level_at = [&](double time) {
                    return signal.mean(line.pulse.edge, time - half_sample, time + half_sample);
                };
                excess += level_at(0) - (line.pulse.front_porch + line.pulse.tip) / 2;
                fall += level_at(-step) - level_at(step);
            }
        }
        const double delay =
            fall > 0 ? step * std::clamp(2 * excess / fall, -most_steps, most_steps) * signal.per_microsecond : 0;
        half_amplitude_.add(delay);
    }

private:
    /// The slope is measured this many microseconds to each side, and holds for twice as far.
    static constexpr double step = 0.03;
    static constexpr double most_steps = 2;
    static constexpr int most_fields = 16;

    RunningMean half_amplitude_{most_fields};
};

} // namespace chromacomb::detail
