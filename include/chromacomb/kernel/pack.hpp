#pragma once

#include <chromacomb/signal/compiler.hpp>
#include <chromacomb/signal/sample.hpp>

CHROMACOMB_BEGIN_INTRINSICS

#include <xsimd/xsimd.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <type_traits>

// CHROMACOMB_SCALAR builds every kernel without vectors: the benchmarks' yardstick, and the fallback.
#if !defined(CHROMACOMB_SCALAR) && !XSIMD_WITH_SSE2 && !XSIMD_WITH_NEON64
#define CHROMACOMB_SCALAR
#endif

/// Vector arithmetic at the width that the compile flags allow. Kernels written with `Pack` and these
/// functions compile unchanged for SSE2, AVX2, AVX-512, NEON and plain scalars.
namespace chromacomb::kernel {

/// As many `float`s, or 32-bit integers, as a register holds. `FloatPack(0.5F)` fills every lane.
#ifdef CHROMACOMB_SCALAR
using FloatPack = float;
using IntPack = std::int32_t;
#else
using FloatPack = xsimd::batch<float>;
using IntPack = xsimd::batch<std::int32_t>;
#endif

/// A vector of samples. 16-bit samples widen to 32 bits, so that sums are exact.
template <class T>
using Pack = std::conditional_t<std::integral<T>, IntPack, std::conditional_t<std::same_as<T, float>, FloatPack, T>>;

/// One lane of a `Pack<T>`, and the type of a weight.
template <class T>
using Lane = std::conditional_t<std::integral<T>, std::int32_t, T>;

/// How many samples a `Pack<T>` holds.
template <class T>
inline constexpr std::size_t lanes = sizeof(Pack<T>) / sizeof(Lane<T>);

/// A plain number, as a pack is in a scalar build and for `double`.
template <class P>
concept Scalar = std::is_arithmetic_v<P>;

// clang-format off
template <Scalar P> P abs(P x) { return std::abs(x); }
template <Scalar P> P min(P a, P b) { return std::min(a, b); }
template <Scalar P> P max(P a, P b) { return std::max(a, b); }
template <Scalar P> P sqrt(P x) { return std::sqrt(x); }
template <Scalar P> P select(bool condition, P if_true, P if_false) { return condition ? if_true : if_false; }
/// `a × b + c`, fused where the processor can.
template <Scalar P> P fma(P a, P b, P c) { return a * b + c; }
template <Scalar P> P sum_lanes(P x) { return x; }
inline float to_float(std::int32_t x) { return static_cast<float>(x); }
/// To the nearest integer, halves to even.
inline std::int32_t round_to_int(float x) { return static_cast<std::int32_t>(std::lrint(x)); }

#ifndef CHROMACOMB_SCALAR
inline FloatPack abs(FloatPack x) { return xsimd::abs(x); }
inline IntPack abs(IntPack x) { return xsimd::abs(x); }
inline FloatPack min(FloatPack a, FloatPack b) { return xsimd::min(a, b); }
inline IntPack min(IntPack a, IntPack b) { return xsimd::min(a, b); }
inline FloatPack max(FloatPack a, FloatPack b) { return xsimd::max(a, b); }
inline IntPack max(IntPack a, IntPack b) { return xsimd::max(a, b); }
inline FloatPack sqrt(FloatPack x) { return xsimd::sqrt(x); }
inline FloatPack select(FloatPack::batch_bool_type c, FloatPack a, FloatPack b) { return xsimd::select(c, a, b); }
inline FloatPack fma(FloatPack a, FloatPack b, FloatPack c) { return xsimd::fma(a, b, c); }
inline IntPack fma(IntPack a, IntPack b, IntPack c) { return a * b + c; }
inline FloatPack to_float(IntPack x) { return xsimd::batch_cast<float>(x); }
// clang-format on

inline IntPack select(IntPack::batch_bool_type condition, IntPack if_true, IntPack if_false) {
#if XSIMD_WITH_AVX512F
    // xsimd 8's own does not compile with GCC unless optimisation is on.
    return _mm512_mask_blend_epi32(condition.data, if_false.data, if_true.data);
#else
    return xsimd::select(condition, if_true, if_false);
#endif
}

inline float sum_lanes(FloatPack x) {
#if XSIMD_VERSION_MAJOR >= 9
    return xsimd::reduce_add(x);
#else
    return xsimd::hadd(x);
#endif
}

/// To the nearest integer, halves to even.
inline IntPack round_to_int(FloatPack x) {
    // xsimd 8 has no rounding conversion, and emulates rounding slowly on SSE2.
#if XSIMD_WITH_AVX512F
    return _mm512_cvtps_epi32(x);
#elif XSIMD_WITH_AVX
    return _mm256_cvtps_epi32(x);
#elif XSIMD_WITH_SSE2
    return _mm_cvtps_epi32(x);
#else
    return vcvtnq_s32_f32(x);
#endif
}
#endif

template <class P>
P clamp(P x, P low, P high) {
    return kernel::min(kernel::max(x, low), high);
}

namespace detail {

template <std::integral T>
T saturate(std::int32_t value) {
    return static_cast<T>(
        std::clamp<std::int32_t>(value, std::numeric_limits<T>::min(), std::numeric_limits<T>::max()));
}

#ifndef CHROMACOMB_SCALAR
// xsimd converts between lane widths through memory, one value at a time, so these two use intrinsics.

template <class T>
IntPack load_widened(const T* from) {
    constexpr bool is_signed = std::is_signed_v<T>;
#if XSIMD_WITH_AVX512F
    const __m256i x = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(from));
    return is_signed ? _mm512_cvtepi16_epi32(x) : _mm512_cvtepu16_epi32(x);
#elif XSIMD_WITH_AVX2
    const __m128i x = _mm_loadu_si128(reinterpret_cast<const __m128i*>(from));
    return is_signed ? _mm256_cvtepi16_epi32(x) : _mm256_cvtepu16_epi32(x);
#elif XSIMD_WITH_AVX
    std::array<std::int32_t, IntPack::size> wide{};
    std::copy_n(from, wide.size(), wide.begin());
    static_cast<void>(is_signed);
    return IntPack::load_unaligned(wide.data());
#elif XSIMD_WITH_SSE2
    const __m128i x = _mm_loadl_epi64(reinterpret_cast<const __m128i*>(from));
    return is_signed ? _mm_srai_epi32(_mm_unpacklo_epi16(x, x), 16) : _mm_unpacklo_epi16(x, _mm_setzero_si128());
#else
    const int16x4_t x = vld1_s16(reinterpret_cast<const std::int16_t*>(from));
    return is_signed ? vmovl_s16(x) : vreinterpretq_s32_u32(vmovl_u16(vreinterpret_u16_s16(x)));
#endif
}

template <class T>
void store_saturated(T* to, IntPack x) {
    constexpr bool is_signed = std::is_signed_v<T>;
#if XSIMD_WITH_AVX512F
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(to),
                        is_signed ? _mm512_cvtsepi32_epi16(x) : _mm512_cvtusepi32_epi16(kernel::max(x, IntPack(0))));
#elif XSIMD_WITH_AVX
    const __m128i low = _mm256_castsi256_si128(x);
    const __m128i high = _mm256_extractf128_si256(x, 1);
    _mm_storeu_si128(reinterpret_cast<__m128i*>(to),
                     is_signed ? _mm_packs_epi32(low, high) : _mm_packus_epi32(low, high));
#elif XSIMD_WITH_SSE2
    // SSE2 saturates only to signed values, so unsigned ones move down by half their range and back.
    const __m128i moved = x - IntPack(is_signed ? 0 : 32768);
    _mm_storel_epi64(reinterpret_cast<__m128i*>(to),
                     _mm_xor_si128(_mm_packs_epi32(moved, moved), _mm_set1_epi16(is_signed ? 0 : -32768)));
#else
    vst1_s16(reinterpret_cast<std::int16_t*>(to), is_signed ? vqmovn_s32(x) : vreinterpret_s16_u16(vqmovun_s32(x)));
#endif
}
#endif

} // namespace detail

