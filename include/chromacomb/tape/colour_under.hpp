#pragma once

#include <chromacomb/stream/decimator.hpp>
#include <chromacomb/stream/interpolator.hpp>
#include <chromacomb/tape/chain_design.hpp>
#include <chromacomb/tape/chroma_control.hpp>
#include <chromacomb/tape/crosstalk_comb.hpp>
#include <chromacomb/tape/frequency_converter.hpp>
#include <chromacomb/tape/line_slip.hpp>

namespace chromacomb {

/// The middle of a colour-under chain, at a third of its rate: the ACC's amplifier, then the crosstalk comb, then
/// the ACC's detector, which so measures a burst that is free of crosstalk.
template <SampleType T>
class ChromaProcessor {
public:
    using Sample = T;

    explicit ChromaProcessor(const ChainDesign& design)
        : clock_(design.samples_per_line + design.slip,
                 design.step_place + design.hilbert_latency() + design.band_pass_latency(), ChainDesign::decimation),
          control_(design.burst_gate - ChromaControl<T>::gate_length / 2, design.burst_amplitude),
          comb_(design.comb_stages), turn_(detail::validated(design.comb_turn)),
          burst_lines_(design.has_control ? design.burst_lines : Interval{}), has_comb_(design.has_comb) {}

    [[nodiscard]] const ChromaControl<T>& control() const { return control_; }
    [[nodiscard]] const CrosstalkComb<T>& comb() const { return comb_; }
    [[nodiscard]] double latency() const { return 0; }

    void reset() {
        clock_.reset();
        control_.reset();
        comb_.reset();
    }

    std::size_t process(std::span<const T> in, std::span<T> out) {
        detail::require_room(in.size(), out.size());
        clock_.run(
            in.size(), [&](std::int64_t line) { start_line(line); },
            [&](std::size_t done, std::size_t count) {
                const std::span<T> run = out.subspan(done, count);
                control_.process(in.subspan(done, count), run);
                if (has_comb_) {
                    comb_.process(run, run);
                }
                control_.observe(run);
            });
        return in.size();
    }

private:
    void start_line(std::int64_t line) {
        const auto in_frame = static_cast<int>(line % turn_.lines_per_frame);
        control_.start_line(burst_lines_.contains(in_frame % ((turn_.lines_per_frame + 1) / 2)));
        comb_.set_turn(static_cast<int>(std::lround(turn_.step_into(line) / 90)));
    }

    LineClock clock_;
    ChromaControl<T> control_;
    CrosstalkComb<T> comb_;
    PhaseRotation turn_;
    Interval burst_lines_;
    bool has_comb_;
};

/// The colour-under chain, which records chroma for tape, plays it back, or combs it as a receiver does. It moves
/// the colour to an inner carrier, works on it at a third of the rate, and moves it on.
///
/// The stream is line-locked at the plan's rate, and starts at the edge of sync on the first line of a first field.
///
///     ColourUnder<float> recorder({Pal::spec, embodiment(1, Pal::spec), TapeMode::record});
///     const std::vector<float> on_tape = process(recorder, chroma);
template <SampleType T>
class ColourUnder {
public:
    using Sample = T;

    explicit ColourUnder(const ChainDesign& design)
        : latency_(design.latency()),
          chain_(First(design.shifts[0], design.hilbert, 0, design.rotations[0], clock(design, 0)),
                 LineSlip<T>(clock(design, design.hilbert_latency()), design.slip),
                 Decimator<T, ChainDesign::decimation>(design.band_pass), ChromaProcessor<T>(design),
                 Interpolator<T, ChainDesign::decimation>(design.band_pass),
                 LineSlip<T>(clock(design, latency_ - design.hilbert_latency(), design.slip), -design.slip),
                 // This oscillator starts as late as the signal arrives, so that the carrier keeps its phase.
                 Second(design.shifts[1], design.hilbert, -360 * design.shifts[1].value() * latency_,
                        design.rotations[1], clock(design, latency_))) {}

    /// The stages at a third of the rate.
    [[nodiscard]] const ChromaProcessor<T>& processor() { return chain_.template get<3>(); }

    [[nodiscard]] double latency() const { return latency_; }

    /// Output comes three samples at a time, so a block may give a few more or fewer than it took.
    [[nodiscard]] Fraction rate() const { return {1, 1}; }
    [[nodiscard]] std::size_t most_output(std::size_t count) const { return chain_.most_output(count); }

    void reset() { chain_.reset(); }
    std::size_t process(std::span<const T> in, std::span<T> out) { return chain_.process(in, out); }

private:
    using First = FrequencyConverter<T, Shifter::after_mixers>;
    using Second = FrequencyConverter<T, Shifter::before_mixers>;

    /// The place of each line's step, for a part that the signal reaches `delay` samples late.
    static LineClock clock(const ChainDesign& design, int delay, int slip = 0) {
        return {design.samples_per_line + slip, design.step_place + delay};
    }

    int latency_;
    Chain<First, LineSlip<T>, Decimator<T, ChainDesign::decimation>, ChromaProcessor<T>,
          Interpolator<T, ChainDesign::decimation>, LineSlip<T>, Second>
        chain_;
};

} // namespace chromacomb
