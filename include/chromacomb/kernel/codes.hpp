#pragma once

#include <chromacomb/kernel/loop.hpp>

#include <span>

// Measuring and changing stored 16-bit codes where they lie.
namespace chromacomb::kernel {

/// The mean of some codes.
inline float mean_code(std::span<const std::uint16_t> codes) {
    IntPack total(0);
    for_each_pack<float>(codes.size(), [&](auto at) { total += at(codes.data()); });
    return sum_lanes(to_float(total)) / static_cast<float>(codes.size());
}

/// Adds each code to its sum.
inline void add_codes(const std::uint16_t* codes, std::span<float> sums) {
    for_each_pack<float>(sums.size(), [=](auto at) { at.store(sums.data(), at(sums.data()) + to_float(at(codes))); });
}

/// Multiplies each code by `gain` and adds `offset`, rounded and saturated.
inline void scale_codes(float gain, float offset, std::span<std::uint16_t> codes) {
    for_each_pack<float>(codes.size(), [=](auto at) {
        at.store(codes.data(), round_to_int(fma(to_float(at(codes.data())), FloatPack(gain), FloatPack(offset))));
    });
}

/// Whether any two codes that are half a cycle of the carrier apart sum to further than `limit` from 65536, as chroma's
/// never do. It reads two codes past `count`, which is a whole number of packs.
inline bool has_chroma_jump(const std::uint16_t* codes, std::size_t count, int limit) {
    IntPack largest(0);
    for_each_whole_pack<float>(count, [&](auto at) {
        largest = kernel::max(largest, kernel::abs(at(codes) + at(codes + 2) - IntPack(65536)));
    });
    return sum_lanes(to_float(kernel::max(largest - IntPack(limit), IntPack(0)))) > 0;
}

} // namespace chromacomb::kernel
