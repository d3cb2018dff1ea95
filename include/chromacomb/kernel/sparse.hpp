#pragma once

#include <chromacomb/kernel/loop.hpp>

#include <bit>
#include <cstdint>
#include <numbers>
#include <span>

namespace chromacomb::kernel {

/// Outputs of a sparse matrix that share their inputs, so that one load feeds several multiplications.
inline constexpr std::size_t block_outputs = 4;

/// Where a run of values starts: `offset` past the pointer numbered `row` in a table that the caller supplies.
struct SparseInput {
    std::int32_t row = 0;
    std::int32_t offset = 0;
};

/// Four rows of a sparse matrix, with four weights for each input.
struct SparseBlock {
    std::span<const SparseInput> inputs;
    const float* weights = nullptr;
};

using BlockSums = std::array<FloatPack, block_outputs>;

namespace detail {

/// Packs in flight at once: as many as the registers hold sums for.
#if !defined(CHROMACOMB_SCALAR) && (XSIMD_WITH_AVX512F || XSIMD_WITH_NEON64)
inline constexpr std::size_t sparse_tile = 4;
#else
inline constexpr std::size_t sparse_tile = 2;
#endif

template <std::size_t Packs, class Finish>
[[gnu::flatten]] void multiply_tile(std::span<const SparseBlock> blocks, const float* const* rows, std::size_t first,
                                    Finish finish) {
    // The sums stay in registers only if every loop over them is unrolled and `finish` is inlined.
    for (std::size_t block = 0; block < blocks.size(); ++block) {
        std::array<BlockSums, Packs> sums;
#pragma GCC unroll 16
        for (std::size_t k = 0; k < Packs * block_outputs; ++k) {
            sums[k / block_outputs][k % block_outputs] = FloatPack(0.0F);
        }
        const float* weights = blocks[block].weights;
        for (const SparseInput& input : blocks[block].inputs) {
            const float* from = rows[input.row] + input.offset + first;
#pragma GCC unroll 16
            for (std::size_t k = 0; k < Packs * block_outputs; ++k) {
                FloatPack& sum = sums[k / block_outputs][k % block_outputs];
                sum = kernel::fma(FloatPack(weights[k % block_outputs]), load(from + k / block_outputs * lanes<float>),
                                  sum);
            }
            weights += block_outputs;
        }
#pragma GCC unroll 4
        for (std::size_t pack = 0; pack < Packs; ++pack) {
            finish(block, first + pack * lanes<float>, sums[pack]);
        }
    }
}

#ifdef CHROMACOMB_SCALAR
inline IntPack bits_of(FloatPack x) { return std::bit_cast<IntPack>(x); }
inline FloatPack with_bits(IntPack x) { return std::bit_cast<FloatPack>(x); }
#elif XSIMD_VERSION_MAJOR >= 11
inline IntPack bits_of(FloatPack x) { return xsimd::bitwise_cast<std::int32_t>(x); }
inline FloatPack with_bits(IntPack x) { return xsimd::bitwise_cast<float>(x); }
#else
inline IntPack bits_of(FloatPack x) { return xsimd::bitwise_cast<IntPack>(x); }
inline FloatPack with_bits(IntPack x) { return xsimd::bitwise_cast<FloatPack>(x); }
#endif

inline constexpr float bits_per_octave = 1 << 23;
inline constexpr float exponent_bias = 127;

} // namespace detail

/// Multiplies a sparse matrix by runs of values, from index `first` to `end` by whole packs, and hands each pack
/// of results to `finish(block, index, sums)`.
template <std::size_t Packs = detail::sparse_tile, class Finish>
void multiply_sparse(std::span<const SparseBlock> blocks, const float* const* rows, std::size_t first, std::size_t end,
                     Finish finish) {
    for (; first + Packs * lanes<float> <= end; first += Packs * lanes<float>) {
        detail::multiply_tile<Packs>(blocks, rows, first, finish);
    }
    if constexpr (Packs > 1) {
        multiply_sparse<Packs - 1>(blocks, rows, first, end, finish);
    }
}

/// log₂ of a positive value: exact at powers of two and straight between them, so at most 0.09 low.
inline FloatPack rough_log2(FloatPack x) {
    return kernel::fma(to_float(detail::bits_of(x)), FloatPack(1 / detail::bits_per_octave),
                       FloatPack(-detail::exponent_bias));
}

/// 1 / (1 + 2⁻ˣ) within 0.015, rising steadily from 0 to 1.
inline FloatPack rough_logistic(FloatPack x) {
    constexpr float limit = 30;
    const FloatPack bits =
        kernel::fma(kernel::clamp(x, FloatPack(-limit), FloatPack(limit)), FloatPack(-detail::bits_per_octave),
                    FloatPack(detail::exponent_bias * detail::bits_per_octave));
    return FloatPack(1.0F) / (FloatPack(1.0F) + detail::with_bits(round_to_int(bits)));
}

} // namespace chromacomb::kernel
