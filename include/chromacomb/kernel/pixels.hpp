#pragma once

#include <chromacomb/kernel/loop.hpp>

#include <span>

namespace chromacomb::kernel {

/// Three channels of one row.
template <class T>
using Channels = std::array<T*, 3>;

/// An affine map between colour spaces: each row holds three gains and an offset.
using ColourMatrix = std::array<std::array<float, 4>, 3>;

/// Applies `matrix` to `count` pixels. 16-bit channels are read and written as plain numbers, and saturate.
template <class In, class Out>
void convert_colour(Channels<const In> in, const ColourMatrix& matrix, Channels<Out> out, std::size_t count) {
    const std::array rows{broadcast<float>(matrix[0]), broadcast<float>(matrix[1]), broadcast<float>(matrix[2])};
    for_each_pack<float>(count, [=](auto at) {
        std::array<FloatPack, 3> x;
        unroll<3>([&](auto k) {
            if constexpr (std::integral<In>) {
                x[k] = to_float(at(in[k]));
            } else {
                x[k] = at(in[k]);
            }
        });
        unroll<3>([&](auto k) {
            const FloatPack y = fma(x[0], rows[k][0], fma(x[1], rows[k][1], fma(x[2], rows[k][2], rows[k][3])));
            if constexpr (std::integral<Out>) {
                at.store(out[k], round_to_int(y));
            } else {
                at.store(out[k], y);
            }
        });
    });
}

/// Packs three channels into pixels. xsimd 8 has no three-way shuffle, and compilers vectorise this loop.
inline void interleave(Channels<const std::uint16_t> in, std::span<std::uint16_t> pixels) {
    const std::uint16_t* __restrict first = in[0];
    const std::uint16_t* __restrict second = in[1];
    const std::uint16_t* __restrict third = in[2];
    std::uint16_t* __restrict out = pixels.data();
    for (std::size_t x = 0; x < pixels.size() / 3; ++x) {
        out[3 * x] = first[x];
        out[3 * x + 1] = second[x];
        out[3 * x + 2] = third[x];
    }
}

} // namespace chromacomb::kernel
