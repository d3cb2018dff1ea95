#pragma once

#include <chromacomb/kernel/loop.hpp>

#include <cstdint>
#include <span>

namespace chromacomb::kernel {

/// 16-bit codes to 10-bit, rounded, and kept clear of the codes that BT.601 reserves for timing.
inline void to_ten_bits(const std::uint16_t* codes, std::span<std::uint16_t> out) {
    for_each_pack<std::uint16_t>(out.size(), [=](auto at) {
        at.store(out.data(), kernel::clamp(scale_down<6>(at(codes)), IntPack(4), IntPack(1019)));
    });
}

} // namespace chromacomb::kernel
