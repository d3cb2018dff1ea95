#pragma once

#include <chromacomb/kernel/fir.hpp>
#include <chromacomb/signal/statistics.hpp>
#include <chromacomb/stream/part.hpp>

namespace chromacomb {

/// Automatic chroma control (ACC): an amplifier of -12 to +12 dB that holds the burst at a set amplitude, for a
/// carrier at a quarter of the rate. Its detector is a separate input, so that it can follow a comb.
///
///     control.start_line(true);
///     control.process(line, line);
///     control.observe(line);
template <SampleType T>
class ChromaControl {
public:
    using Sample = T;

    /// Samples of the burst that it measures.
    static constexpr std::size_t gate_length = 8;
    /// The time constant of its mean.
    static constexpr int lines_averaged = 32;
    /// About -12 dB.
    static constexpr double least_gain = 0.25;
    /// About +12 dB, which an integer weight can still hold.
    static constexpr double most_gain = 3.98;

    /// The gate opens `gate` samples after each `start_line`. `target` is the burst's amplitude there; white is 1.
    ChromaControl(std::size_t gate, double target) : gate_(gate), target_(target) {
        detail::require(target > 0, "the burst's amplitude must be above 0");
    }

    [[nodiscard]] double gain() const { return gain_; }
    [[nodiscard]] double latency() const { return 0; }
    void reset() { *this = ChromaControl(gate_, target_); }

    /// Sets the gain from the bursts so far. The detector looks at the new line only if it `has_burst`.
    void start_line(bool has_burst) {
        const double in_phase = sums_[0] - sums_[2];
        const double quadrature = sums_[1] - sums_[3];
        const double amplitude =
            std::sqrt(in_phase * in_phase + quadrature * quadrature) / (0.5 * gate_length * unit<T>) / gain_;
        if (amplitude > weakest_burst * target_) {
            mean_.add(amplitude);
            gain_ = std::clamp(target_ / mean_.value(), least_gain, most_gain);
        }
        sums_ = {};
        place_ = has_burst ? 0 : gate_ + gate_length;
    }

    /// The amplifier.
    std::size_t process(std::span<const T> in, std::span<T> out) const {
        detail::require_room(in.size(), out.size());
        const std::array<kernel::Term<T>, 1> scaled{{{in.data(), kernel::to_weight<T>(gain_)}}};
        kernel::weighted_sum<T>(scaled, out.first(in.size()));
        return in.size();
    }

    /// The detector, which takes every sample of the amplified signal.
    void observe(std::span<const T> samples) {
        const std::size_t end = std::min(gate_ + gate_length, place_ + samples.size());
        for (std::size_t place = std::max(gate_, place_); place < end; ++place) {
            sums_[(place - gate_) % 4] += samples[place - place_];
        }
        place_ += samples.size();
    }

private:
    /// Of the target: 6 dB below the least that can be made up. Anything less is monochrome, and leaves the gain alone.
    static constexpr double weakest_burst = 0.125;

    std::size_t gate_;
    double target_;
    std::size_t place_ = gate_ + gate_length;
    std::array<double, 4> sums_{};
    detail::RunningMean mean_{lines_averaged}; ///< Of the bursts, before the amplifier.
    double gain_ = 1;
};

} // namespace chromacomb
