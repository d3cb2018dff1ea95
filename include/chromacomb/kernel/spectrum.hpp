#pragma once

#include <chromacomb/kernel/halves.hpp>
#include <chromacomb/kernel/loop.hpp>
#include <chromacomb/signal/carrier.hpp>
#include <chromacomb/signal/compiler.hpp>

/// A line's running spectrum: a 16-point transform under a Hann window, at a column every 8 samples.
///
/// It has 15 channels, each a run of columns. Channels `2b - 2` and `2b - 1` are bin `b`, from 1 to 7, turned by the
/// line's carrier, so that those of bin 4 are U and ±V. The last is the local mean. Bins 1, 3 and 5 have the window's
/// leakage from their neighbour taken out, so an area of flat colour is zero in all but bin 4 and the mean.
namespace chromacomb::kernel::spectrum {

/// Samples from one column to the next.
inline constexpr std::size_t hop = 8;
/// Complex values in a column.
inline constexpr std::size_t bins = 7;
/// Their real and imaginary parts.
inline constexpr std::size_t bin_channels = 2 * bins;
/// Those, and the mean.
inline constexpr std::size_t channels = bin_channels + 1;
/// The first of the carrier's bin.
inline constexpr std::size_t carrier_channel = 6;
/// The local mean's.
inline constexpr std::size_t mean_channel = bin_channels;

/// Evens out the bins, since pictures have far more energy at low frequencies. Entry 0 is for the mean.
inline constexpr std::array<float, bins + 1> bin_scale{0.25F, 0.25F, 0.5F, 1, 1, 1, 1, 1};

/// The cosine of `sixteenths` of a turn.
constexpr float cosine(std::size_t sixteenths) {
    constexpr std::array<float, 5> quadrant{1, 0.92387953F, 0.70710678F, 0.38268343F, 0};
    const std::size_t half = std::min(sixteenths % 16, 16 - sixteenths % 16);
    return half <= 4 ? quadrant[half] : -quadrant[8 - half];
}
/// Of each sixteenth of a turn.
inline constexpr auto cosines = [] {
    std::array<float, 16> table{};
    for (std::size_t k = 0; k < table.size(); ++k) {
        table[k] = cosine(k);
    }
    return table;
}();
/// Of an angle in sixteenths of a turn.
constexpr float sine(std::size_t sixteenths) { return cosine(sixteenths + 12); }
/// The window, by distance from its middle.
constexpr float hann(std::size_t distance) { return (1 + cosine(distance)) / 2; }

/// How one line's bins are turned: channel `2b - 2 + k` is `matrix[2k] × real + matrix[2k + 1] × imaginary`.
/// The matrix is orthogonal. `mirror` gives the spectrum of the line read backwards.
constexpr std::array<float, 4> turn_for(LineCarrier carrier, bool mirror) {
    const float sign = mirror ? -1.0F : 1.0F;
    return {carrier.sin, -carrier.cos, sign * carrier.cos, sign * carrier.sin};
}

/// What one unit of an unturned channel adds to the sample `n - 8` from its column, for `n` from 0 to 15.
constexpr float basis(std::size_t channel, std::size_t n) {
    const std::size_t bin = channel / 2 + 1;
    const std::size_t at = n + hop;
    const float window = hann(at) / (hann(at) * hann(at) + hann(n) * hann(n));
    const float wave = channel % 2 == 0 ? cosine(bin * at) : -sine(bin * at);
    return window * wave * (bin == 4 ? hann(at) : 0.5F) / bin_scale[bin];
}

/// The windowed weights of every channel.
inline constexpr auto basis_table = [] {
    std::array<std::array<float, 2 * hop>, bin_channels> table{};
    for (std::size_t channel = 0; channel < bin_channels; ++channel) {
        for (std::size_t n = 0; n < 2 * hop; ++n) {
            table[channel][n] = basis(channel, n);
        }
    }
    return table;
}();

namespace detail {

/// `analyse`, which hands its results to `put_mean(index, mean)` and `put_bin(number, index, first, second)`.
template <class PutMean, class PutBin>
void analyse_to(const float* phases, std::size_t stride, std::size_t columns, const std::array<float, 4>& matrix,
                PutMean put_mean, PutBin put_bin) {
    const auto turn = broadcast<float>(matrix);
    for (std::size_t index = 0; index < columns; index += lanes<float>) {
        std::array<FloatPack, hop> even;
        std::array<FloatPack, hop> odd;
        even[0] = load(phases + index) * FloatPack(0.25F);
        CHROMACOMB_UNROLL(8)
        for (std::size_t n = 1; n < hop; ++n) {
            const FloatPack weight((1 + cosines[n]) / 8);
            const FloatPack after = load(phases + n * stride + index);
            const FloatPack before = load(phases + (hop - n) * stride + index - 1);
            even[n] = (after + before) * weight;
            odd[n] = (before - after) * weight;
        }

        // Bins b and 8 - b are the sum and difference of the same two halves.
        std::array<FloatPack, hop + 1> real;
        std::array<FloatPack, hop + 1> imaginary;
        CHROMACOMB_UNROLL(8)
        for (std::size_t b = 0; b <= hop / 2; ++b) {
            std::array<FloatPack, 2> in_phase{even[0], FloatPack(-0.0F)};
            std::array<FloatPack, 2> quadrature{FloatPack(-0.0F), FloatPack(-0.0F)};
            CHROMACOMB_UNROLL(8)
            for (std::size_t n = 1; n < hop; ++n) {
                // Once the loops are unrolled these are constants, and a zero costs nothing.
                const float cos = cosines[b * n % 16];
                const float sin = cosines[(b * n + 12) % 16];
                if (cos != 0) {
                    in_phase[n % 2] = kernel::fma(FloatPack(cos), even[n], in_phase[n % 2]);
                }
                if (sin != 0) {
                    quadrature[n % 2] = kernel::fma(FloatPack(sin), odd[n], quadrature[n % 2]);
                }
            }
            real[hop - b] = in_phase[0] - in_phase[1];
            imaginary[hop - b] = quadrature[1] - quadrature[0];
            real[b] = in_phase[0] + in_phase[1];
            imaginary[b] = quadrature[1] + quadrature[0];
        }

        const FloatPack leak(-0.5F);
        put_mean(index, real[0] * FloatPack(bin_scale[0] / 2));
        real[1] = kernel::fma(leak, real[0], real[1]);
        CHROMACOMB_UNROLL(8)
        for (std::size_t b = 1; b <= bins; ++b) {
            const bool beside_carrier = b == 3 || b == 5;
            const FloatPack scale(bin_scale[b]);
            const FloatPack x = (beside_carrier ? kernel::fma(leak, real[4], real[b]) : real[b]) * scale;
            const FloatPack y = (beside_carrier ? kernel::fma(leak, imaginary[4], imaginary[b]) : imaginary[b]) * scale;
            put_bin(b - 1, index, kernel::fma(turn[0], x, turn[1] * y), kernel::fma(turn[2], x, turn[3] * y));
        }
    }
}

/// `analyse` into halves, in which `one` stands for 1. Each bin takes one run, and the mean the low half of the last.
CHROMACOMB_FLATTEN inline void analyse_to_halves(const float* phases, std::size_t stride, std::size_t columns,
                                                 std::array<float, 4> matrix, float one, float* out) {
    for (float& entry : matrix) {
        entry *= one;
    }
    const auto put = [=](std::size_t run, std::size_t index, FloatPack low, FloatPack high) {
        kernel::detail::store_halves(out + run * stride + index,
                                     kernel::detail::join_halves(round_to_int(low), round_to_int(high)));
    };
    const auto put_mean = [=](std::size_t index, FloatPack mean) { put(bins, index, mean * one, FloatPack(0.0F)); };
    analyse_to(phases, stride, columns, matrix, put_mean, put);
}

} // namespace detail

/// Finds the spectrum of dealt samples. Column `c` is centred on sample `8c`, so each run is read from index -1.
/// `columns` is a whole number of packs, and both sets of runs are `stride` apart.
CHROMACOMB_FLATTEN inline void analyse(const float* phases, std::size_t stride, std::size_t columns,
                                       const std::array<float, 4>& matrix, float* out) {
    detail::analyse_to(
        phases, stride, columns, matrix,
        [=](std::size_t index, FloatPack mean) { kernel::store(out + mean_channel * stride + index, mean); },
        [=](std::size_t bin, std::size_t index, FloatPack first, FloatPack second) {
            kernel::store(out + 2 * bin * stride + index, first);
            kernel::store(out + (2 * bin + 1) * stride + index, second);
        });
}

/// Turns the 14 channels of bins back, in place. The transpose, for back-propagation, is the same with
/// `matrix[1]` and `matrix[2]` swapped.
inline void turn_back(float* spectrum, std::size_t stride, std::size_t columns, const std::array<float, 4>& matrix) {
    const auto turn = broadcast<float>(matrix);
    for (std::size_t bin = 0; bin < bins; ++bin) {
        float* first = spectrum + 2 * bin * stride;
        float* second = first + stride;
        for_each_whole_pack<float>(columns, [=](auto at) {
            const FloatPack x = at(first);
            const FloatPack y = at(second);
            at.store(first, kernel::fma(turn[0], x, turn[2] * y));
            at.store(second, kernel::fma(turn[1], x, turn[3] * y));
        });
    }
}

/// Makes dealt samples from 14 channels that have been turned back. It reads one column past `columns`.
CHROMACOMB_FLATTEN inline void synthesise(const float* spectrum, std::size_t stride, std::size_t columns,
                                          float* phases) {
    for (std::size_t index = 0; index < columns; index += lanes<float>) {
        std::array<FloatPack, hop> sums;
        CHROMACOMB_UNROLL(8)
        for (FloatPack& sum : sums) {
            sum = FloatPack(0.0F);
        }
        for (std::size_t channel = 0; channel < bin_channels; ++channel) {
            const FloatPack here = load(spectrum + channel * stride + index);
            const FloatPack next = load(spectrum + channel * stride + index + 1);
            CHROMACOMB_UNROLL(8)
            for (std::size_t n = 0; n < hop; ++n) {
                sums[n] = kernel::fma(FloatPack(basis_table[channel][n + hop]), here, sums[n]);
                sums[n] = kernel::fma(FloatPack(basis_table[channel][n]), next, sums[n]);
            }
        }
        CHROMACOMB_UNROLL(8)
        for (std::size_t n = 0; n < hop; ++n) {
            kernel::store(phases + n * stride + index, sums[n]);
        }
    }
}

/// Makes dealt samples from 14 channels that are turned, and lack the carrier's bin of the spectrum `own`.
/// It overwrites them.
inline void restore(float* spectrum, const float* own, std::size_t stride, std::size_t columns,
                    const std::array<float, 4>& matrix, float* phases) {
    for (const std::size_t channel : {carrier_channel, carrier_channel + 1}) {
        float* to = spectrum + channel * stride;
        const float* from = own + channel * stride;
        for_each_whole_pack<float>(columns, [=](auto at) { at.store(to, at(to) + at(from)); });
    }
    turn_back(spectrum, stride, columns, matrix);
    synthesise(spectrum, stride, columns, phases);
}

} // namespace chromacomb::kernel::spectrum
