#pragma once

#include <chromacomb/kernel/loop.hpp>

#include <numbers>
#include <span>

// Frequency modulation. Angles are in turns, and frequencies in turns a sample.
namespace chromacomb::kernel {

/// The angle of `re + j im`, from -0.5 to 0.5, within 10⁻⁶. That of zero is 0.
inline FloatPack turns_of(FloatPack re, FloatPack im) {
    constexpr float not_quite_zero = 1e-30F;
    const FloatPack zero(0.0F);
    const FloatPack across = kernel::abs(re);
    const FloatPack up = kernel::abs(im);
    const FloatPack slope = kernel::min(across, up) / kernel::max(kernel::max(across, up), FloatPack(not_quite_zero));
    // A least-squares fit to atan(x) / 2πx from 0 to 1, in powers of x² from the highest.
    constexpr std::array terms{-0.00182427F, 0.00826676F, -0.01841763F, 0.03075385F, -0.05292981F, 0.15915088F};
    FloatPack sum(terms[0]);
    unroll<terms.size() - 1>([&](auto k) { sum = kernel::fma(sum, slope * slope, FloatPack(terms[k + 1])); });
    const FloatPack in_octant = sum * slope;
    const FloatPack in_quadrant = kernel::select(up > across, FloatPack(0.25F) - in_octant, in_octant);
    const FloatPack in_half = kernel::select(re < zero, FloatPack(0.5F) - in_quadrant, in_quadrant);
    return kernel::select(im < zero, zero - in_half, in_half);
}

/// How far `re + j im` has turned since the sample before, which is read for the first too.
inline void discriminate(const float* re, const float* im, std::span<float> out) {
    for_each_pack<float>(out.size(), [=](auto at) {
        at.store(out.data(), turns_of(kernel::fma(at(re), at(re - 1), at(im) * at(im - 1)),
                                      kernel::fma(at(im), at(re - 1), FloatPack(0.0F) - at(re) * at(im - 1))));
    });
}

/// The cosine of a carrier at a quarter of the sample rate, with `turns` added to its phase.
inline void modulate_phase(const float* turns, std::span<float> out) {
    for_each_whole_pack<float>(out.size(), [=, carrier = Periodic<float>({0, 0.25F, 0.5F, 0.75F})](auto at) {
        const FloatPack phase = at(turns) + at(carrier);
        // The cosine is the sine of this angle, which is small enough for six terms of the series.
        const FloatPack angle = (FloatPack(0.25F) - kernel::abs(phase - to_float(round_to_int(phase)))) *
                                FloatPack(2 * std::numbers::pi_v<float>);
        FloatPack sum(1.0F);
        // The sine's series, from its last term.
        for (const float divisor : {11.0F * 10, 9.0F * 8, 7.0F * 6, 5.0F * 4, 3.0F * 2}) {
            sum = kernel::fma(sum * FloatPack(-1 / divisor), angle * angle, FloatPack(1.0F));
        }
        at.store(out.data(), sum * angle);
    });
}

} // namespace chromacomb::kernel
