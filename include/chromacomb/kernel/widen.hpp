#pragma once

#include <chromacomb/kernel/loop.hpp>

#include <span>

namespace chromacomb::kernel {

/// No sample that `widen` gives is larger than this, so sums of them stay finite.
inline constexpr float largest_raw_sample = 1e12F;

/// 8-bit, 16-bit or `float` samples to `float`, unscaled. A `float` that is too large or not a number becomes 0.
template <class In>
void widen(const In* in, std::span<float> out) {
    if constexpr (sizeof(In) == 1) {
        // xsimd widens bytes one at a time. Compilers do better with a loop of a fixed length.
        constexpr std::size_t run = 64;
        std::size_t done = 0;
        for (; done + run <= out.size(); done += run) {
            std::array<std::int16_t, run> wider;
            std::copy_n(in + done, run, wider.begin());
            widen(wider.data(), out.subspan(done, run));
        }
        std::copy(in + done, in + out.size(), out.data() + done);
    } else {
        for_each_pack<float>(out.size(), [=](auto at) {
            if constexpr (std::integral<In>) {
                at.store(out.data(), to_float(at(in)));
            } else {
                at.store(out.data(), select(abs(at(in)) <= FloatPack(largest_raw_sample), at(in), FloatPack(0)));
            }
        });
    }
}

} // namespace chromacomb::kernel
