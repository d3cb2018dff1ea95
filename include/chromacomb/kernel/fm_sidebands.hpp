#pragma once

#include <chromacomb/kernel/quarter_rate.hpp>

// Telling an FM carrier from what lies under it. The carrier has a steady amplitude, so any ripple in that is
// something else, which disturbs the phase by as much again. All lines are working lines.
namespace chromacomb::kernel {

/// 120 dB below white. It keeps a missing carrier from a division by zero.
inline constexpr float least_carrier_power = 1e-12F;

/// Ripples are judged apart in this many bands, from the slowest.
inline constexpr std::size_t ripple_bands = 3;

/// Each band's filters, by distance from the middle.
struct RippleTaps {
    static constexpr std::size_t reach = 6; ///< Taps to each side.
    /// `Count` values for each band.
    template <std::size_t Count>
    using PerBand = std::array<std::array<float, Count>, ripple_bands>;

    PerBand<reach + 1> amplitude{}; ///< Symmetric.
    PerBand<reach> phase{};         ///< The same band of the phase in radians, from frequencies in turns a sample.
    PerBand<reach> lower{};         ///< Antisymmetric: the phase ripple of a lone lower sideband, from its amplitude's.
};

/// One band of a line. Ripples are in the carrier's own units.
struct Ripples {
    float* amplitude; ///< The ripple in the carrier's height.
    float* phase;     ///< The ripple in its phase.
    float* lower;     ///< The lower sideband.
};
using RippleBands = std::array<Ripples, ripple_bands>;

/// The `local_power` of a band's ripples.
struct RipplePower {
    float* amplitude; ///< The ripple in the carrier's height.
    float* phase;     ///< The ripple in its phase.
};
using RipplePowers = std::array<RipplePower, ripple_bands>;

/// The square of the length of `in`.
inline void power(ComplexLine<const float> in, std::span<float> out) {
    for_each_whole_pack<float>(
        out.size(), [=](auto at) { at.store(out.data(), kernel::fma(at(in.re), at(in.re), at(in.im) * at(in.im))); });
}

/// The length of `in`, which is never quite zero.
inline void magnitude(ComplexLine<const float> in, std::span<float> out) {
    for_each_whole_pack<float>(out.size(), [=](auto at) {
        at.store(out.data(),
                 kernel::sqrt(kernel::fma(at(in.re), at(in.re),
                                          kernel::fma(at(in.im), at(in.im), FloatPack(least_carrier_power)))));
    });
}

/// Fills the three ripples of each band.
inline void find_ripples(std::span<const float> amplitude, const float* frequency, const RippleTaps& taps,
                         const RippleBands& out) {
    for_each_whole_pack<float>(amplitude.size(), [=, &taps](auto at) {
        const float* level = amplitude.data();
        std::array<FloatPack, ripple_bands> along;
        std::array<FloatPack, ripple_bands> across;
        std::array<FloatPack, ripple_bands> lower;
        unroll<ripple_bands>([&](auto band) {
            along[band] = at(level) * FloatPack(taps.amplitude[band][0]);
            across[band] = lower[band] = FloatPack(0.0F);
        });
        unroll<RippleTaps::reach>([&](auto k) {
            constexpr int distance = static_cast<int>(k) + 1;
            const FloatPack after = nearby<distance>(at, level);
            const FloatPack before = nearby<-distance>(at, level);
            const FloatPack bend = nearby<distance>(at, frequency) - nearby<1 - distance>(at, frequency);
            unroll<ripple_bands>([&](auto band) {
                along[band] = kernel::fma(after + before, FloatPack(taps.amplitude[band][k + 1]), along[band]);
                across[band] = kernel::fma(bend, FloatPack(taps.phase[band][k]), across[band]);
                lower[band] = kernel::fma(after - before, FloatPack(taps.lower[band][k]), lower[band]);
            });
        });
        const FloatPack steady = at(level) - along[0] - along[1] - along[2];
        unroll<ripple_bands>([&](auto band) {
            at.store(out[band].amplitude, along[band]);
            at.store(out[band].phase, across[band] * steady);
            at.store(out[band].lower, lower[band]);
        });
    });
}

/// The sum of the squares of five samples around each.
inline void local_power(const float* in, std::span<float> out) {
    for_each_whole_pack<float>(out.size(), [=](auto at) {
        FloatPack sum = at(in) * at(in);
        unroll<2>([&](auto k) {
            constexpr int distance = static_cast<int>(k) + 1;
            const FloatPack after = nearby<distance>(at, in);
            const FloatPack before = nearby<-distance>(at, in);
            sum = kernel::fma(after, after, kernel::fma(before, before, sum));
        });
        at.store(out.data(), sum);
    });
}

/// How `remove_ripples` judges one band.
struct RippleRule {
    float pooling; ///< The weight of the slower band's powers beside its own.
    float parity;  ///< Phase ripple is all foreign once amplitude ripple has this share of its power.
    float leakage; ///< A real carrier has this share of that in its amplitude.
};

/// Takes from `carrier` the ripples that are not its own. Phase ripple is foreign as far as there is amplitude ripple
/// to match it, by the `powers` of this line and of some others.
template <std::size_t Lines>
void remove_ripples(ComplexLine<const float> carrier, std::span<const float> amplitude, const RippleBands& ripples,
                    const std::array<RipplePowers, Lines>& powers, const std::array<RippleRule, ripple_bands>& rules,
                    ComplexLine<float> out) {
    for_each_whole_pack<float>(amplitude.size(), [=](auto at) {
        // An empty band comes first.
        std::array<FloatPack, ripple_bands + 1> foreign;
        foreign.fill(FloatPack(0.0F));
        std::array<FloatPack, ripple_bands + 1> all = foreign;
        unroll<ripple_bands>([&](auto band) {
            unroll<Lines>([&](auto line) {
                foreign[band + 1] += at(powers[line][band].amplitude);
                all[band + 1] += at(powers[line][band].phase);
            });
        });
        FloatPack along(0.0F);
        FloatPack across(0.0F);
        unroll<ripple_bands>([&](auto band) {
            const RippleRule rule = rules[band];
            const auto pooled = [&](const auto& sums) {
                return kernel::fma(sums[band], FloatPack(rule.pooling),
                                   sums[band + 1] + FloatPack(least_carrier_power));
            };
            const FloatPack in_amplitude = pooled(foreign);
            const FloatPack in_phase = kernel::max(pooled(all) * FloatPack(rule.parity), in_amplitude);
            const FloatPack doubted = kernel::fma(in_phase, FloatPack(rule.leakage), in_amplitude);
            const FloatPack common = in_amplitude / (in_phase * doubted);
            const FloatPack phase_share = common * doubted;
            const FloatPack amplitude_share = common * in_phase;
            const Ripples& own = ripples[band];
            const FloatPack expected = at(own.lower) * amplitude_share;
            along = kernel::fma(at(own.amplitude), amplitude_share, along);
            across += kernel::fma(at(own.phase) - expected, phase_share, expected);
        });
        const FloatPack scale = FloatPack(1.0F) / at(amplitude.data());
        const FloatPack kept = FloatPack(1.0F) - along * scale;
        const FloatPack turn = across * scale;
        at.store(out.re, kernel::fma(at(carrier.re), kept, at(carrier.im) * turn));
        at.store(out.im, at(carrier.im) * kept - at(carrier.re) * turn);
    });
}

/// Undoes a one-pole low-pass with a gain of one, and turns the result by the angle of `oscillator`.
inline void restore_sidebands(ComplexLine<const float> in, float pole, ComplexLine<const float> oscillator,
                              ComplexLine<float> out, std::size_t count) {
    for_each_whole_pack<float>(count,
                               [=, now = FloatPack(1 / (1 - pole)), before = FloatPack(pole / (pole - 1))](auto at) {
                                   const FloatPack re = kernel::fma(at(in.re), now, nearby<-1>(at, in.re) * before);
                                   const FloatPack im = kernel::fma(at(in.im), now, nearby<-1>(at, in.im) * before);
                                   at.store(out.re, re * at(oscillator.re) - im * at(oscillator.im));
                                   at.store(out.im, kernel::fma(re, at(oscillator.im), im * at(oscillator.re)));
                               });
}

} // namespace chromacomb::kernel
