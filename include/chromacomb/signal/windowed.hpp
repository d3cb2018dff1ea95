#pragma once

#include <chromacomb/signal/error.hpp>

#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <span>
#include <vector>

/// Filter design. Frequencies are in cycles a sample, so the carrier is at 0.25 and the limit is 0.5.
/// The window method is closed-form, so this header does without Eigen and presets compile quickly.
namespace chromacomb::design {

/// A filter's impulse response, as `Fir`, `Decimator` and `Interpolator` take it.
using Taps = std::vector<double>;

/// The colour carrier at 4fsc.
inline constexpr double carrier_frequency = 0.25;

/// The complex gain of `taps` at `frequency`, with the delay to their centre removed.
inline std::complex<double> response(std::span<const double> taps, double frequency) {
    std::complex<double> sum;
    for (std::size_t i = 0; i < taps.size(); ++i) {
        const double delay = static_cast<double>(i) - static_cast<double>(taps.size() - 1) / 2;
        sum += taps[i] * std::polar(1.0, -2 * std::numbers::pi * frequency * delay);
    }
    return sum;
}

/// The Kaiser window at `position` from -1 to 1. A larger `beta` gives a deeper stop band and a slower edge:
/// about 30 dB at 2, 54 dB at 5 and 81 dB at 8.
inline double kaiser(double position, double beta) {
    const auto bessel_i0 = [](double x) {
        constexpr double precision = 1e-12;
        double sum = 1;
        double term = 1;
        for (int k = 1; term > precision * sum; ++k) {
            term *= x * x / (4.0 * k * k);
            sum += term;
        }
        return sum;
    };
    return bessel_i0(beta * std::sqrt(std::fmax(0, 1 - position * position))) / bessel_i0(beta);
}

/// `sin(πx) / πx`.
inline double sinc(double x) { return x == 0 ? 1 : std::sin(std::numbers::pi * x) / (std::numbers::pi * x); }

/// A low-pass's impulse response at any distance from its middle, for reading a signal between its samples.
struct KaiserSinc {
    double cutoff; ///< Where its gain is a half.
    double reach;  ///< In samples to each side, where the window ends.
    double beta;   ///< As `kaiser` takes it.

    double operator()(double distance) const { return sinc(2 * cutoff * distance) * kaiser(distance / reach, beta); }
};

/// `length` values of `response(distance)`, a sample apart from `first`.
template <class Response>
Taps sampled(std::size_t length, double first, Response&& response) {
    Taps taps(length);
    for (std::size_t i = 0; i < length; ++i) {
        taps[i] = response(first + static_cast<double>(i));
    }
    return taps;
}

/// `ideal(delay)` under a Kaiser window of `length` taps.
template <class Ideal>
Taps windowed(std::size_t length, double beta, Ideal ideal) {
    chromacomb::detail::require(length > 0, "a filter needs at least one tap");
    const double centre = static_cast<double>(length - 1) / 2;
    return sampled(length, -centre, [&](double delay) { return ideal(delay) * kaiser(delay / (centre + 1), beta); });
}

/// `taps` scaled to a gain of one at `frequency`.
inline Taps normalised(Taps taps, double frequency = 0) {
    const double gain = std::abs(response(taps, frequency));
    for (double& tap : taps) {
        tap /= gain;
    }
    return taps;
}

/// Gain one at zero frequency, and about a half at `cutoff`.
inline Taps low_pass(std::size_t length, double cutoff, double beta = 5) {
    chromacomb::detail::require(cutoff > 0 && cutoff <= 0.5, "a cutoff must lie between 0 and 0.5 cycles a sample");
    return normalised(windowed(length, beta, [=](double delay) { return sinc(2 * cutoff * delay); }));
}

/// Gain one at `centre`, and about a half at `half_width` to each side.
inline Taps band_pass(std::size_t length, double centre, double half_width, double beta = 5) {
    chromacomb::detail::require(half_width > 0 && centre > 0 && centre < 0.5,
                                "a pass band must have a width, and lie between 0 and 0.5 cycles a sample");
    const auto ideal = [=](double delay) {
        return sinc(2 * half_width * delay) * std::cos(2 * std::numbers::pi * centre * delay);
    };
    return normalised(windowed(length, beta, ideal), centre);
}

/// A 90° lag at all but the lowest and highest frequencies: it turns a cosine into a sine. `length` is odd.
inline Taps hilbert(std::size_t length, double beta = 5) {
    chromacomb::detail::require(length % 2 == 1, "a Hilbert filter needs an odd number of taps");
    return windowed(length, beta,
                    [](double delay) { return std::lround(delay) % 2 == 0 ? 0 : 2 / (std::numbers::pi * delay); });
}

/// A low-pass that does not ring, 3 dB down at `cutoff`.
inline Taps gaussian(std::size_t length, double cutoff) {
    chromacomb::detail::require(cutoff > 0, "a cutoff must lie above 0");
    const double sigma = std::sqrt(std::numbers::ln2) / (2 * std::numbers::pi * cutoff);
    return normalised(
        windowed(length, 0, [=](double delay) { return std::exp(-delay * delay / (2 * sigma * sigma)); }));
}

} // namespace chromacomb::design
