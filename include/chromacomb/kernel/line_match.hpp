#pragma once

#include <chromacomb/kernel/prefetch.hpp>
#include <chromacomb/kernel/resample.hpp>
#include <chromacomb/kernel/sparse.hpp>

// Comparing a line with the lines around it, block by block, to find how far it lies out of place.
namespace chromacomb::kernel {

/// The samples in a block.
inline constexpr std::size_t match_block = 16;

/// A value for each block of a line. Those past its last block are 0.
using BlockValues = std::array<float, 32>;

/// `out[i]` is `gain` times the sum of the four codes from `2i` on, in which a carrier at a quarter of the sample rate
/// cancels. `out` is a whole number of packs.
inline void halve_codes(const std::uint16_t* codes, float gain, std::span<float> out) {
    const auto pair_sums = [](const std::uint16_t* from) -> IntPack {
#ifdef CHROMACOMB_SCALAR
        return from[0] + from[1];
#else
        // Vector loads may alias any type.
        const IntPack pairs = load(reinterpret_cast<const std::int32_t*>(from));
        return (pairs & IntPack(0xFFFF)) + (pairs >> 16 & IntPack(0xFFFF));
#endif
    };
    for_each_whole_pack<float>(out.size(), [=](auto at) {
        const std::uint16_t* from = codes + 2 * at.index;
        at.store(out.data(), to_float(pair_sums(from) + pair_sums(from + 2)) * FloatPack(gain));
    });
}

namespace detail {

/// `add(at, sums)` adds a pack's terms to `Count` sums. `finish(at, totals)` takes those of a pack of blocks.
template <std::size_t Count, class Add, class Finish>
CHROMACOMB_FLATTEN inline void sum_blocks(std::size_t blocks, Add add, Finish finish) {
    for (std::size_t first = 0; first < BlockValues().size(); first += lanes<float>) {
        std::array<std::array<FloatPack, lanes<float>>, Count> parts;
        for (std::size_t k = 0; k < lanes<float>; ++k) {
            std::array<FloatPack, Count> sums;
            sums.fill(FloatPack(0));
            if (first + k < blocks) {
                unroll<match_block / lanes<float>>(
                    [&](auto pack) { add(Cursor{(first + k) * match_block + pack * lanes<float>}, sums); });
            }
            unroll<Count>([&](auto n) { parts[n][k] = sums[n]; });
        }
        std::array<FloatPack, Count> totals;
        unroll<Count>([&](auto n) { totals[n] = sum_each(parts[n]); });
        finish(Cursor{first}, totals);
    }
}

} // namespace detail

/// For each block, about log₂ (1 + the mean square of `a - b`).
inline BlockValues block_mismatch(const float* a, const float* b, std::size_t blocks) {
    BlockValues mismatch;
    detail::sum_blocks<1>(
        blocks, [=](Cursor at, auto& sums) { sums[0] = fma(at(a) - at(b), at(a) - at(b), sums[0]); },
        [&](Cursor at, const auto& totals) {
            at.store(mismatch.data(), rough_log2(fma(totals[0], FloatPack(1.0F / match_block), FloatPack(1))));
        });
    return mismatch;
}

/// A least-squares estimate of how late each block of a line is, as `pull / weight`.
struct alignas(cache_line) BlockLateness {
    BlockValues weight; ///< The slopes that the line and its reference share, squared, over their difference's power.
    BlockValues pull;   ///< Likewise, their slope times their difference.
};

/// Compares `own` with the mean of `a` and `b`. The power of a block's difference counts as `floor` more than it is.
/// It reads one sample past each end.
inline void block_lateness(const float* own, const float* a, const float* b, std::size_t blocks, float floor,
                           BlockLateness& out) {
    const FloatPack half(0.5F);
    detail::sum_blocks<3>(
        blocks,
        [=](Cursor at, auto& sums) {
            const FloatPack own_rise = at(own + 1) - at(own - 1);
            const FloatPack other_rise = (at(a + 1) - at(a - 1) + (at(b + 1) - at(b - 1))) * half;
            const FloatPack difference = (at(a) + at(b)) * half - at(own);
            sums[0] = fma(own_rise, other_rise, sums[0]);
            sums[1] = fma(own_rise + other_rise, difference, sums[1]);
            sums[2] = fma(difference, difference, sums[2]);
        },
        [&](Cursor at, const auto& totals) {
            // A rise is two slopes, and the sum of two rises is four.
            const FloatPack scale = FloatPack(0.25F) / fma(totals[2], FloatPack(1.0F / match_block), FloatPack(floor));
            at.store(out.weight.data(), kernel::max(totals[0], FloatPack(0)) * scale);
            at.store(out.pull.data(), totals[1] * scale);
        });
}

/// Adds `sign` times the weights and pulls of `line` to `sums`.
inline void accumulate(const BlockLateness& line, float sign, BlockLateness& sums) {
    for_each_whole_pack<float>(line.weight.size(), [&](auto at) {
        at.store(sums.weight.data(), fma(at(line.weight.data()), FloatPack(sign), at(sums.weight.data())));
        at.store(sums.pull.data(), fma(at(line.pull.data()), FloatPack(sign), at(sums.pull.data())));
    });
}

/// Each block's lateness less that of `usual`, whose weights are positive.
inline BlockLateness beyond_usual(const BlockLateness& measured, const BlockLateness& usual) {
    BlockLateness line = measured;
    for_each_whole_pack<float>(line.weight.size(), [&](auto at) {
        const FloatPack lateness = at(usual.pull.data()) / at(usual.weight.data());
        at.store(line.pull.data(), at(line.pull.data()) - at(line.weight.data()) * lateness);
    });
    return line;
}

} // namespace chromacomb::kernel
