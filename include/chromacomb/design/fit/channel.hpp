#pragma once

#include <chromacomb/design/fit/random.hpp>
#include <chromacomb/design/windowed.hpp>
#include <chromacomb/separate/fitted/noise.hpp>

#include <complex>
#include <numeric>

// Frequencies here are multiples of the colour carrier's, so the sampling limit is 2.
namespace chromacomb::fit::detail {

/// The `Length` taps that come nearest to `gain(frequency)`. Tap `k` weighs the sample `k - Length / 2` later.
template <std::size_t Length, class Gain>
std::array<float, Length> taps_for(Gain gain) {
    constexpr int steps = 64;
    constexpr int reach = Length / 2;
    std::array<float, Length> taps{};
    for (int step = 0; step < steps; ++step) {
        const float frequency = 2 * (static_cast<float>(step) + 0.5F) / steps;
        const std::complex<float> value = gain(frequency);
        for (int k = -reach; k <= reach; ++k) {
            const float angle = std::numbers::pi_v<float> / 2 * frequency * static_cast<float>(k);
            taps[k + reach] += (value * std::polar(1.0F / steps, -angle)).real();
        }
    }
    for (int k = -reach; k <= reach; ++k) {
        taps[k + reach] *= static_cast<float>(design::kaiser(k / (reach + 1.0), 2.5));
    }
    return taps;
}

/// Filters `count` samples, a whole number of packs. `from` is where the first tap starts.
template <std::size_t Length>
void convolve(const float* from, const std::array<float, Length>& taps, std::size_t count, float* to) {
    const auto weights = kernel::broadcast<float>(taps);
    kernel::for_each_whole_pack<float>(count, [&](auto at) {
        kernel::FloatPack sum(0.0F);
        kernel::unroll<Length>([&](auto k) { sum = kernel::fma(weights[k], at(from + k), sum); });
        at.store(to, sum);
    });
}

/// The gain of a Butterworth low-pass.
inline float roll_off(float frequency, float cutoff, float order) {
    return 1 / std::sqrt(1 + std::pow(frequency / cutoff, 2 * order));
}

/// An uneven frequency response: a video filter that may cut into chroma's upper sideband, a tilt, a ripple and
/// some group delay.
class Response {
public:
    static constexpr std::size_t length = 17;
    using Taps = std::array<float, length>;

    explicit Response(Random& random) {
        const float cutoff = random.chance(0.7F) ? random.between(1.12F, 1.6F) : 4;
        const float order = random.between(4, 12);
        const float tilt = random.between(-0.35F, 0.15F);
        const float ripple = random.within(0.08F);
        const float ripple_rate = random.between(3, 8);
        const float dispersion = random.within(0.2F);
        const auto gain = [=](float f) {
            const float size = std::exp(tilt * f * f + ripple * (std::cos(ripple_rate * f) - 1));
            // The burst passes through it too, so the carrier's phase is no error.
            return std::polar(size * roll_off(f, cutoff, order), dispersion * f * (f * f - 1));
        };
        taps_ = taps_for<length>(gain);
        slope_ = taps_for<length>([&](float f) { return gain(f) * std::complex(0.0F, f); });
    }

    /// The taps for a line that comes early by a small `angle` of the carrier.
    [[nodiscard]] Taps early_by(float angle) const {
        Taps taps{};
        for (std::size_t k = 0; k < length; ++k) {
            taps[k] = taps_[k] + angle * slope_[k];
        }
        return taps;
    }

private:
    Taps taps_{};
    Taps slope_{};
};

/// A stretch of one recording's noise and tones, with a mean square of 1.
struct Noise {
    enum Kind {
        white,
        falling, ///< As from a tape, or after a low-pass.
        rising,  ///< As from a disc's FM, until the video filter cuts it off.
    };
    static constexpr std::size_t length = 1 << 13;

    std::vector<float> samples;
    std::vector<float> in_chroma; ///< The part that a separator should put in chroma.
    std::vector<float> contested; ///< The part that could as well be in either: most where the two are even.
    fitted::detail::NoisePowers powers{};

