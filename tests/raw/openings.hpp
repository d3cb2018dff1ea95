#pragma once

#include "transmission.hpp"

// What a capture can hold before its picture, and what an aerial can add to it.
namespace testing {

enum class Opening { snow, silence, hum, blue_screen };

/// About so many `fields` of it, at the rate, gain and offset of `sent`.
inline std::vector<float> opening_of(Opening kind, const Transmission& sent, double fields, unsigned seed = 1) {
    const auto count = static_cast<std::size_t>(fields * sent.rate / sent.spec().field_rate().value());
    if (kind == Opening::blue_screen) {
        Transmission blue = sent;
        blue.fields = static_cast<int>(fields) + 1;
        blue.scene = [](int, int, double) { return to_yuv({0, 0, 0.75}); };
        std::vector<float> signal = transmit(blue);
        signal.resize(count);
        return signal;
    }
    std::vector<float> signal(count);
    std::mt19937 random(seed);
    const double memory = std::exp(-2 * 4e6 / sent.rate); // Snow has about the video band.
    double snow = 0;
    for (std::size_t i = 0; i < count; ++i) {
        snow = memory * snow + std::sqrt(1 - memory * memory) * (std::ldexp(random(), -31) - 1);
        const double hum = std::sin(radians(360) * 50 * static_cast<double>(i) / sent.rate);
        const double level = kind == Opening::snow  ? 0.3 + 0.65 * snow
                             : kind == Opening::hum ? 0.3 * hum + 0.01 * snow
                                                    : 0;
        signal[i] = static_cast<float>(sent.offset + sent.gain * level);
    }
    return signal;
}

inline std::vector<float> joined(std::vector<float> signal, const std::vector<float>& later) {
    signal.insert(signal.end(), later.begin(), later.end());
    return signal;
}

/// Steady levels stay as they are.
inline std::vector<float> with_echo(std::vector<float> signal, double share, std::size_t delay) {
    for (std::size_t i = signal.size(); i-- > delay;) {
        signal[i] = static_cast<float>((signal[i] + share * signal[i - delay]) / (1 + share));
    }
    return signal;
}

} // namespace testing
