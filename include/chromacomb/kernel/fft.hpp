#pragma once

#include <chromacomb/kernel/loop.hpp>
#include <chromacomb/signal/carrier.hpp>
#include <chromacomb/signal/compiler.hpp>

namespace chromacomb::kernel {

/// A complex number in each lane. The lanes belong to separate transforms, so no butterfly needs a shuffle.
struct ComplexPack {
    FloatPack re = FloatPack(0.0F);
    FloatPack im = FloatPack(0.0F);

    ComplexPack() = default;
    ComplexPack(FloatPack real, FloatPack imaginary) : re(real), im(imaginary) {}
    ~ComplexPack() = default;

    // With generic tuning GCC makes a default copy in 16-byte pieces, and the next full-width load then stalls.
    ComplexPack(const ComplexPack& other) : re(other.re), im(other.im) {}
    ComplexPack& operator=(const ComplexPack& other) {
        re = other.re;
        im = other.im;
        return *this;
    }

    friend ComplexPack operator+(const ComplexPack& a, const ComplexPack& b) { return {a.re + b.re, a.im + b.im}; }
    friend ComplexPack operator-(const ComplexPack& a, const ComplexPack& b) { return {a.re - b.re, a.im - b.im}; }
    friend ComplexPack operator*(const ComplexPack& a, FloatPack gain) { return {a.re * gain, a.im * gain}; }

    /// The squared magnitude.
    [[nodiscard]] FloatPack power() const { return fma(re, re, im * im); }

    /// Times `cos + j sin`.
    [[nodiscard]] ComplexPack turned(float cos, float sin) const {
        return {fma(re, FloatPack(cos), im * FloatPack(-sin)), fma(im, FloatPack(cos), re * FloatPack(sin))};
    }
};

namespace detail {

template <std::size_t Size, std::size_t Stride, int Sign>
CHROMACOMB_ALWAYS_INLINE inline void butterflies(const ComplexPack* in, ComplexPack* out) {
    if constexpr (Size == 1) {
        *out = *in;
    } else {
        butterflies<Size / 2, 2 * Stride, Sign>(in, out);
        butterflies<Size / 2, 2 * Stride, Sign>(in + Stride, out + Size / 2);
        unroll<Size / 2>([&](auto k) CHROMACOMB_INLINE_LAMBDA {
            constexpr std::size_t index = decltype(k)::value;
            constexpr double degrees = Sign * 360.0 * index / Size;
            constexpr auto cos = static_cast<float>(chromacomb::detail::series_cosine(degrees));
            constexpr auto sin = static_cast<float>(chromacomb::detail::series_cosine(degrees - 90));
            const ComplexPack even = out[index];
            const ComplexPack odd = out[index + Size / 2];
            if constexpr (4 * index == Size) {
                const ComplexPack ahead{even.re - odd.im, even.im + odd.re};
                const ComplexPack behind{even.re + odd.im, even.im - odd.re};
                out[index] = Sign > 0 ? ahead : behind;
                out[index + Size / 2] = Sign > 0 ? behind : ahead;
            } else {
                const ComplexPack twiddled = index == 0 ? odd : odd.turned(cos, sin);
                out[index] = even + twiddled;
                out[index + Size / 2] = even - twiddled;
            }
        });
    }
}

} // namespace detail

/// The discrete Fourier transform of a small power of two, fully unrolled. `Sign` is -1 forwards and 1 back,
/// and neither direction scales.
template <int Sign, std::size_t Size>
CHROMACOMB_ALWAYS_INLINE inline std::array<ComplexPack, Size> fft(const std::array<ComplexPack, Size>& in) {
    std::array<ComplexPack, Size> out;
    detail::butterflies<Size, 1, Sign>(in.data(), out.data());
    return out;
}

} // namespace chromacomb::kernel
