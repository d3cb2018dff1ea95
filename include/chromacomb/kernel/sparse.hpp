#pragma once

#include <chromacomb/kernel/loop.hpp>

#include <bit>
#include <cstdint>
#include <span>

namespace chromacomb::kernel {

/// Outputs of a sparse matrix that share their inputs, so that one load feeds several multiplications.
inline constexpr std::size_t block_outputs = 4;

/// Where a run of values starts, from the start of a workspace.
using Place = std::uint32_t;

/// Four rows of a sparse matrix, with four weights for each input.
struct SparseBlock {
    std::span<const Place> inputs;
    const float* weights = nullptr;
};

/// One pack of each of a block's rows, times its inputs.
using BlockSums = std::array<FloatPack, block_outputs>;

namespace detail {

/// Packs in flight at once: as many as the registers hold sums for.
#ifdef CHROMACOMB_SCALAR
inline constexpr std::size_t sparse_packs = 2;
#else
inline constexpr std::size_t sparse_packs = XSIMD_WITH_AVX512F || XSIMD_WITH_NEON64 ? 4 : (XSIMD_WITH_AVX2 ? 3 : 2);
#endif

/// The sums need every register. Inlined beside any other arithmetic, one of them would go to memory.
template <std::size_t Packs>
[[gnu::flatten, gnu::noinline]] void multiply_block(const SparseBlock& block, const float* origin, BlockSums* out) {
    std::array<FloatPack, Packs * block_outputs> sums;
#pragma GCC unroll 16
    for (std::size_t k = 0; k < sums.size(); ++k) {
        sums[k] = FloatPack(0.0F);
    }
    const float* weights = block.weights;
    for (const Place input : block.inputs) {
#pragma GCC unroll 16
        for (std::size_t k = 0; k < sums.size(); ++k) {
            sums[k] =
                kernel::fma(FloatPack(weights[k / Packs]), load(origin + input + k % Packs * lanes<float>), sums[k]);
        }
        weights += block_outputs;
    }
#pragma GCC unroll 16
    for (std::size_t k = 0; k < sums.size(); ++k) {
        out[k % Packs][k / Packs] = sums[k];
    }
}

/// `multiply_block` for a count of `packs` that is known only at run time.
template <std::size_t Most = sparse_packs>
auto block_multiplier(std::size_t packs) {
    if constexpr (Most > 1) {
        if (packs < Most) {
            return block_multiplier<Most - 1>(packs);
        }
    }
    return &multiply_block<Most>;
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

/// Multiplies a sparse matrix by runs of `count` values, by whole packs, and hands each pack of results to
/// `finish(block, index, sums)`.
template <class Finish>
void multiply_sparse(std::span<const SparseBlock> blocks, const float* workspace, std::size_t count, Finish finish) {
    std::size_t packs_left = (count + lanes<float> - 1) / lanes<float>;
    std::size_t first = 0;
    for (std::size_t tiles = (packs_left + detail::sparse_packs - 1) / detail::sparse_packs; tiles > 0; --tiles) {
        // The tiles share the packs evenly, because one pack alone has too few sums to keep the multipliers busy.
        const std::size_t packs = (packs_left + tiles - 1) / tiles;
        const auto multiply = detail::block_multiplier(packs);
        for (std::size_t block = 0; block < blocks.size(); ++block) {
            std::array<BlockSums, detail::sparse_packs> sums;
            multiply(blocks[block], workspace + first, sums.data());
            for (std::size_t pack = 0; pack < packs; ++pack) {
                finish(block, first + pack * lanes<float>, sums[pack]);
            }
        }
        packs_left -= packs;
        first += packs * lanes<float>;
    }
}

/// `scale × log₂ x + offset`, for a positive `x`. The logarithm is exact at powers of two and straight between them,
/// so at most 0.09 low.
inline FloatPack rough_log2(FloatPack x, float scale = 1, float offset = 0) {
    return kernel::fma(to_float(detail::bits_of(x)), FloatPack(scale / detail::bits_per_octave),
                       FloatPack(offset - scale * detail::exponent_bias));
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