    /// `carrier_share` is the part that belongs in chroma at the carrier.
    Noise(Kind kind, const Spec& spec, float carrier_share, Random& random) : samples(length + reach * 4) {
        std::generate(samples.begin(), samples.end(), [&] { return random.normal(); });
        if (kind != white) {
            samples = filtered(spectrum_for(kind, spec, random));
        }
        normalise();
        for (int tones = kind == rising && random.chance(0.6F) ? random.whole(1, 3) : 0; tones > 0; --tones) {
            add_tone(spec, random);
        }
        normalise();
        const auto share = [&](float f) { return share_in_chroma(f, spec, carrier_share); };
        in_chroma = filtered(taps_for<2 * reach + 1>([&](float f) { return share(f) * above_lowest(f); }));
        contested =
            filtered(taps_for<2 * reach + 1>([&](float f) { return share(f) * (1 - share(f)) * above_lowest(f); }));
        measure();
    }

private:
    static constexpr std::size_t reach = 16;
    using Taps = std::array<float, 2 * reach + 1>;

    static Taps spectrum_for(Kind kind, const Spec& spec, Random& random) {
        const float floor = random.log_between(0.05F, 0.8F);
        const float slope = random.between(0.5F, 2);
        const float highest = spec.has_v_switch ? 2.2F : 1.7F;
        const float cutoff = kind == rising ? random.between(1.1F, highest) : random.between(0.5F, 1.5F);
        const float order = kind == rising ? random.between(3, 10) : random.between(1, 4);
        const float peak = random.between(0.5F, 1.5F);
        const float peak_size = random.between(-0.4F, 0.8F);
        return taps_for<2 * reach + 1>([=](float f) {
            const float bump = std::exp(peak_size * std::exp(-20 * (f - peak) * (f - peak)));
            return (kind == rising ? floor + std::pow(f, slope) : 1) * bump * roll_off(f, cutoff, order);
        });
    }

    /// Noise that stays in luma is grain, and noise in chroma colours the picture only as far as the demodulator
    /// passes it. This share makes the least of the two together.
    static float share_in_chroma(float frequency, const Spec& spec, float carrier_share) {
        const float demodulator_band = spec.has_v_switch ? 0.25F : 0.5F; // As a share of the carrier's frequency.
        constexpr float demodulator_order = 2.5F;
        const float passed = roll_off(std::abs(frequency - 1), demodulator_band, demodulator_order);
        return 1 / (1 + (1 / carrier_share - 1) * passed * passed);
    }

    /// The lowest frequencies are never chroma.
    static float above_lowest(float frequency) {
        constexpr float lowest = 0.1F; // As a share of the carrier's frequency.
        constexpr float order = 3;
        const float low = roll_off(frequency, lowest, order);
        return 1 - low * low;
    }

    [[nodiscard]] std::vector<float> filtered(const Taps& taps) const {
        std::vector<float> out(samples.size());
        convolve(samples.data(), taps, samples.size() - 2 * reach, out.data() + reach);
        return out;
    }

    void normalise() {
        const float power = std::inner_product(samples.begin(), samples.end(), samples.begin(), 0.0F) / length;
        for (float& sample : samples) {
            sample /= std::sqrt(power);
        }
    }

    /// One of an NTSC disc's two sound carriers, or a beat.
    void add_tone(const Spec& spec, Random& random) {
        // In hertz.
        constexpr double left_carrier = 2.301e6;
        constexpr double right_carrier = 2.812e6;
        constexpr float deviation = 5e4F;
        const double sound = (random.chance(0.5F) ? left_carrier : right_carrier) + random.within(deviation);
        const double cycles =
            !spec.has_v_switch && random.chance(0.5F) ? sound / spec.sample_rate() : random.between(0.06F, 0.38F);
        const float size = random.log_between(0.15F, 0.9F);
        for (std::size_t n = 0; n < samples.size(); ++n) {
            samples[n] += size * static_cast<float>(std::sin(radians(360 * cycles * static_cast<double>(n))));
        }
    }

    void measure() {
        constexpr std::size_t stretches = 16;
        constexpr std::size_t stretch = BlankingMeter::stretch;
        for (std::size_t k = 1; k <= stretches; ++k) {
            const auto found =
                BlankingMeter::in_stretch(std::span<const float, stretch>(&samples[k * stretch], stretch));
            for (std::size_t band = 0; band < powers.size(); ++band) {
                powers[band] += found[band] / stretches;
            }
        }
    }
};

} // namespace chromacomb::fit::detail
