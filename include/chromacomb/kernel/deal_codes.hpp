#pragma once

#include <chromacomb/kernel/deal.hpp>
#include <chromacomb/kernel/sparse.hpp>

namespace chromacomb::kernel::detail {

/// `from_codes` and then `deal<8>`, in one pass. Two codes fill a lane, so it shuffles half as much.
/// `columns` is a whole number of packs, and before them it deals one more to index -1.
inline void deal_codes(const std::uint16_t* codes, int zero, int range, std::size_t columns, float* runs,
                       std::size_t stride) {
    constexpr std::size_t hop = 8;
    const float gain = 1.0F / static_cast<float>(range);
    for (std::size_t n = 0; n < hop; ++n) {
        (runs + n * stride)[-1] = static_cast<float>(*codes++ - zero) * gain;
    }
    const auto put = [=](std::size_t run, std::size_t column, IntPack code) {
        kernel::store(runs + run * stride + column, to_float(code - IntPack(zero)) * FloatPack(gain));
    };
    for (std::size_t column = 0; column < columns; column += lanes<float>) {
#ifdef CHROMACOMB_SCALAR
        unroll<hop>([&](auto n) { put(n, column, codes[hop * column + n]); });
#else
        static_assert(std::endian::native == std::endian::little);
        // Vector loads may alias any type, and these values are only moved.
        const auto* from = reinterpret_cast<const float*>(codes + hop * column);
        FourPacks pairs{load_fours(from, 16), load_fours(from + 4, 16), load_fours(from + 8, 16),
                        load_fours(from + 12, 16)};
        transpose_fours(pairs);
        unroll<hop / 2>([&](auto k) {
            put(2 * k, column, bits_of(pairs[k]) & IntPack(0xFFFF));
            put(2 * k + 1, column, bits_of(pairs[k]) >> 16 & IntPack(0xFFFF));
        });
#endif
    }
}

} // namespace chromacomb::kernel::detail
