#pragma once

#include <chromacomb/kernel/loop.hpp>

#include <span>

// Sample-by-sample kernels. Inputs are as long as `out`, and may be the same memory.
namespace chromacomb::kernel {

/// `out = a + b`.
template <SampleType T>
void add(const T* a, const T* b, std::span<T> out) {
    for_each_pack<T>(out.size(), [=](auto at) { at.store(out.data(), at(a) + at(b)); });
}

/// `out = a - b`.
template <SampleType T>
void subtract(const T* a, const T* b, std::span<T> out) {
    for_each_pack<T>(out.size(), [=](auto at) { at.store(out.data(), at(a) - at(b)); });
}

/// The product, in which `unit<T>` counts as one.
template <SampleType T>
void multiply(const T* a, const T* b, std::span<T> out) {
    for_each_pack<T>(out.size(), [=](auto at) { at.store(out.data(), unweight<T>(at(a) * at(b))); });
}

/// `out += gain × a`.
inline void add_scaled(float gain, const float* a, std::span<float> out) {
    for_each_pack<float>(out.size(),
                         [=](auto at) { at.store(out.data(), fma(at(a), FloatPack(gain), at(out.data()))); });
}

/// Removes what `detail` holds up to `level`, and leaves the larger swings: noise coring.
inline void core(const float* detail, float level, std::span<float> signal) {
    for_each_pack<float>(signal.size(), [=](auto at) {
        at.store(signal.data(), at(signal.data()) - clamp(at(detail), FloatPack(-level), FloatPack(level)));
    });
}

} // namespace chromacomb::kernel