/// Reads a pack from any address. `T` is a sample type, `std::uint16_t` or `std::int32_t`.
template <class T>
Pack<T> load(const T* from) {
    if constexpr (lanes<T> == 1) {
        return *from;
    } else if constexpr (sizeof(T) == 2) {
#ifndef CHROMACOMB_SCALAR
        return detail::load_widened(from);
#endif
    } else {
        return Pack<T>::load_unaligned(from);
    }
}

/// Writes a pack to any address. 16-bit values saturate.
template <class T>
void store(T* to, Pack<T> x) {
    if constexpr (sizeof(T) == 2) {
#ifdef CHROMACOMB_SCALAR
        *to = detail::saturate<T>(x);
#else
        detail::store_saturated(to, x);
#endif
    } else if constexpr (lanes<T> == 1) {
        *to = x;
    } else {
        x.store_unaligned(to);
    }
}

// An unqualified call would otherwise find `xsimd::store`, which needs an aligned address.
/// As the template.
inline void store(float* to, FloatPack x) { store<float>(to, x); }
/// As the template.
inline void store(std::int32_t* to, IntPack x) { store<std::int32_t>(to, x); }

/// Writes two packs of codes, one after the other. AVX2 narrows both in one step.
inline void store_pair(std::uint16_t* to, IntPack first, IntPack second) {
#if XSIMD_WITH_AVX2 && !XSIMD_WITH_AVX512F && !defined(CHROMACOMB_SCALAR)
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(to),
                        _mm256_permute4x64_epi64(_mm256_packus_epi32(first, second), 0xD8));
#else
    kernel::store(to, first);
    kernel::store(to + lanes<float>, second);
#endif
}

/// `x / 2^Bits`. Integers round to the nearest, halves upwards.
template <int Bits, class P>
P scale_down(P x) {
    if constexpr (Bits == 0) {
        return x;
    } else if constexpr (std::same_as<P, IntPack>) {
        return (x + P(1 << (Bits - 1))) >> Bits;
    } else {
        return x * P(1.0F / (1 << Bits));
    }
}

/// `value` as a weight for samples of type `T`: fixed point for integers.
template <SampleType T>
constexpr Lane<T> to_weight(double value) {
    if constexpr (std::integral<T>) {
        return static_cast<std::int32_t>(value * unit<T> + (value < 0 ? -0.5 : 0.5));
    } else {
        return static_cast<T>(value);
    }
}

/// Turns a sum of samples times weights back into a sample.
template <SampleType T>
Pack<T> unweight(Pack<T> sum) {
    return scale_down<(std::integral<T> ? fraction_bits : 0)>(sum);
}

} // namespace chromacomb::kernel

CHROMACOMB_END_INTRINSICS
