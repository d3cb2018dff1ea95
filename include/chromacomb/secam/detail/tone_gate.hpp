#pragma once

#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/kernel/correlate.hpp>
#include <chromacomb/signal/field.hpp>
#include <chromacomb/signal/line_store.hpp>
#include <chromacomb/signal/secam.hpp>

#include <numbers>

namespace chromacomb::secam::detail {

/// Halfway between the two rest frequencies.
inline constexpr double middle_frequency = (red.rest + blue.rest) / 2;

/// What a `ToneGate` finds. Readings of one tone add up, whatever their phases.
struct ToneReading {
    std::complex<double> turn; ///< Its angle gives the frequency, and its length the square of the amplitude.
    double power = 0;          ///< Of everything near the carriers, as the square of an amplitude.

    /// 1 for a pure tone, and near 0 for noise.
    [[nodiscard]] double purity() const { return power > 0 ? std::sqrt(std::norm(turn)) / power : 0; }
};

/// Measures the frequency of a carrier from how far it turns between windows that are `Window` samples long and
/// `Hop` apart. A longer hop is more exact, and is sure of a narrower range.
template <int Window, int Hop>
class ToneGate {
public:
    explicit ToneGate(const VideoFormat& format) : format_(format), line_(1, format.width) {
        for (std::size_t x = 0; x < Window; ++x) {
            const auto place = static_cast<double>(x);
            const double weight = 4.0 / Window * std::pow(std::sin(std::numbers::pi * (place + 0.5) / Window), 2);
            cosines_[x] = static_cast<float>(weight * std::cos(step * place));
            sines_[x] = static_cast<float>(-weight * std::sin(step * place));
        }
    }

    /// The frequency of a reading's `turn`, and the reverse.
    static double frequency_of(std::complex<double> turn) { return middle_frequency + std::arg(turn) / per_hertz; }
    static std::complex<double> turn_at(double hertz) {
        return std::polar(1.0, (hertz - middle_frequency) * per_hertz);
    }

    ToneReading read(const Field& field, int line, Interval samples) {
        const int first = line * format_.width + samples.begin + (field.is_first ? 0 : format_.second_field_shift());
        const std::span<float> levels = line_[0];
        kernel::from_codes(field.colour_plane().data() + first, field.colour_zero(format_.levels),
                           format_.levels.range(),
                           levels.first(static_cast<std::size_t>(chromacomb::detail::round_up(samples.size(), 16))));
        ToneReading sum;
        std::complex<double> before;
        int hops = -1;
        for (int x = 0; x + Window <= samples.size(); x += Hop, ++hops) {
            const auto [re, im] = kernel::correlate(
                levels.data() + x, std::array<const float*, 2>{cosines_.data(), sines_.data()}, Window);
            const std::complex<double> now(re, im);
            if (x > 0) {
                sum.turn += now * std::conj(before);
                sum.power += (std::norm(now) + std::norm(before)) / 2;
            }
            before = now;
        }
        return {sum.turn * back_ / static_cast<double>(hops), sum.power / hops};
    }

private:
    static constexpr double step = 2 * std::numbers::pi * middle_frequency / sample_rate;
    static constexpr double per_hertz = 2 * std::numbers::pi * Hop / sample_rate;

    VideoFormat format_;
    LineStore<float> line_;
    std::array<float, Window> cosines_{};
    std::array<float, Window> sines_{};
    std::complex<double> back_ = std::polar(1.0, -step* Hop);
};

} // namespace chromacomb::secam::detail
