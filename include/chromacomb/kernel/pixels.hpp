#pragma once

#include <chromacomb/kernel/fir.hpp>
#include <chromacomb/kernel/prefetch.hpp>
#include <chromacomb/signal/compiler.hpp>

#include <span>

namespace chromacomb::kernel {

/// Three channels of one row.
template <class T>
using Channels = std::array<T*, 3>;

/// An affine map between colour spaces: each row holds three gains and an offset.
using ColourMatrix = std::array<std::array<float, 4>, 3>;

/// Converts `count` pixels of 16-bit codes through `matrix`.
inline void from_pixels(Channels<const std::uint16_t> in, const ColourMatrix& matrix, Channels<float> out,
                        std::size_t count) {
    for_each_pack<float>(count, [=, rows = std::array{broadcast<float>(matrix[0]), broadcast<float>(matrix[1]),
                                                      broadcast<float>(matrix[2])}](auto at) {
        const FloatPack a = to_float(at(in[0]));
        const FloatPack b = to_float(at(in[1]));
        const FloatPack c = to_float(at(in[2]));
        unroll<3>(
            [&](auto k) { at.store(out[k], fma(a, rows[k][0], fma(b, rows[k][1], fma(c, rows[k][2], rows[k][3])))); });
    });
}

/// The lowest and highest code to write.
struct CodeLimits {
    float low;
    float high;
};

/// One channel of a row: `offset` plus the weighted sum of `terms`, limited and rounded. It fetches the memory
/// `next_row` values further on, which will be written next.
inline void to_channel(std::span<const Term<float>> terms, float offset, CodeLimits limits,
                       std::span<std::uint16_t> out, std::size_t next_row = 0) {
    const auto code = [limits](FloatPack sum) {
        return round_to_int(kernel::clamp(sum, FloatPack(limits.low), FloatPack(limits.high)));
    };
    // Several packs at once share each weight, and keep the adders busy.
    constexpr std::size_t group = std::min<std::size_t>(8, 64 / lanes<float>);
    const auto fill = [&](std::size_t first) CHROMACOMB_INLINE_LAMBDA {
        std::array<FloatPack, group> sums;
        CHROMACOMB_UNROLL(8)
        for (FloatPack& sum : sums) {
            sum = FloatPack(offset);
        }
        for (const Term<float>& term : terms) {
            CHROMACOMB_UNROLL(8)
            for (std::size_t k = 0; k < group; ++k) {
                sums[k] = kernel::fma(load(term.samples + first + k * lanes<float>), FloatPack(term.weight), sums[k]);
            }
        }
        CHROMACOMB_UNROLL(8)
        for (std::size_t k = 0; k < group * lanes<float>; k += cache_line / sizeof(std::uint16_t)) {
            prefetch(out.data() + first, next_row + k);
        }
        CHROMACOMB_UNROLL(4)
        for (std::size_t k = 0; k < group; k += 2) {
            store_pair(out.data() + first + k * lanes<float>, code(sums[k]), code(sums[k + 1]));
        }
    };
    if (out.size() >= group * lanes<float>) {
        // The last group overlaps the one before it.
        for (std::size_t first = 0; first < out.size(); first += group * lanes<float>) {
            fill(std::min(first, out.size() - group * lanes<float>));
        }
        return;
    }
    for (std::size_t x = 0; x < out.size(); ++x) {
        float sum = offset;
        for (const Term<float>& term : terms) {
            sum += term.samples[x] * term.weight;
        }
        out[x] = static_cast<std::uint16_t>(round_to_int(std::clamp(sum, limits.low, limits.high)));
    }
}

/// Packs three channels into pixels. xsimd 8 has no three-way shuffle, and compilers vectorise this loop.
inline void interleave(Channels<const std::uint16_t> in, std::span<std::uint16_t> pixels) {
    const std::uint16_t* CHROMACOMB_RESTRICT first = in[0];
    const std::uint16_t* CHROMACOMB_RESTRICT second = in[1];
    const std::uint16_t* CHROMACOMB_RESTRICT third = in[2];
    std::uint16_t* CHROMACOMB_RESTRICT out = pixels.data();
    for (std::size_t x = 0; x < pixels.size() / 3; ++x) {
        out[3 * x] = first[x];
        out[3 * x + 1] = second[x];
        out[3 * x + 2] = third[x];
    }
}

} // namespace chromacomb::kernel
