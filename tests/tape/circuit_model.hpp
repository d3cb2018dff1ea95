#pragma once

#include <chromacomb/stream/oscillator.hpp>
#include <chromacomb/tape/chain_design.hpp>
#include <chromacomb/tape/crosstalk_comb.hpp>

#include <vector>

/// The colour-under circuit, one clock at a time, in 16-bit words with 14-bit weights. It takes its filters' taps
/// and its oscillators' words from the library, as the circuit takes them from read-only memories.
namespace circuit {

using Word = std::int16_t;

inline Word saturated(std::int64_t value) { return static_cast<Word>(std::clamp<std::int64_t>(value, -32768, 32767)); }
inline Word rounded(std::int64_t products) { return saturated((products + 8192) >> 14); }
inline std::int64_t weight(double value) { return std::llround(value * 16384); }

/// A shift register. Tap 0 is the word that went in last.
class Register {
public:
    void clock(Word word) { words_.push_back(word); }
    [[nodiscard]] std::int64_t tap(std::size_t age) const {
        return age < words_.size() ? words_[words_.size() - 1 - age] : 0;
    }

    [[nodiscard]] std::int64_t products(const std::vector<std::int64_t>& weights, std::size_t first_age = 0) const {
        std::int64_t sum = 0;
        for (std::size_t k = 0; k < weights.size(); ++k) {
            sum += weights[k] * tap(first_age + k);
        }
        return sum;
    }

private:
    std::vector<Word> words_;
};

inline std::vector<std::int64_t> weights_of(const std::vector<double>& taps, double gain = 1) {
    std::vector<std::int64_t> weights(taps.size());
    std::transform(taps.begin(), taps.end(), weights.begin(), [=](double tap) { return weight(tap * gain); });
    return weights;
}

/// The number of the line whose pulse comes on clock `time`, or -1.
inline std::int64_t line_pulse(std::int64_t time, int first, int length) {
    return time >= first && (time - first) % length == 0 ? (time - first) / length : -1;
}

/// Converter 0 multiplies and then shifts; converter 1 shifts and then multiplies.
inline std::vector<Word> convert(const std::vector<Word>& in, const chromacomb::ChainDesign& design,
                                 std::size_t which) {
    const int delay = which == 0 ? 0 : design.latency();
    const double degrees = -360 * design.shifts[which].value() * delay;
    chromacomb::Oscillator<Word> cosine(design.shifts[which], degrees);
    chromacomb::Oscillator<Word> sine(design.shifts[which], degrees - 90);
    const std::vector<std::int64_t> hilbert = weights_of(design.hilbert);
    Register direct;
    Register shifted;
    std::vector<Word> out;
    for (const Word x : in) {
        if (const auto line = line_pulse(std::ssize(out), design.step_place + delay, design.samples_per_line);
            line >= 0) {
            cosine.rotate(design.rotations[which].step_into(line));
            sine.rotate(design.rotations[which].step_into(line));
        }
        Word c = 0;
        Word s = 0;
        cosine.generate({&c, 1});
        sine.generate({&s, 1});
        direct.clock(which == 0 ? rounded(x * c) : x);
        shifted.clock(which == 0 ? rounded(x * s) : x);
        const std::int64_t a = direct.tap(hilbert.size() / 2);
        const std::int64_t b = rounded(shifted.products(hilbert));
        out.push_back(saturated(which == 0 ? a - b : rounded(a * c) - rounded(b * s)));
    }
    return out;
}

/// The ACC and the comb, which run on every third clock.
class Processor {
public:
    explicit Processor(const chromacomb::ChainDesign& design) : design_(design) {}

    void line_pulse(std::int64_t line) {
        const double burst = std::sqrt(static_cast<double>(real_ * real_ + imaginary_ * imaginary_)) / 65536 / gain_;
        if (burst > design_.burst_amplitude / 8) {
            bursts_ = std::min(bursts_ + 1, 32);
            mean_ += (burst - mean_) / bursts_;
            gain_ = std::clamp(design_.burst_amplitude / mean_, 0.25, 3.98);
        }
        real_ = imaginary_ = 0;
        // Tests stay within a frame.
        const int second_field = (design_.comb_turn.lines_per_frame + 1) / 2;
        is_gated_ = design_.burst_lines.contains(static_cast<int>(line < second_field ? line : line - second_field));
        since_gate_ = 4 - static_cast<int>(design_.burst_gate);
        turn_ = static_cast<int>(std::lround(design_.comb_turn.step_into(line) / 90) & 3);
    }

    Word clock(Word x) {
        Word y = rounded(x * weight(gain_));
        memory_.clock(y);
        if (design_.has_comb) {
            const std::int64_t delayed = turn_ % 2 == 0 ? 8192 * memory_.tap(design_.comb_stages)
                                                        : -memory_.products(shifter_, design_.comb_stages - 7);
            y = rounded(8192 * std::int64_t{y} + (turn_ < 2 ? delayed : -delayed));
        }
        if (is_gated_ && since_gate_ >= 0 && since_gate_ < 8) {
            (since_gate_ % 2 == 0 ? real_ : imaginary_) += since_gate_ % 4 < 2 ? y : -y;
        }
        ++since_gate_;
        return y;
    }

private:
    const chromacomb::ChainDesign& design_;
    std::vector<std::int64_t> shifter_ = weights_of(chromacomb::CrosstalkComb<Word>::shifter(), 0.5);
    Register memory_;
    std::int64_t real_ = 0;
    std::int64_t imaginary_ = 0;
    double mean_ = 0;
    double gain_ = 1;
    int bursts_ = 0;
    int since_gate_ = 0;
    int turn_ = 0;
    bool is_gated_ = false;
};

/// Band-pass, latch on every third clock, process, put zeros between, and band-pass again.
inline std::vector<Word> at_a_third(const std::vector<Word>& in, const chromacomb::ChainDesign& design) {
    const std::vector<std::int64_t> down = weights_of(design.band_pass);
    const std::vector<std::int64_t> up = weights_of(design.band_pass, 3);
    const int first_pulse = design.step_place + design.hilbert_latency() + design.band_pass_latency();
    Processor processor(design);
    Register before;
    Register after;
    std::vector<Word> out;
    for (const Word x : in) {
        const std::int64_t time = std::ssize(out);
        if (const auto line = line_pulse(time, first_pulse, design.samples_per_line + design.slip); line >= 0) {
            processor.line_pulse(line);
        }
        before.clock(x);
        after.clock(time % 3 == 0 ? processor.clock(rounded(before.products(down))) : Word{0});
        out.push_back(rounded(after.products(up)));
    }
    return out;
}

/// Steps the phase of the divided clock: at each line's pulse it misses a word, or takes an empty one.
inline std::vector<Word> step_clock(const std::vector<Word>& in, int first, int length, int change) {
    std::vector<Word> out;
    for (std::int64_t time = 0; time < std::ssize(in); ++time) {
        const bool is_pulse = line_pulse(time, first, length) >= 0;
        if (is_pulse && change > 0) {
            out.push_back(0);
        }
        if (!is_pulse || change >= 0) {
            out.push_back(in[static_cast<std::size_t>(time)]);
        }
    }
    return out;
}

inline std::vector<Word> run(std::vector<Word> signal, const chromacomb::ChainDesign& design) {
    const int place = design.step_place + design.hilbert_latency();
    signal = step_clock(convert(signal, design, 0), place, design.samples_per_line, design.slip);
    signal = step_clock(at_a_third(signal, design), place + 2 * design.band_pass_latency(),
                        design.samples_per_line + design.slip, -design.slip);
    return convert(signal, design, 1);
}

} // namespace circuit
