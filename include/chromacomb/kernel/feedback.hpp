#pragma once

#include <chromacomb/kernel/loop.hpp>

#include <span>

namespace chromacomb::kernel {

/// No pack is wider, so samples this far apart never share one.
inline constexpr std::size_t feedback_delay = 16;

/// Added to every input, it keeps a dying tail above the subnormal numbers, on which arithmetic is slow.
inline constexpr double feedback_trickle = 1e-15;

/// `out[i] = in[i] + Σ weights[k] × out[i - (k + 1) × feedback_delay]`. Earlier results lie just before `out`.
inline void feed_back(const float* in, std::span<const float> weights, std::span<float> out) {
    const FloatPack trickle(static_cast<float>(feedback_trickle));
    std::size_t done = 0;
    if (weights.size() == 1) {
        // The commonest case keeps its state in registers, and does not wait for memory.
        constexpr std::size_t packs = feedback_delay / lanes<float>;
        const FloatPack weight(weights[0]);
        std::array<FloatPack, packs> state;
        unroll<packs>([&](auto k) { state[k] = load(out.data() - feedback_delay + k * lanes<float>); });
        for (; done + feedback_delay <= out.size(); done += feedback_delay) {
            unroll<packs>([&](auto k) {
                const Cursor at{done + k * lanes<float>};
                state[k] = kernel::fma(state[k], weight, at(in) + trickle);
                at.store(out.data(), state[k]);
            });
        }
    }
    const auto any_order = [=](auto at) {
        FloatPack sum = at(in) + trickle;
        const float* earlier = out.data();
        for (const float weight : weights) {
            earlier -= feedback_delay;
            sum = kernel::fma(at(earlier), FloatPack(weight), sum);
        }
        at.store(out.data(), sum);
    };
    for_each_pack<float>(out.size(), any_order, done);
}

/// No pack of `double` is wider.
inline constexpr std::size_t precise_delay = 8;

/// `out[i] = constant + Σ taps[k] × in[i - k × step] + Σ feedback[k] × out[i - (k + 1) × precise_delay]`.
/// Earlier samples lie just before `in` and `out`, whose length is a multiple of `precise_delay`.
inline void filter_precisely(const double* in, std::span<const double> taps, std::size_t step,
                             std::span<const double> feedback, double constant, std::span<double> out) {
#ifdef CHROMACOMB_SCALAR
    using Doubles = double;
    const auto add = [](Doubles& sum, const double* from, double weight) { sum += *from * weight; };
    const auto put = [](Doubles sum, double* to) { *to = sum; };
#else
    using Doubles = xsimd::batch<double>;
    const auto add = [](Doubles& sum, const double* from, double weight) {
        sum = xsimd::fma(Doubles::load_unaligned(from), Doubles(weight), sum);
    };
    const auto put = [](Doubles sum, double* to) { sum.store_unaligned(to); };
#endif
    constexpr std::size_t packs = precise_delay * sizeof(double) / sizeof(Doubles);
    constexpr std::size_t width = precise_delay / packs;
    for (std::size_t done = 0; done < out.size(); done += precise_delay) {
        std::array<Doubles, packs> sums;
        unroll<packs>([&](auto k) { sums[k] = Doubles(constant); });
        for (std::size_t tap = 0; tap < taps.size(); ++tap) {
            const double* from = in + done - tap * step;
            unroll<packs>([&](auto k) { add(sums[k], from + k * width, taps[tap]); });
        }
        // The newest output comes last, so that only one step waits for it.
        for (std::size_t back = feedback.size(); back > 0; --back) {
            const double* from = out.data() + done - back * precise_delay;
            unroll<packs>([&](auto k) { add(sums[k], from + k * width, feedback[back - 1]); });
        }
        unroll<packs>([&](auto k) { put(sums[k], out.data() + done + k * width); });
    }
}

} // namespace chromacomb::kernel
