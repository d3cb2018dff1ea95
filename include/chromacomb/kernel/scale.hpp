#pragma once

#include <chromacomb/kernel/loop.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace chromacomb::kernel {

/// Output `i` is the sum of `taps` samples from `in[firsts[i]]`, each times its own weight from `weights[i × taps]`.
/// `taps` and the length of `out` are multiples of 16.
inline void scale_line(const float* in, const std::int32_t* firsts, const float* weights, std::size_t taps,
                       std::span<float> out) {
    constexpr std::size_t granule = 16;
    constexpr std::size_t width = lanes<float>;
    for (std::size_t i = 0; i < out.size(); i += width) {
        // Each output's products fill a pack. Adding across all the packs at once costs far less than one by one.
        std::array<FloatPack, width> sums;
        sums.fill(FloatPack(0));
        for (std::size_t tap = 0; tap < taps; tap += granule) {
            unroll<width>([&](auto k) {
                const float* samples = in + firsts[i + k] + tap;
                const float* own_weights = weights + (i + k) * taps + tap;
                for (std::size_t j = 0; j < granule; j += width) {
                    sums[k] = kernel::fma(load(samples + j), load(own_weights + j), sums[k]);
                }
            });
        }
#ifdef CHROMACOMB_SCALAR
        out[i] = sums[0];
#else
        store(&out[i], xsimd::haddp(sums.data()));
#endif
    }
}

/// 16-bit codes to 10-bit, rounded, and kept clear of the codes that BT.601 reserves for timing.
inline void to_ten_bits(const std::uint16_t* codes, std::span<std::uint16_t> out) {
    for_each_pack<std::uint16_t>(out.size(), [=](auto at) {
        at.store(out.data(), kernel::clamp(scale_down<6>(at(codes)), IntPack(4), IntPack(1019)));
    });
}

} // namespace chromacomb::kernel
