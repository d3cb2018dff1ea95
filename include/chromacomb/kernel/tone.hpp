#pragma once

#include <chromacomb/kernel/fft.hpp>

#include <complex>
#include <span>
#include <vector>

namespace chromacomb::kernel {

/// The median at each place along `count` rows, which lie one after another and are a whole number of packs long. It
/// is the higher of the middle two, and is left in row `count / 2`.
inline std::span<const float> median_of_rows(float* rows, std::size_t count, std::size_t length) {
    for (std::size_t row = 0; row <= count / 2; ++row) {
        for_each_whole_pack<float>(length, [=](auto at) {
            FloatPack least = at(rows + row * length);
            for (std::size_t other = row + 1; other < count; ++other) {
                const FloatPack value = at(rows + other * length);
                at.store(rows + other * length, kernel::max(least, value));
                least = kernel::min(least, value);
            }
            at.store(rows + row * length, least);
        });
    }
    return {rows + count / 2 * length, length};
}

/// Takes the real part of `amplitude` times `cos + j sin` from `samples`, a whole number of packs.
inline void subtract_wave(std::complex<float> amplitude, const float* cos, const float* sin, std::span<float> samples) {
    for_each_whole_pack<float>(samples.size(),
                               [=, re = FloatPack(-amplitude.real()), im = FloatPack(amplitude.imag())](auto at) {
                                   at.store(samples.data(), fma(at(cos), re, fma(at(sin), im, at(samples.data()))));
                               });
}

} // namespace chromacomb::kernel
