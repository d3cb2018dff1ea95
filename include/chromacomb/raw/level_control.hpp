#pragma once

#include <chromacomb/raw/pulse.hpp>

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
        // A large change is a new signal, and is followed at once.
        const double depth = detail::median_of(values_);
        const bool is_steady = std::abs(depth - depth_) < 0.02 * depth;
        fields_averaged_ = is_steady ? std::min(fields_averaged_ + 1, 8) : 1;
        depth_ += (depth - depth_) / fields_averaged_;

        values_.clear();
        for (const RawLine& line : lines) {
            porch = line.pulse ? line.pulse->porch : porch;
            values_.push_back(porch);
        }
        for (std::size_t i = 0; i < lines.size(); ++i) {
            lines[i].blanking = detail::local_mean(values_, i, depth_ / 10);
            lines[i].gain = depth_ > 0 ? depth_in_codes_ / depth_ : 0;
        }
    }

private:
    double depth_in_codes_;
    double depth_ = 0;
    int fields_averaged_ = 0;
    std::vector<double> values_;
};

} // namespace chromacomb
