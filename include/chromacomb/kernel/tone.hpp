#pragma once

#include <chromacomb/kernel/fft.hpp>

#include <complex>
#include <span>
#include <vector>

namespace chromacomb::kernel {

/// Takes the real part of `amplitude` times `cos + j sin` from `samples`, a whole number of packs.
inline void subtract_wave(std::complex<float> amplitude, const float* cos, const float* sin, std::span<float> samples) {
    for_each_whole_pack<float>(samples.size(),
                               [=, re = FloatPack(-amplitude.real()), im = FloatPack(amplitude.imag())](auto at) {
                                   at.store(samples.data(), fma(at(cos), re, fma(at(sin), im, at(samples.data()))));
                               });
}

} // namespace chromacomb::kernel
