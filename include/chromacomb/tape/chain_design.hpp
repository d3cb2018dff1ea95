#pragma once

#include <chromacomb/signal/sync.hpp>
#include <chromacomb/signal/windowed.hpp>
#include <chromacomb/tape/plan.hpp>

#include <utility>

namespace chromacomb {

/// What a colour-under chain does.
enum class TapeMode {
    record,  ///< From the standard's carrier to the tape's, with rotation and no comb.
    play,    ///< From the tape's carrier to the standard's, undoing the rotation, with the comb.
    receive, ///< From the standard's carrier back to it, with no rotation. The comb removes luma.
};

/// Every constant of one colour-under chain, worked out from its standard, plan and mode. Change any before you
/// build a `ColourUnder` from it. Times are in samples at the full rate.
struct ChainDesign {
    /// Where the band-pass is half down, in hertz: midway to the image that playback's first converter makes.
    static constexpr double half_bandwidth = 0.63e6;
    /// The comb and the ACC take one sample in so many.
    static constexpr int decimation = 3;

    int samples_per_line = 0; ///< At the full rate.
    int step_place = 0;       ///< Where on a line the phases step: in sync, as far from picture as from burst.
    int slip = 0;             ///< Samples added to a line while it is decimated.

    design::Taps hilbert;                   ///< The 90° shifter of both converters.
    design::Taps band_pass;                 ///< The filter before the decimator and after the interpolator.
    std::array<Fraction, 2> shifts;         ///< Of the two converters, in cycles a sample.
    std::array<PhaseRotation, 2> rotations; ///< Likewise.

    bool has_comb = false;       ///< Whether the crosstalk comb is in the path.
    std::size_t comb_stages = 0; ///< The comb's delay, in decimated samples.
    PhaseRotation comb_turn;     ///< How far the decimated carrier advances across those stages.

    bool has_control = true;    ///< Whether the ACC sets the gain.
    std::size_t burst_gate = 0; ///< The middle of the burst, in decimated samples after `step_place`.
    double burst_amplitude = 0; ///< What a standard burst measures there.
    Interval burst_lines;       ///< The lines of a field whose bursts, and those before them, are never blanked.

    /// With `swaps_tracks`, first fields have the rotation of second fields, and the reverse.
    ChainDesign(const Spec& spec, const ChainPlan& plan, TapeMode mode, bool swaps_tracks = false)
        : samples_per_line(checked(plan).samples_per_line), has_comb(mode != TapeMode::record) {
        const double rate = plan.sample_rate(spec);
        step_place = static_cast<int>(step_time * rate);
        slip = plan.steps_decimation ? decimated(samples_per_line) * decimation - samples_per_line : 0;
        hilbert = design::hilbert(plan.samples_per_cycle == 4 ? short_shifter : long_shifter);
        band_pass = design::band_pass(filter_length, 1.0 / plan.samples_per_cycle, half_bandwidth / rate);

        TapeStandard tape = TapeStandard::of(spec);
        if (swaps_tracks) {
            std::swap(tape.rotation.degrees[0], tape.rotation.degrees[1]);
        }
        design_converters(spec, tape, plan, mode);
        design_comb(tape, plan, mode);
        design_control(spec, rate, mode);
    }

    /// The delay from input to output.
    [[nodiscard]] int latency() const { return 2 * (hilbert_latency() + band_pass_latency()); }
    [[nodiscard]] int hilbert_latency() const { return static_cast<int>(hilbert.size() / 2); }
    [[nodiscard]] int band_pass_latency() const { return static_cast<int>(band_pass.size() / 2); }

private:
    static constexpr std::size_t filter_length = 97;
    /// The shifter's taps, for an inner carrier at a quarter of the rate, where it is flattest, and at a twelfth.
    static constexpr std::size_t short_shifter = 19;
    static constexpr std::size_t long_shifter = 39;
    /// In seconds after the edge of sync: midway between the end of the picture and the start of the burst.
    static constexpr double step_time = 2e-6;
    /// The lines at each end of a field that field sync and PAL's burst blanking reach, with the comb's delay.
    static constexpr int lines_after_field_sync = 16;
    static constexpr int lines_before_field_sync = 8;

