#pragma once

#include <chromacomb/decode/burst.hpp>
#include <chromacomb/released/detail/local_mean.hpp>
#include <chromacomb/released/pulse.hpp>

namespace chromacomb {

/// The fine time-base corrector. The burst times a line ten times better than sync does, but only within a cycle.
/// So sync sets the mean place of a field, and each line moves until its carrier is in step with the others, in this
/// field and from one field to the next, as combs need.
///
///     resampler.resample(window, lines, format.burst, field);
///     lock.refine(field, lines);
class BurstLock {
public:
    explicit BurstLock(const VideoFormat& format)
        : format_(detail::validated(format)), meter_(format), phases_(static_cast<std::size_t>(format.height)),
          steps_(phases_.size()) {}

    /// Corrects `start` and `step` of the `lines`, given the bursts that they put in `field`. It needs a line for
    /// each of the field's.
    void refine(const Field& field, std::span<RawLine> lines) {
        detail::require_line_for_each_row(lines, format_);
        meter_.measure(field, carrier_);
        if (carrier_.has_colour) {
            const detail::LineFit fit = unwrap_phases(lines);
            match_steps_to_carrier(lines);
            // A tape's carrier has been remade, and says nothing about the timing of its lines.
            constexpr double most_scatter = 40; // Degrees.
            if (fit.scatter() < most_scatter * most_scatter) {
                align(fit, lines);
            }
        }
        reference_ += format_.spec().phase_across(field.is_first ? format_.height : format_.height - 1);
    }

private:
    static constexpr int most_fields_averaged = 16;

    /// Fills `phases_` with each line's θ in degrees, less the standard's advance.
    detail::LineFit unwrap_phases(std::span<const RawLine> lines) {
        const Interval with_burst = lines_in(format_.spec().active_rows, 1);
        detail::LineFit fit;
        double phase = 0;
        for (int line = 0; line < format_.height; ++line) {
            const auto i = static_cast<std::size_t>(line);
            phase += std::remainder(carrier_.lines[i].degrees() - format_.spec().phase_across(line) - phase, 360);
            phases_[i] = phase;
            if (with_burst.contains(line) && lines[i].pulse) {
                fit.add(line, phase);
            }
        }
        return fit;
    }

    /// Takes four samples to each cycle that the carrier really makes, so that hue does not drift along a line.
    void match_steps_to_carrier(std::span<RawLine> lines) {
        constexpr double smallest_jump = 45; // Degrees from one line to the next.
        const double degrees_per_line = 360 * format_.spec().cycles_per_line.value();
        for (std::size_t i = 0; i < steps_.size(); ++i) {
            const std::size_t from = std::min(i, steps_.size() - 2);
            steps_[i] = lines[from].step / (1 + (phases_[from + 1] - phases_[from]) / degrees_per_line);
        }
        for (std::size_t i = 0; i < steps_.size(); ++i) {
            lines[i].step = detail::local_mean(steps_, i, steps_[i] * smallest_jump / degrees_per_line);
        }
    }

    void align(const detail::LineFit& fit, std::span<RawLine> lines) {
        // A carrier that is not locked to the lines keeps its drift, or the picture would lean.
        constexpr double chance = 20; // Degrees across a field that noise in the sync edges could explain.
        const bool is_locked = std::abs(fit.slope()) * format_.height < chance;
        const double change = std::remainder(fit.mean() - reference_, 360);
        fields_averaged_ =
            is_locked && std::abs(change) < chance ? std::min(fields_averaged_ + 1, most_fields_averaged) : 1;
        reference_ = fit.mean() - change + change / fields_averaged_;
        for (std::size_t i = 0; i < phases_.size(); ++i) {
            const double target = is_locked ? reference_ : fit.at(static_cast<double>(i));
            lines[i].start -= std::remainder(phases_[i] - target, 360) / 90 * lines[i].step;
        }
    }

    VideoFormat format_;
    BurstMeter meter_;
    FieldCarrier carrier_;
    std::vector<double> phases_;
    std::vector<double> steps_;
    double reference_ = 0; ///< The θ that the next field's first line should have.
    int fields_averaged_ = 0;
};

} // namespace chromacomb
