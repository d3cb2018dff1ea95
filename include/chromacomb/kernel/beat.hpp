#pragma once

#include <chromacomb/kernel/fft.hpp>

#include <complex>
#include <span>

// The beat that a tape's colour-under signal leaves in its luma.
namespace chromacomb::kernel {

/// A line of chroma or composite at 4fsc, and the oscillator that puts its colour back under.
struct UnderLine {
    const float* colour; ///< It is read three samples past each end.
    const float* cos;    ///< At the sum of the colour carrier and the tape's.
    const float* sin;    ///< Likewise.

    /// The analytic signal on tape, whose sidebands are the colour's, mirrored.
    template <class At>
    [[nodiscard]] ComplexPack under(At at) const {
        const FloatPack re = fma(at(colour - 2) + at(colour + 2), FloatPack(-0.25F), at(colour) * FloatPack(0.5F));
        const FloatPack im = fma(at(colour - 1) - at(colour + 1), FloatPack(0.375F),
                                 (at(colour + 3) - at(colour - 3)) * FloatPack(0.125F));
        return {fma(re, at(cos), im * at(sin)), re * at(sin) - im * at(cos)};
    }
};

/// The sums for a regression of luma's change between two lines on one harmonic of their `UnderLine`s.
struct BeatSums {
    std::complex<double> with_upper; ///< Of the change times the upper line's conjugate.
    std::complex<double> with_lower; ///< Likewise.
    std::complex<double> across;     ///< Of the lower line times the upper's conjugate.
    double power = 0;                ///< Of both lines.
};

/// `match_beat` weighs blocks of this many samples.
inline constexpr std::size_t beat_block = 64;

/// It takes luma's slope between the samples this far to each side, where neither level nor chroma shows.
inline constexpr int beat_slope_reach = 4;

namespace detail {

class BeatAccumulator {
public:
    void add(FloatPack change, FloatPack weight, const ComplexPack& upper, const ComplexPack& lower) {
        const ComplexPack weighted = upper * weight;
        with_upper_ = {fma(change, upper.re, with_upper_.re), fma(change, upper.im, with_upper_.im)};
        with_lower_ = {fma(change, lower.re, with_lower_.re), fma(change, lower.im, with_lower_.im)};
        across_ = {fma(lower.re, weighted.re, fma(lower.im, weighted.im, across_.re)),
                   fma(lower.re, weighted.im, across_.im) - lower.im * weighted.re};
        power_ = fma(upper.power() + lower.power(), weight, power_);
    }

    [[nodiscard]] BeatSums sums() const {
        const auto conjugate = [](const ComplexPack& sum) {
            return std::complex<double>(sum_lanes(sum.re), -sum_lanes(sum.im));
        };
        return {conjugate(with_upper_), conjugate(with_lower_), conjugate(across_), sum_lanes(power_)};
    }

private:
    ComplexPack with_upper_;
    ComplexPack with_lower_;
    ComplexPack across_;
    FloatPack power_ = FloatPack(0.0F);
};

inline ComplexPack squared(const ComplexPack& z) { return {(z.re - z.im) * (z.re + z.im), (z.re + z.re) * z.im}; }

} // namespace detail

/// The sums for the signal on tape and for its square, over whole blocks. The change is that of luma's slope, in
/// codes. Each block's weight is one over `floor` plus its change's mean square, so that detail counts for little.
CHROMACOMB_FLATTEN inline std::array<BeatSums, 2> match_beat(const std::uint16_t* upper_luma,
                                                             const std::uint16_t* lower_luma, UnderLine upper,
                                                             UnderLine lower, std::size_t count, float floor) {
    constexpr int reach = beat_slope_reach;
    detail::BeatAccumulator first;
    detail::BeatAccumulator second;
    std::array<float, beat_block> changes{};
    for (std::size_t start = 0; start < count; start += beat_block) {
        FloatPack energy(0.0F);
        for (std::size_t x = 0; x < beat_block; x += lanes<float>) {
            const Cursor at{start + x};
            const FloatPack change = to_float(at(lower_luma + reach) - at(lower_luma - reach) - at(upper_luma + reach) +
                                              at(upper_luma - reach));
            store(&changes[x], change);
            energy = fma(change, change, energy);
        }
        const FloatPack weight(1 / (floor + sum_lanes(energy) / beat_block));
        for (std::size_t x = 0; x < beat_block; x += lanes<float>) {
            const FloatPack change = load(&changes[x]) * weight;
            const ComplexPack above = upper.under(Cursor{start + x});
            const ComplexPack below = lower.under(Cursor{start + x});
            first.add(change, weight, above, below);
            second.add(change, weight, detail::squared(above), detail::squared(below));
        }
    }
    return {first.sums(), second.sums()};
}

/// Takes the real part of `gains[0] × u + gains[1] × u²` from a whole number of packs of luma, where `u` is the signal
/// on tape.
inline void subtract_beat(UnderLine line, std::array<std::complex<float>, 2> gains, std::span<std::uint16_t> luma) {
    const ComplexPack first(FloatPack(gains[0].real()), FloatPack(gains[0].imag()));
    for_each_whole_pack<float>(luma.size(), [=, codes = luma.data(), second = gains[1]](auto at) {
        const ComplexPack under = line.under(at);
        const ComplexPack gain = first + under.turned(second.real(), second.imag());
        at.store(codes, at(codes) + round_to_int(gain.im * under.im - gain.re * under.re));
    });
}

} // namespace chromacomb::kernel
