#pragma once

#include <chromacomb/released/detail/local_mean.hpp>
#include <chromacomb/released/pulse.hpp>
#include <chromacomb/sync/steady_level.hpp>

namespace chromacomb {

/// The clamp and the gain control. Blanking is a local mean of the back porches, which follows hum. Gain comes
/// from the depth of sync, averaged over several fields so that it does not flicker.
///
///     LevelControl control(Pal::spec);
///     control.measure(lines);
class LevelControl {
public:
    /// The signal has the sync depth of `spec`, and is brought to that standard's levels.
    explicit LevelControl(const Spec& spec)
        : depth_in_codes_(spec.sync_depth * (spec.levels.white - spec.levels.blanking)) {}

    /// Sets each line's `blanking` and `gain` from the lines that have a `pulse`. With none, it changes nothing.
    void measure(std::span<RawLine> lines) {
        values_.clear();
        double porch = 0;
        for (const RawLine& line : lines) {
            if (line.pulse) {
                porch = values_.empty() ? line.pulse->porch : porch;
                values_.push_back(static_cast<double>(line.pulse->porch) - line.pulse->tip);
            }
        }
        if (values_.empty()) {
            return;
        }
        depth_.update(median_of(values_));
        const double depth = depth_.value();
        const double smallest_step = depth / 10;

        values_.clear();
        for (const RawLine& line : lines) {
            porch = line.pulse ? line.pulse->porch : porch;
            values_.push_back(porch);
        }
        for (std::size_t i = 0; i < lines.size(); ++i) {
            lines[i].blanking = detail::local_mean(values_, i, smallest_step);
            lines[i].gain = depth > 0 ? depth_in_codes_ / depth : 0;
        }
    }

private:
    double depth_in_codes_;
    SteadyLevel depth_;
    std::vector<double> values_;
};

} // namespace chromacomb
