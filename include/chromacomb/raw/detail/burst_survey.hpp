#pragma once

#include <chromacomb/decode/detail/burst_gate.hpp>
#include <chromacomb/signal/statistics.hpp>
#include <chromacomb/sync/detail/sample_buffer.hpp>
#include <chromacomb/sync/synced_line.hpp>

namespace chromacomb::detail {

/// Where the bursts of a field are, and roughly what they hold.
struct BurstSighting {
    double step = 0;      ///< The carrier's advance, in radians a sample.
    double delay = 0;     ///< Samples from the start of a line to the middle of its burst.
    double amplitude = 0; ///< In the signal's units.
};

/// The burst `delay` samples into a line.
inline Phasor read_burst(const Signal& signal, const BurstGate& gate, const SyncedLine& line, double delay) {
    return signal.polarity * gate.at(signal.samples->data(), line.start + delay - signal.samples->begin());
}

/// Looks for a burst of any frequency within each line alone, so it needs no steady phase between them.
class BurstSurvey {
public:
    /// In microseconds: the middle of every standard's burst, and gates for all of one and for its flat middle.
    static constexpr double usual_delay = 6.65;
    static constexpr double whole_gate = 2.5;
    static constexpr double middle_gate = 1.3;
    /// In radians a sample. A gate cannot tell a tone nearer to half the sample rate from its alias.
    static constexpr double highest_step = 0.47 * full_turn;

    BurstSurvey(const Signal& signal, FieldLines lines) : signal_(signal), lines_(lines) {}

    /// Empty if no frequency stands out, with an amplitude of at least `weakest`.
    std::optional<BurstSighting> look(double weakest) {
        std::optional<BurstSighting> sighting = strongest_tone(weakest);
        if (sighting) {
            sighting->delay = middle_of_burst(sighting->step);
            for (int pass = 0; pass < 2; ++pass) {
                sighting->step = within_scan(sighting->step + error_in_step(*sighting));
            }
        }
        return sighting;
    }

private:
    /// The scan, in megahertz.
    static constexpr double lowest = 2;
    static constexpr double spacing = 0.2;
    static constexpr std::size_t tones = 21;

    [[nodiscard]] double step_at(double megahertz) const { return full_turn * megahertz / signal_.per_microsecond; }
    [[nodiscard]] double samples_in(double microseconds) const { return microseconds * signal_.per_microsecond; }

    [[nodiscard]] double within_scan(double step) const { return std::clamp(step, step_at(lowest), highest_step); }

    /// The mean over every few lines of the power that the gate finds.
    [[nodiscard]] double power_at(double delay) const {
        constexpr int stride = 3; // Odd, so that it sees both of PAL's phases.
        double power = 0;
        double count = 0;
        for (int line = 0; line < lines_.count(); line += stride) {
            if (lines_[line].is_ordinary()) {
                power += std::norm(read_burst(signal_, gate_, lines_[line], delay));
                count += 1;
            }
        }
        return power / std::max(count, 1.0);
    }

    std::optional<BurstSighting> strongest_tone(double weakest) {
        std::array<double, tones> powers{};
        std::size_t count = 0;
        const auto step_of = [&](std::size_t tone) { return step_at(lowest + spacing * static_cast<double>(tone)); };
        for (; count < tones && step_of(count) == within_scan(step_of(count)); ++count) {
            gate_.tune(step_of(count), samples_in(whole_gate));
            powers[count] = power_at(samples_in(usual_delay));
        }
        const auto peak = static_cast<std::size_t>(std::max_element(powers.begin(), powers.end()) - powers.begin());
        const double power = powers[peak];
        const double floor = median_of(std::span(powers).first(count));
        constexpr double prominence = 1.8; // A ratio of powers that noise, averaged over a field, does not reach.
        if (power < prominence * floor || power - floor < weakest * weakest / 4) {
            return std::nullopt;
        }
        return BurstSighting{step_of(peak), 0, std::sqrt(power - floor)};
    }

    /// Consoles put their bursts early or late.
    double middle_of_burst(double step) {
        // It looks from 1 µs early to 1.4 µs late.
        constexpr double earliest = usual_delay - 1;
        constexpr double interval = 0.2;
        constexpr std::size_t places = 13;
        std::array<double, places> powers{};
        const auto delay_of = [&](std::size_t i) { return samples_in(earliest + interval * static_cast<double>(i)); };
        gate_.tune(step, samples_in(middle_gate));
        for (std::size_t i = 0; i < powers.size(); ++i) {
            powers[i] = power_at(delay_of(i));
        }
        const double threshold = *std::max_element(powers.begin(), powers.end()) / 2;
        double moment = 0;
        double total = 0;
        for (std::size_t i = 0; i < powers.size(); ++i) {
            const double weight = std::clamp(powers[i] - threshold, 0.0, threshold / 2);
            moment += weight * delay_of(i);
            total += weight;
        }
        return total > 0 ? moment / total : samples_in(usual_delay);
    }

    /// From how far the carrier turns between the early and the late part of each burst.
    double error_in_step(const BurstSighting& sighting) {
        // In microseconds. Both gates fit in the shortest burst, and errors of up to 0.7 MHz are unambiguous.
        constexpr double gate_length = 1;
        constexpr double gate_spacing = 0.7;
        const double apart = samples_in(gate_spacing);
        gate_.tune(sighting.step, samples_in(gate_length));
        Phasor turn;
        for (const SyncedLine& line : lines_) {
            if (line.is_ordinary()) {
                turn += against(read_burst(signal_, gate_, line, sighting.delay + apart / 2),
                                read_burst(signal_, gate_, line, sighting.delay - apart / 2));
            }
        }
        return std::remainder(std::arg(turn) - sighting.step * apart, full_turn) / apart;
    }

    Signal signal_;
    FieldLines lines_;
    BurstGate gate_;
};

} // namespace chromacomb::detail
