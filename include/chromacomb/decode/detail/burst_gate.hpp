#pragma once

#include <chromacomb/decode/detail/burst_runs.hpp>
#include <chromacomb/kernel/sums.hpp>
#include <chromacomb/signal/line_store.hpp>

#include <numbers>

namespace chromacomb::detail {

inline constexpr double full_turn = 2 * std::numbers::pi;

/// Measures a burst of any frequency, by fitting a sinusoid and a level under a tapered window.
class BurstGate {
public:
    /// In samples: 3 µs at the highest rate.
    static constexpr int longest = 176;

    /// `step` is the carrier's advance in radians a sample, and `length` is in samples.
    void tune(double step, double length) {
        constexpr double taper = 0.3; // Of the window, at each end.
        step_ = step;
        count_ = std::clamp(static_cast<int>(length), 4, longest);
        std::array<double, longest> window{};
        std::array<Phasor, longest> carrier{};
        double total = 0;
        double mean_cos = 0;
        for (std::size_t i = 0; i < static_cast<std::size_t>(count_); ++i) {
            const double from_middle = static_cast<double>(i) - middle();
            const double ramp = std::min(1.0, (count_ / 2.0 - std::abs(from_middle)) / (taper * count_));
            window[i] = ramp * ramp * (3 - 2 * ramp);
            carrier[i] = std::polar(1.0, step * from_middle);
            total += window[i];
            mean_cos += window[i] * carrier[i].real();
        }
        // The window is symmetric, so only the cosine has anything in common with the level.
        mean_cos /= total;
        double cos_power = 0;
        double sin_power = 0;
        for (std::size_t i = 0; i < window.size(); ++i) {
            carrier[i] -= mean_cos;
            cos_power += window[i] * carrier[i].real() * carrier[i].real();
            sin_power += window[i] * carrier[i].imag() * carrier[i].imag();
        }
        for (std::size_t i = 0; i < window.size(); ++i) {
            real_[i] = static_cast<float>(window[i] * carrier[i].real() / cos_power);
            imaginary_[i] = static_cast<float>(-window[i] * carrier[i].imag() / sin_power);
        }
    }

    [[nodiscard]] double step() const { return step_; }

    /// Around `time`, the signal is `Re(result × e^(j step (x - time)))`. It reads half of the gate's length before
    /// `time`, and that and `line_granule` after.
    [[nodiscard]] Phasor at(const float* signal, double time) const {
        const double first = std::floor(time - middle() + 0.5);
        const float* samples = signal + static_cast<std::ptrdiff_t>(first);
        const auto padded = static_cast<std::size_t>(round_up(count_, line_granule));
        const Phasor at_middle(kernel::dot(samples, samples[0], {real_.data(), padded}),
                               kernel::dot(samples, samples[0], {imaginary_.data(), padded}));
        return times(at_middle, std::polar(1.0, step_ * (time - first - middle())));
    }

private:
    [[nodiscard]] double middle() const { return (count_ - 1) / 2.0; }

    double step_ = 0;
    int count_ = 0;
    std::array<float, longest> real_{};
    std::array<float, longest> imaginary_{};
};

} // namespace chromacomb::detail
