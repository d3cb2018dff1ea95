// Records a flat colour on a track and on its neighbour, and measures how much of each comes through playback.
#include <chromacomb/tape/colour_under.hpp>

#include <cstdio>

using namespace chromacomb;

/// The level that is played back from this track or the next, in decibels.
double level_of(const Spec& spec, const ChainPlan& plan, bool is_neighbour) {
    std::vector<float> colour(20 * static_cast<std::size_t>(plan.samples_per_line));
    Oscillator<float>({spec.cycles_per_line.numerator, spec.cycles_per_line.denominator * plan.samples_per_line})
        .generate(colour);

    ChainDesign record(spec, plan, TapeMode::record, is_neighbour);
    ChainDesign play(spec, plan, TapeMode::play);
    record.has_control = play.has_control = false; // This signal has no burst.
    ColourUnder<float> recorder(record);
    ColourUnder<float> player(play);
    // Each chain needs its input to start with a line, so the recorder's delay is left out.
    const std::vector<float> tape = process(recorder, colour);
    const std::vector<float> played =
        process(player, std::span(tape).subspan(static_cast<std::size_t>(record.latency())));

    // The peak in the picture part of line 10.
    const auto line = played.begin() + 10 * plan.samples_per_line + play.latency();
    return 20 * std::log10(*std::max_element(line + plan.samples_per_line / 5, line + plan.samples_per_line * 9 / 10));
}

int main() {
    for (const Spec& spec : {Pal::spec, Ntsc::spec}) {
        for (int number = 1; number <= embodiment_count; ++number) {
            const ChainPlan plan = embodiment(number, spec);
            std::printf("%-4s %d: %zu stages, colour %+.2f dB, crosstalk %.0f dB\n", spec.name.data(), number,
                        ChainDesign(spec, plan, TapeMode::play).comb_stages, level_of(spec, plan, false),
                        level_of(spec, plan, true));
        }
    }
}
