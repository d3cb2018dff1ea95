#pragma once

#include <chromacomb/kernel/sparse.hpp>

CHROMACOMB_BEGIN_INTRINSICS

#if XSIMD_WITH_AVX512BW && defined(__GNUC__) && !defined(CHROMACOMB_SCALAR)
#define CHROMACOMB_DETAIL_HAS_HALVES
#endif

/// Two signed 16-bit halves in each 32-bit lane, for which AVX-512 VNNI has two products in one instruction. They lie
/// in arrays of `float`, so that both arithmetics share their workspaces, and there they are only ever copied.
namespace chromacomb::kernel::detail {

/// Whether this build has instructions for halves. Any other works them out slowly. AVX2 has some, but is as quick
/// with floats.
#ifdef CHROMACOMB_DETAIL_HAS_HALVES
inline constexpr bool has_halves = true;
#else
inline constexpr bool has_halves = false;
#endif

/// Whether this processor can run `add_products`.
inline bool can_multiply_halves() {
#ifdef CHROMACOMB_DETAIL_HAS_HALVES
    return CHROMACOMB_PROCESSOR_HAS("avx512vnni");
#else
    return true;
#endif
}

inline IntPack load_halves(const float* from) { return bits_of(load(from)); }
inline void store_halves(float* to, IntPack halves) { kernel::store(to, with_bits(halves)); }

inline IntPack low_half(IntPack halves) { return halves << 16 >> 16; }
inline IntPack high_half(IntPack halves) { return halves >> 16; }

/// Each saturates.
inline IntPack join_halves(IntPack low, IntPack high) {
#ifdef CHROMACOMB_DETAIL_HAS_HALVES
    return _mm512_shuffle_epi8(_mm512_packs_epi32(low, high),
                               _mm512_set4_epi32(0x0F0E0706, 0x0D0C0504, 0x0B0A0302, 0x09080100));
#else
    const auto narrowed = [](IntPack x) { return kernel::clamp(x, IntPack(-32768), IntPack(32767)); };
    return (narrowed(low) & IntPack(0xFFFF)) | narrowed(high) << 16;
#endif
}

/// The low halves of one pack, with the high halves of another.
inline IntPack mix_halves(IntPack lows, IntPack highs) {
#ifdef CHROMACOMB_DETAIL_HAS_HALVES
    return _mm512_mask_blend_epi16(0xAAAAAAAA, lows, highs);
#else
    return (lows & IntPack(0xFFFF)) | (highs & IntPack(~0xFFFF));
#endif
}

/// `sum`, plus the product of the low halves and that of the high halves.
inline IntPack add_products(IntPack sum, IntPack a, IntPack b) {
#ifdef CHROMACOMB_DETAIL_HAS_HALVES
    // The intrinsic would need VNNI for the whole build, and so one more variant of every preset.
    __m512i result = sum;
    asm("vpdpwssd %2, %1, %0" : "+v"(result) : "v"(static_cast<__m512i>(a)), "v"(static_cast<__m512i>(b)));
    return result;
#else
    return sum + low_half(a) * low_half(b) + high_half(a) * high_half(b);
#endif
}

/// The greater of each two halves.
inline IntPack max_halves(IntPack a, IntPack b) {
#ifdef CHROMACOMB_DETAIL_HAS_HALVES
    return _mm512_max_epi16(a, b);
#else
    return join_halves(kernel::max(low_half(a), low_half(b)), kernel::max(high_half(a), high_half(b)));
#endif
}

/// The greatest `gain` for `scale_halves`, which is all but 1.
inline constexpr int full_gain = 32767;

/// Both halves times `gain` / 2¹⁵, rounded to the nearest.
inline IntPack scale_halves(IntPack halves, IntPack gain) {
#ifdef CHROMACOMB_DETAIL_HAS_HALVES
    const __m512i low_twice = _mm512_set4_epi32(0x0D0C0D0C, 0x09080908, 0x05040504, 0x01000100);
    return _mm512_mulhrs_epi16(halves, _mm512_shuffle_epi8(gain, low_twice));
#else
    return join_halves(scale_down<15>(low_half(halves) * gain), scale_down<15>(high_half(halves) * gain));
#endif
}

/// A block's sums of products of halves.
using FixedSums = std::array<IntPack, block_outputs>;

/// `rough_logistic` of sums that have `Point` bits after the point, from 0 to `full_gain`.
template <int Point>
FixedSums fixed_logistic(const FixedSums& x) {
    constexpr int mantissa_bits = std::numeric_limits<float>::digits - 1;
    constexpr int limit = logistic_limit << Point;
    const BlockSums gains = quotients(full_gain, [&](std::size_t k) {
        const IntPack exponent = kernel::clamp(x[k], IntPack(-limit), IntPack(limit)) << (mantissa_bits - Point);
        return FloatPack(1.0F) + with_bits(bits_of(FloatPack(1.0F)) - exponent);
    });
    return {round_to_int(gains[0]), round_to_int(gains[1]), round_to_int(gains[2]), round_to_int(gains[3])};
}

/// Turns `count` lanes of halves, in whole packs, into two runs of floats.
inline void split_halves(const float* from, std::size_t count, float scale, float* low, float* high) {
    for (std::size_t index = 0; index < count; index += lanes<float>) {
        const IntPack halves = load_halves(from + index);
        kernel::store(low + index, to_float(low_half(halves)) * FloatPack(scale));
        kernel::store(high + index, to_float(high_half(halves)) * FloatPack(scale));
    }
}

/// For `multiply_tiles`: inputs and weights are halves, and biases and sums are 32-bit integers. A block's
/// inputs take turns: the low half of one place, and the high half of the next.
struct HalfProducts {
    using Sum = IntPack;
    static constexpr std::size_t packs = sparse_packs;
    static constexpr std::size_t inputs_at_once = 2;

    static IntPack spread(const float& value) { return bits_of(FloatPack(value)); }
    static IntPack read(const float* origin, const Place* inputs) {
        return mix_halves(load_halves(origin + inputs[0]), load_halves(origin + inputs[1]));
    }
    static IntPack add(IntPack sum, IntPack weights, IntPack inputs) { return add_products(sum, weights, inputs); }
};

} // namespace chromacomb::kernel::detail

#undef CHROMACOMB_DETAIL_HAS_HALVES

CHROMACOMB_END_INTRINSICS
