#pragma once

#include <chromacomb/kernel/pack.hpp>
#include <chromacomb/signal/carrier.hpp>

#include <complex>
#include <random>
#include <span>
#include <vector>

namespace testing {

/// Seeded uniform noise up to `peak`, where 1 is white. Every platform gives the same values.
template <class T>
std::vector<T> noise(std::size_t count, unsigned seed, double peak = 1) {
    std::mt19937 random(seed);
    std::vector<T> samples(count);
    for (T& sample : samples) {
        sample = static_cast<T>((static_cast<double>(random()) / 2147483648.0 - 1) * peak * chromacomb::unit<T>);
    }
    return samples;
}

/// A cosine of `frequency` cycles a sample.
template <class T>
std::vector<T> tone(std::size_t count, double frequency, double amplitude = 0.5, double degrees = 0) {
    std::vector<T> samples(count);
    for (std::size_t i = 0; i < count; ++i) {
        const double angle = chromacomb::radians(360 * frequency * static_cast<double>(i) + degrees);
        samples[i] = static_cast<T>(chromacomb::kernel::to_weight<T>(amplitude * std::cos(angle)));
    }
    return samples;
}

/// The amplitude and phase of one frequency in `samples[first...]`, with time counted from sample 0.
template <class T>
std::complex<double> phasor_of(const std::vector<T>& samples, double frequency, std::size_t first = 0) {
    std::complex<double> sum;
    double weights = 0;
    for (std::size_t i = first; i < samples.size(); ++i) {
        const double place = static_cast<double>(i - first) / static_cast<double>(samples.size() - first);
        const double window = 1 - std::cos(chromacomb::radians(360 * place));
        sum += window * samples[i] * std::polar(1.0, -chromacomb::radians(360 * frequency * static_cast<double>(i)));
        weights += window;
    }
    return sum * 2.0 / weights / static_cast<double>(chromacomb::unit<T>);
}

inline double decibels(double amplitude_ratio) { return 20 * std::log10(amplitude_ratio + 1e-12); }

template <class A, class B>
double largest_difference(const A& a, const B& b) {
    double largest = a.size() == b.size() ? 0 : HUGE_VAL;
    for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
        const double difference = std::abs(static_cast<double>(a[i]) - static_cast<double>(b[i]));
        largest = std::isnan(difference) ? HUGE_VAL : std::max(largest, difference);
    }
    return largest;
}

} // namespace testing
