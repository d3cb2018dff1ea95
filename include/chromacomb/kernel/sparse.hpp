#pragma once

#include <chromacomb/kernel/loop.hpp>
#include <chromacomb/kernel/prefetch_queue.hpp>
#include <chromacomb/signal/compiler.hpp>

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
    std::span<const Place> inputs;           ///< Where each input lies.
    const float* weights = nullptr;          ///< For each input, one for each output.
    std::array<float, block_outputs> bias{}; ///< What the sums start from.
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

/// The arithmetic of `multiply_tiles`.
struct FloatProducts {
    using Sum = FloatPack;
    static constexpr std::size_t packs = sparse_packs;
    static constexpr std::size_t inputs_at_once = 1; ///< They share four weights.

    /// A weight or a bias, in every lane.
    static FloatPack spread(float value) { return FloatPack(value); }
    static FloatPack read(const float* origin, const Place* inputs) { return load(origin + *inputs); }
    static FloatPack add(FloatPack sum, FloatPack weight, FloatPack input) { return kernel::fma(weight, input, sum); }
};

/// The sums need every register. In a loop over blocks, the constants of `finish` would push one of them to memory.
template <class Products, std::size_t Packs, class Finish>
CHROMACOMB_FLATTEN CHROMACOMB_NOINLINE void multiply_block(const SparseBlock& block, const float* origin,
                                                           std::size_t number, std::size_t first,
                                                           const Finish& finish) {
    std::array<typename Products::Sum, Packs * block_outputs> sums;
    CHROMACOMB_UNROLL(16)
    for (std::size_t k = 0; k < sums.size(); ++k) {
        sums[k] = Products::spread(block.bias[k / Packs]);
    }
    const float* weights = block.weights;
    const Place* end = block.inputs.data() + block.inputs.size();
    for (const Place* inputs = block.inputs.data(); inputs != end; inputs += Products::inputs_at_once) {
        std::array<typename Products::Sum, Packs> values;
        CHROMACOMB_UNROLL(4)
        for (std::size_t k = 0; k < Packs; ++k) {
            values[k] = Products::read(origin + k * lanes<float>, inputs);
        }
        CHROMACOMB_UNROLL(16)
        for (std::size_t k = 0; k < sums.size(); ++k) {
            sums[k] = Products::add(sums[k], Products::spread(weights[k / Packs]), values[k % Packs]);
        }
        weights += block_outputs;
    }
    const auto finish_pack = finish(number, first);
    CHROMACOMB_UNROLL(4)
    for (std::size_t k = 0; k < Packs; ++k) {
        finish_pack(k * lanes<float>, std::array{sums[k], sums[Packs + k], sums[2 * Packs + k], sums[3 * Packs + k]});
    }
}

/// `multiply_block` for a count of `packs` that is known only at run time.
template <class Products, class Finish, std::size_t Most = Products::packs>
auto block_multiplier(std::size_t packs) {
    if constexpr (Most > 1) {
        if (packs < Most) {
            return block_multiplier<Products, Finish, Most - 1>(packs);
        }
    }
    return &multiply_block<Products, Most, Finish>;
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

/// Past this the logistic is flat, and within it the product of two inverses is finite.
inline constexpr int logistic_limit = 30;

/// Roughly 1 + 2⁻ˣ.
inline FloatPack inverse_logistic(FloatPack x) {
    constexpr float limit = logistic_limit;
    const FloatPack bits = kernel::fma(kernel::clamp(x, FloatPack(-limit), FloatPack(limit)),
                                       FloatPack(-bits_per_octave), FloatPack(exponent_bias * bits_per_octave));
    return FloatPack(1.0F) + with_bits(round_to_int(bits));
}

/// `numerator` over each `value(k)` of a block. Division is slow, so each two share one.
template <class Value>
BlockSums quotients(float numerator, Value value) {
    BlockSums results;
    CHROMACOMB_UNROLL(2)
    for (std::size_t k = 0; k < block_outputs; k += 2) {
        const FloatPack a = value(k);
        const FloatPack b = value(k + 1);
        const FloatPack both = FloatPack(numerator) / (a * b);
        results[k] = both * b;
        results[k + 1] = both * a;
    }
    return results;
}

/// `multiply_sparse` in tiles of a few packs. `finish(block, first)` finds once where a tile's results go, and
/// returns a function of `(index - first, sums)`. It works through any `queue` meanwhile.
template <class Products, class Finish>
void multiply_tiles(std::span<const SparseBlock> blocks, const float* workspace, std::size_t count,
                    PrefetchQueue* queue, Finish finish) {
    std::size_t packs_left = (count + lanes<float> - 1) / lanes<float>;
    std::size_t first = 0;
    for (std::size_t tiles = (packs_left + Products::packs - 1) / Products::packs; tiles > 0; --tiles) {
        // The tiles share the packs evenly, because one pack alone has too few sums to keep the multipliers busy.
        const std::size_t packs = (packs_left + tiles - 1) / tiles;
        const auto multiply = block_multiplier<Products, Finish>(packs);
        for (std::size_t block = 0; block < blocks.size(); ++block) {
            if (queue != nullptr) {
                queue->step();
            }
            multiply(blocks[block], workspace + first, block, first, finish);
        }
        packs_left -= packs;
        first += packs * lanes<float>;
    }
}

} // namespace detail

/// Multiplies a sparse matrix by runs of `count` values, by whole packs, and hands each pack of results to
/// `finish(block, index, sums)`.
template <class Finish>
void multiply_sparse(std::span<const SparseBlock> blocks, const float* workspace, std::size_t count, Finish finish) {
    detail::multiply_tiles<detail::FloatProducts>(
        blocks, workspace, count, nullptr, [&](std::size_t block, std::size_t first) {
            return [&finish, block, first](std::size_t at, const BlockSums& sums) { finish(block, first + at, sums); };
        });
}

/// `scale × log₂ x + offset`, for a positive `x`. The logarithm is exact at powers of two and straight between them,
/// so at most 0.09 low.
inline FloatPack rough_log2(FloatPack x, float scale = 1, float offset = 0) {
    return kernel::fma(to_float(detail::bits_of(x)), FloatPack(scale / detail::bits_per_octave),
                       FloatPack(offset - scale * detail::exponent_bias));
}

/// 1 / (1 + 2⁻ˣ) within 0.015, rising steadily from 0 to 1.
inline FloatPack rough_logistic(FloatPack x) { return FloatPack(1.0F) / detail::inverse_logistic(x); }

/// The same for a block.
inline BlockSums rough_logistic(const BlockSums& x) {
    return detail::quotients(1, [&](std::size_t k) { return detail::inverse_logistic(x[k]); });
}

} // namespace chromacomb::kernel
