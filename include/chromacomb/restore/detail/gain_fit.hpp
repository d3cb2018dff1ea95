#pragma once

#include <chromacomb/decode/detail/burst_runs.hpp>

namespace chromacomb::restore::detail {

using chromacomb::detail::Phasor;

/// What one place in a field says of a gain: `sum` is about `weight` times it.
struct GainReading {
    Phasor sum;
    double weight = 0;

    [[nodiscard]] Phasor gain() const { return weight > 0 ? sum / weight : 0; }
    GainReading operator+(const GainReading& other) const { return {sum + other.sum, weight + other.weight}; }
    GainReading operator*(double factor) const { return {sum * factor, weight * factor}; }
};

/// A gain that follows its readings down a field. It is judged by how well it foretells each from the others alone, so
/// that neither noise nor one patch of the picture can pass for it.
struct GainFit {
    std::vector<Phasor> gains{}; ///< One for each reading.
    double typical = 0;          ///< The root mean square of their sizes, by weight.
    double saving = 0;           ///< The weighted energy that the foretold gains take out.
    double certainty = 0;        ///< That, in standard deviations.

    /// Each reading counts `decay` times as much at the next.
    static GainFit smoothed(std::span<const GainReading> readings, double decay) {
        std::vector<GainReading> above(readings.size());
        for (std::size_t k = 1; k < readings.size(); ++k) {
            above[k] = (above[k - 1] + readings[k - 1]) * decay;
        }
        GainFit fit{std::vector<Phasor>(readings.size())};
        GainReading below;
        double squares = 0;
        double power = 0;
        double weight = 0;
        for (std::size_t k = readings.size(); k-- > 0;) {
            const GainReading& own = readings[k];
            const Phasor foretold = (above[k] + below).gain();
            const double saving =
                2 * chromacomb::detail::against(own.sum, foretold).real() - own.weight * std::norm(foretold);
            fit.gains[k] = (above[k] + own + below).gain();
            fit.saving += saving;
            squares += saving * saving;
            power += own.weight * std::norm(fit.gains[k]);
            weight += own.weight;
            below = (below + own) * decay;
        }
        if (squares > 0) {
            fit.typical = std::sqrt(power / weight);
            fit.certainty = fit.saving / std::sqrt(squares);
        }
        return fit;
    }

    /// One gain for the field, or one that drifts over about ten readings or three: whichever saves most.
    static GainFit best(std::span<const GainReading> readings) {
        GainFit best = smoothed(readings, 1);
        for (const double decay : {0.9, 0.7}) {
            if (GainFit fit = smoothed(readings, decay); fit.saving > best.saving) {
                best = std::move(fit);
            }
        }
        return best;
    }
};

} // namespace chromacomb::restore::detail
