#pragma once

#include <chromacomb/kernel/loop.hpp>

#include <span>

namespace chromacomb::kernel {

/// Three channels of one row.
template <class T>
using Channels = std::array<T*, 3>;

/// An affine map between colour spaces: each row holds three gains and an offset.
using ColourMatrix = std::array<std::array<float, 4>, 3>;

/// `matrix` with each number in a pack, ready for a loop.
class ColourTransform {
public:
    explicit ColourTransform(const ColourMatrix& matrix)
        : rows_{broadcast<float>(matrix[0]), broadcast<float>(matrix[1]), broadcast<float>(matrix[2])} {}

    [[nodiscard]] FloatPack channel(std::size_t k, FloatPack a, FloatPack b, FloatPack c) const {
        return fma(a, rows_[k][0], fma(b, rows_[k][1], fma(c, rows_[k][2], rows_[k][3])));
    }

private:
    std::array<std::array<FloatPack, 4>, 3> rows_;
};

/// Converts `count` pixels of 16-bit codes through `matrix`.
inline void from_pixels(Channels<const std::uint16_t> in, const ColourMatrix& matrix, Channels<float> out,
                        std::size_t count) {
    for_each_pack<float>(count, [=, transform = ColourTransform(matrix)](auto at) {
        const FloatPack a = to_float(at(in[0]));
        const FloatPack b = to_float(at(in[1]));
        const FloatPack c = to_float(at(in[2]));
        unroll<3>([&](auto k) { at.store(out[k], transform.channel(k, a, b, c)); });
    });
}

/// One line's share of a row's colour.
struct ColourTerm {
    const float* u;
    const float* v;
    float weight;
};

/// The lowest and highest code to write.
struct CodeLimits {
    float low;
    float high;
};

/// Sums the lines of `colour`, and converts them with `luma` through `matrix` to the first `Count` channels.
template <std::size_t Count>
void to_pixels(std::span<const float> luma, std::span<const ColourTerm> colour, const ColourMatrix& matrix,
               CodeLimits limits, Channels<std::uint16_t> out) {
    for_each_pack<float>(luma.size(), [=, transform = ColourTransform(matrix)](auto at) {
        const FloatPack y = at(luma.data());
        FloatPack u(0);
        FloatPack v(0);
        for (const ColourTerm& term : colour) {
            u = fma(at(term.u), FloatPack(term.weight), u);
            v = fma(at(term.v), FloatPack(term.weight), v);
        }
        unroll<Count>([&](auto k) {
            at.store(out[k],
                     round_to_int(clamp(transform.channel(k, y, u, v), FloatPack(limits.low), FloatPack(limits.high))));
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
