#pragma once

#include <chromacomb/kernel/loop.hpp>

#include <cstdint>
#include <cstring>
#include <span>

// Ridges: where one or two lines are lighter or darker than those around them.
namespace chromacomb::kernel {

/// The same place in five lines of codes, from the top. Up to two codes are also read to each side.
struct FiveLines {
    std::array<const std::uint16_t*, 5> codes{};
    std::array<const std::uint16_t*, 5> backdrop{}; ///< Lines that are subtracted from those, or nulls.
};

/// Ridges are measured in whole blocks of this many points.
inline constexpr std::size_t ridge_block = 16;

namespace detail {

/// Both are twice their size in codes.
struct Ridge {
    IntPack height; ///< Of the middle line over the median of all five.
    IntPack spread; ///< Between the middle two of the other four.
};

/// A pack of codes that are `Stride` apart. Every second code needs no widening, so it is the quicker.
template <std::size_t Stride>
CHROMACOMB_ALWAYS_INLINE inline IntPack load_spaced(const std::uint16_t* codes) {
    if constexpr (Stride == 1) {
        return kernel::load(codes);
    } else {
        static_assert(Stride == 2);
        std::array<std::int32_t, lanes<float>> pairs;
        std::memcpy(pairs.data(), codes, sizeof(pairs));
        return kernel::load(pairs.data()) & IntPack(0xFFFF);
    }
}

template <std::size_t Stride>
CHROMACOMB_ALWAYS_INLINE inline Ridge ridge_at(std::size_t point, const FiveLines& lines) {
    // The carrier is opposite in samples that are two apart.
    const auto luma = [x = Stride * point](const std::uint16_t* line) {
        return load_spaced<Stride>(line + x - 1) + load_spaced<Stride>(line + x + 1);
    };
    std::array<IntPack, 5> y;
    unroll<5>([&](auto k) { y[k] = luma(lines.codes[k]); });
    if (lines.backdrop[0] != nullptr) {
        unroll<5>([&](auto k) { y[k] -= luma(lines.backdrop[k]); });
    }
    const IntPack one = kernel::max(kernel::min(y[0], y[1]), kernel::min(y[3], y[4]));
    const IntPack other = kernel::min(kernel::max(y[0], y[1]), kernel::max(y[3], y[4]));
    const IntPack low = kernel::min(one, other);
    const IntPack high = kernel::max(one, other);
    return {y[2] - kernel::clamp(y[2], low, high), high - low};
}

} // namespace detail

/// How far the middle line's luma is above the median of all five, where `range` codes are 1.
inline void ridge_heights(const FiveLines& lines, int range, std::span<float> heights) {
    const FloatPack gain(0.5F / static_cast<float>(range));
    for_each_whole_pack<float>(heights.size(), [=](Cursor at) {
        at.store(heights.data(), to_float(detail::ridge_at<1>(at.index, lines).height) * gain);
    });
}

/// For each block, the mean size of that height, less `doubt` times the spread between the middle two of the other
/// four lines. The points are `Stride` samples apart, which is 1 or 2.
template <std::size_t Stride>
CHROMACOMB_FLATTEN void ridge_strengths(const FiveLines& lines, int range, float doubt, std::span<float> strengths) {
    const float gain = 0.5F / static_cast<float>(range) / ridge_block;
    for (std::size_t block = 0; block < strengths.size(); ++block) {
        IntPack heights(0);
        IntPack spreads(0);
        for (std::size_t k = 0; k < ridge_block; k += lanes<float>) {
            const detail::Ridge ridge = detail::ridge_at<Stride>(block * ridge_block + k, lines);
            heights += kernel::abs(ridge.height);
            spreads += ridge.spread;
        }
        strengths[block] = gain * sum_lanes(kernel::fma(to_float(spreads), FloatPack(-doubt), to_float(heights)));
    }
}

} // namespace chromacomb::kernel
