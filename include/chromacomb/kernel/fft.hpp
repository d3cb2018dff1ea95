#pragma once

#include <chromacomb/kernel/loop.hpp>
#include <chromacomb/signal/carrier.hpp>
#include <chromacomb/signal/compiler.hpp>
#include <chromacomb/signal/error.hpp>

#include <bit>
#include <complex>
#include <span>
#include <vector>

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

/// The forward transform of a power of two that is too long to unroll. It halves the line until `fft` can finish it.
class LongTransform {
public:
    explicit LongTransform(std::size_t size) : turns_(size / 2), places_(size) {
        chromacomb::detail::require(std::has_single_bit(size), "a transform's size must be a power of two");
        for (std::size_t k = 0; k < turns_.size(); ++k) {
            turns_[k] = std::polar(1.0, -radians(360) * static_cast<double>(k) / static_cast<double>(size));
        }
        for (std::size_t k = 1; k < size; ++k) {
            places_[k] = places_[k / 2] / 2 + k % 2 * size / 2;
        }
    }

    /// Where `transform` leaves a bin.
    [[nodiscard]] std::size_t place_of(std::size_t bin) const { return places_[bin]; }

    /// In place, from the widest butterflies down, so that each half is finished while it is in the cache.
    void transform(std::span<ComplexPack> values) const {
        chromacomb::detail::require(std::has_single_bit(values.size()) && values.size() <= places_.size(),
                                    "a transform takes a power of two of values, up to its size");
        const std::size_t half = values.size() / 2;
        if (values.size() == unrolled) {
            finish(values);
        } else if (half > 0) {
            const std::size_t step = turns_.size() / half;
            for (std::size_t k = 0; k < half; ++k) {
                const ComplexPack first = values[k];
                const ComplexPack second = values[half + k];
                values[k] = first + second;
                values[half + k] = (first - second).turned(turns_[k * step].real(), turns_[k * step].imag());
            }
            transform(values.first(half));
            transform(values.last(half));
        }
    }

private:
    static constexpr std::size_t unrolled = 16;

    void finish(std::span<ComplexPack> values) const {
        std::array<ComplexPack, unrolled> bins;
        detail::butterflies<unrolled, 1, -1>(values.data(), bins.data());
        for (std::size_t k = 0; k < unrolled; ++k) {
            values[places_[k * (places_.size() / unrolled)]] = bins[k];
        }
    }

    std::vector<std::complex<float>> turns_;
    std::vector<std::size_t> places_;
};

} // namespace chromacomb::kernel