    /// The nearest whole number of decimated samples.
    static int decimated(int samples) { return (samples + decimation / 2) / decimation; }

    static const ChainPlan& checked(const ChainPlan& plan) {
        detail::require(plan.samples_per_line >= 900 && plan.samples_per_line <= 1400,
                        "a colour-under chain takes 900 to 1400 samples a line");
        detail::require(plan.samples_per_cycle == 12 || plan.samples_per_cycle == 4,
                        "the inner carrier must have 12 or 4 samples a cycle");
        return plan;
    }

    void design_converters(const Spec& spec, const TapeStandard& tape, const ChainPlan& plan, TapeMode mode) {
        // The tape's mirrored sidebands are those of a negative frequency, whose rotation is negated too.
        const Fraction under{-tape.cycles_per_line.numerator, tape.cycles_per_line.denominator};
        const Fraction inner{samples_per_line, plan.samples_per_cycle};
        const auto shift = [&](Fraction from, Fraction to) {
            return Fraction{to.numerator * from.denominator - from.numerator * to.denominator,
                            from.denominator * to.denominator * samples_per_line};
        };
        shifts = {shift(mode == TapeMode::play ? under : spec.cycles_per_line, inner),
                  shift(inner, mode == TapeMode::record ? under : spec.cycles_per_line)};

        // How much of the tape's rotation each converter adds.
        double first_share = 0;
        double second_share = 0;
        if (mode == TapeMode::record) {
            first_share = -1;
        } else if (mode == TapeMode::play && plan.derotates_after_comb) {
            second_share = 1;
        } else if (mode == TapeMode::play) {
            first_share = 1;
        }
        // Samples that line up are in phase only if the inner carrier starts each line afresh.
        const int left_over = plan.steps_decimation ? samples_per_line % plan.samples_per_cycle : 0;
        const double restart = 360.0 * left_over / plan.samples_per_cycle;
        rotations = {tape.rotation.scaled(first_share, -restart), tape.rotation.scaled(second_share, restart)};
    }

    void design_comb(const TapeStandard& tape, const ChainPlan& plan, TapeMode mode) {
        const int stages = decimated(tape.comb_lines * (samples_per_line + slip));
        comb_stages = static_cast<std::size_t>(stages);
        // Decimation folds a carrier at a quarter of the rate over, which mirrors any rotation still in it.
        const bool is_rotating = mode == TapeMode::play && plan.derotates_after_comb;
        const double sense = plan.samples_per_cycle == 4 ? 1 : -1;
        comb_turn = tape.rotation.scaled(is_rotating ? sense * tape.comb_lines : 0,
                                         plan.steps_decimation ? 0 : 90 * (stages % 4));
    }

    void design_control(const Spec& spec, double rate, TapeMode mode) {
        const BurstTiming burst = BurstTiming::of(spec);
        burst_gate =
            static_cast<std::size_t>(std::lround(((burst.start + burst.end) / 2 * rate - step_place) / decimation));
        burst_lines = {lines_after_field_sync, spec.lines_per_field() - lines_before_field_sync};

        // So short a burst overshoots in so narrow a band. Playback sees it through the recorder's two filters too.
        const design::Taps low_pass = design::low_pass(filter_length, half_bandwidth / rate);
        const int filters = mode == TapeMode::play ? 3 : 1;
        const double duration = (burst.end - burst.start) * rate;
        constexpr double gate_duration = 8 * decimation; // `ChromaControl::gate_length`, at the full rate.
        constexpr int steps = 64;                        // Of the sum over the band.
        const double step = 2 * half_bandwidth / rate / steps;
        double mean_in_gate = 0;
        for (int i = 0; i < steps; ++i) {
            const double frequency = (i + 0.5) * step;
            mean_in_gate += 2 * step * duration * design::sinc(frequency * duration) *
                            design::sinc(frequency * gate_duration) *
                            std::pow(design::response(low_pass, frequency).real(), filters);
        }
        const double swing = static_cast<double>(spec.levels.white - spec.levels.blanking) / spec.levels.range();
        burst_amplitude = spec.burst_amplitude * swing * mean_in_gate;
    }
};

} // namespace chromacomb
