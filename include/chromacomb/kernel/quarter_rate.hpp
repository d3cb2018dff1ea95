#pragma once

#include <chromacomb/kernel/deal.hpp>
#include <chromacomb/kernel/nearby.hpp>
#include <chromacomb/signal/compiler.hpp>

#include <span>

// Between a line and signals at a quarter of its rate. The line is dealt into four runs, so every lane does useful
// work. All are working lines, and are read into their margins.
namespace chromacomb::kernel {

/// A complex signal.
template <class T>
struct ComplexLine {
    T* re;
    T* im;
};

/// Sample `4 × c + n` of a line is entry `c` of run `n`.
struct FourRuns {
    float* first;       ///< The start of run 0.
    std::size_t stride; ///< From one run to the next.

    [[nodiscard]] float* operator[](std::size_t run) const { return first + run * stride; }
};

/// The complex envelope of the band around a quarter of the sample rate, turned back by the angle of `oscillator`.
/// `taps` are a low-pass from its middle outwards, with a gain of two.
template <std::size_t Count>
void to_envelope(FourRuns line, const std::array<float, Count>& taps, ComplexLine<const float> oscillator,
                 ComplexLine<float> out, std::size_t count) {
    for_each_whole_pack<float>(count, [=, &taps](auto at) {
        std::array<FloatPack, 4> sums{at(line[0]) * FloatPack(taps[0]), FloatPack(0.0F), FloatPack(0.0F),
                                      FloatPack(0.0F)};
        unroll<Count - 1>([&](auto index) {
            constexpr int k = static_cast<int>(index) + 1;
            const FloatPack after = nearby<(k >> 2)>(at, line[k & 3]);
            const FloatPack before = nearby<(-k >> 2)>(at, line[-k & 3]);
            sums[k & 3] = kernel::fma(k % 2 == 0 ? after + before : after - before, FloatPack(taps[k]), sums[k & 3]);
        });
        const FloatPack re = sums[0] - sums[2];
        const FloatPack im = sums[3] - sums[1];
        at.store(out.re, kernel::fma(re, at(oscillator.re), im * at(oscillator.im)));
        at.store(out.im, im * at(oscillator.re) - re * at(oscillator.im));
    });
}

/// For each of four runs, the weights of `Count` samples of a slow signal, from `Count / 2 - 1` before.
template <std::size_t Count>
using RunTaps = std::array<std::array<float, Count>, 4>;

/// A pack of a slow signal, at one of the places between its samples.
template <std::size_t Count>
CHROMACOMB_ALWAYS_INLINE inline FloatPack interpolated(Cursor at, const float* slow,
                                                       const std::array<float, Count>& taps) {
    constexpr int first = 1 - static_cast<int>(Count) / 2;
    FloatPack sum = nearby<first>(at, slow) * FloatPack(taps[0]);
    unroll<Count - 1>([&](auto k) {
        sum = kernel::fma(nearby<first + 1 + static_cast<int>(k)>(at, slow), FloatPack(taps[k + 1]), sum);
    });
    return sum;
}

/// Takes from `line` the band whose complex envelope is `band`. `mean` gets the mean of the four runs of `out`.
template <std::size_t Count>
void subtract_envelope(FourRuns line, ComplexLine<const float> band, const RunTaps<Count>& taps, FourRuns out,
                       std::span<float> mean) {
    for_each_whole_pack<float>(mean.size(), [=, &taps](auto at) {
        const std::array rest{
            at(line[0]) - interpolated(at, band.re, taps[0]), at(line[1]) + interpolated(at, band.im, taps[1]),
            at(line[2]) + interpolated(at, band.re, taps[2]), at(line[3]) - interpolated(at, band.im, taps[3])};
        unroll<4>([&](auto run) { at.store(out[run], rest[run]); });
        at.store(mean.data(), (rest[0] + rest[1] + rest[2] + rest[3]) * FloatPack(0.25F));
    });
}

/// Interpolates `slow` to four times its rate, in the runs of `out`.
template <std::size_t Count>
void quadruple(std::span<const float> slow, const RunTaps<Count>& taps, FourRuns out) {
    for_each_whole_pack<float>(slow.size(), [=, &taps](auto at) {
        const float* in = slow.data();
        const std::array fast{interpolated(at, in, taps[0]), interpolated(at, in, taps[1]),
                              interpolated(at, in, taps[2]), interpolated(at, in, taps[3])};
        unroll<4>([&](auto run) { at.store(out[run], fast[run]); });
    });
}

} // namespace chromacomb::kernel
