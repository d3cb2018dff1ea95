#pragma once

#include <chromacomb/kernel/nearby.hpp>

#include <span>

// From the frequency of SECAM's carrier to colour, along working lines.
namespace chromacomb::kernel {

/// 0 at `none`, 1 at `full`, and straight between them.
struct Ramp {
    float none; ///< Where it is 0.
    float full; ///< Where it is 1.

    /// From 0 to 1.
    FloatPack operator()(FloatPack x) const {
        return kernel::clamp((x - FloatPack(none)) * FloatPack(1 / (full - none)), FloatPack(0.0F), FloatPack(1.0F));
    }
};

/// What a carrier should be like. Frequencies are in the discriminator's units.
struct CarrierBounds {
    float rest;        ///< The carrier's frequency with no colour.
    float middle;      ///< Of its range.
    float swing;       ///< How far it may lie from there.
    Ramp by_amplitude; ///< How far a carrier of each height is trusted.
    Ramp by_distance;  ///< From `middle`.
};

/// A carrier's deviation from rest, and how far each sample of it can be trusted, from 0 to 1.
template <class T>
struct Deviation {
    T* value;
    T* trust; ///< A weight for each.
};

/// 0 where the carrier is missing for two samples together, and 1 where it is there. Luma can cancel it for one.
inline void find_carrier(const float* power, Ramp by_power, std::span<float> out) {
    for_each_whole_pack<float>(
        out.size(), [=](auto at) { at.store(out.data(), by_power(kernel::max(at(power), nearby<-1>(at, power)))); });
}

/// A click comes where the carrier fades after the bell, and takes it out of its range. Around a gap in its `presence`
/// the bell rings, so the deviation there serves only for want of better.
inline void judge_deviation(std::span<const float> frequency, const float* presence, const float* amplitude,
                            CarrierBounds bounds, Deviation<float> out) {
    constexpr std::size_t ringing = 10; // In samples, for the bell to settle after a gap.
    constexpr float ringing_trust = 0.05F;
    for_each_whole_pack<float>(frequency.size(), [=](auto at) {
        FloatPack settled = nearby<2>(at, presence);
        unroll<ringing>([&](auto k) { settled = kernel::min(settled, nearby<1 - static_cast<int>(k)>(at, presence)); });
        const FloatPack strength =
            kernel::min(kernel::max(settled, at(presence) * FloatPack(ringing_trust)),
                        bounds.by_amplitude(kernel::min(at(amplitude), nearby<-1>(at, amplitude))));
        const FloatPack distance = at(frequency.data()) - FloatPack(bounds.middle);
        at.store(out.trust, strength * bounds.by_distance(kernel::abs(distance)));
        at.store(out.value, kernel::clamp(distance, FloatPack(-bounds.swing), FloatPack(bounds.swing)) +
                                FloatPack(bounds.middle - bounds.rest));
    });
}

/// Replaces what is not trusted by the mean of what is, nearby on the line and on two others. With none, it is zero.
inline void conceal_clicks(Deviation<const float> own, Deviation<const float> above, Deviation<const float> below,
                           std::span<float> out) {
    constexpr float trust_in_grey = 0.01F;
    for_each_whole_pack<float>(out.size(), [=](auto at) {
        const FloatPack up = at(above.trust);
        const FloatPack down = at(below.trust);
        FloatPack sum = kernel::fma(at(above.value), up, at(below.value) * down);
        FloatPack weights = up + down + FloatPack(trust_in_grey);
        unroll<4>([&](auto k) {
            constexpr int distance = std::array{-2, -1, 1, 2}[k];
            const FloatPack weight = nearby<distance>(at, own.trust);
            sum = kernel::fma(nearby<distance>(at, own.value), weight, sum);
            weights += weight;
        });
        const FloatPack stand_in = sum / weights;
        at.store(out.data(), kernel::fma(at(own.value) - stand_in, at(own.trust), stand_in));
    });
}

/// 1 where `deviation` lies at either limit, and 0 where it is clear of them. Returns whether any of it is not.
inline bool find_clipping(const float* deviation, float middle, Ramp by_distance, std::span<float> out) {
    FloatPack total(0.0F);
    for_each_whole_pack<float>(out.size(), [=, &total](auto at) {
        const FloatPack clipped = by_distance(kernel::abs(at(deviation) - FloatPack(middle)));
        at.store(out.data(), clipped);
        total += clipped;
    });
    return sum_lanes(total) > 0;
}

/// Gives back the overshoot that an encoder clipped from a pre-emphasised edge. It decayed towards the limit, so it was
/// the higher the longer the clipping has still to run, and the further the colour has still to go.
inline void unclip(const float* clipped, const float* deemphasised, float growth, std::span<float> deviation) {
    // In samples: how long overshoot lasts, how far ahead the clipping is followed, and what its own sample counts for.
    constexpr int lasting = 4;
    constexpr std::size_t ahead = 6;
    constexpr float own_share = 0.75F;
    for_each_whole_pack<float>(deviation.size(), [=](auto at) {
        // A colour that stays at the limit has had all its overshoot back within a few samples.
        FloatPack unbroken = at(clipped) * (FloatPack(1.0F) - nearby<-lasting>(at, clipped));
        FloatPack to_run = unbroken * FloatPack(own_share);
        unroll<ahead>([&](auto k) {
            unbroken *= nearby<static_cast<int>(k) + 1>(at, clipped);
            to_run += unbroken;
        });
        const FloatPack own = at(deviation.data());
        at.store(deviation.data(), kernel::fma(own - at(deemphasised), to_run * FloatPack(growth), own));
    });
}

/// Raises `damage` to the want of `trust`.
inline void add_distrust(const float* trust, std::span<float> damage) {
    for_each_whole_pack<float>(damage.size(), [=](auto at) {
        at.store(damage.data(), kernel::max(at(damage.data()), FloatPack(1.0F) - at(trust)));
    });
}

/// A line's colour difference, and its luma at the same rate.
struct GuidedLine {
    const float* colour;
    const float* luma;
};

/// The colour that a line lacks, from both sides. The side whose luma is more like its own counts for more, unless
/// both differ by less than the root of `noise`.
inline void colour_between(GuidedLine above, const float* luma, GuidedLine below, float noise, std::span<float> out) {
    for_each_whole_pack<float>(out.size(), [=](auto at) {
        const auto mismatch = [&](const float* other) {
            FloatPack sum(3 * noise);
            unroll<3>([&](auto k) {
                constexpr int distance = static_cast<int>(k) - 1;
                const FloatPack difference = nearby<distance>(at, other) - nearby<distance>(at, luma);
                sum = kernel::fma(difference, difference, sum);
            });
            return sum;
        };
        const FloatPack up = mismatch(above.luma);
        const FloatPack down = mismatch(below.luma);
        at.store(out.data(), kernel::fma(at(above.colour), down, at(below.colour) * up) / (up + down));
    });
}

} // namespace chromacomb::kernel
