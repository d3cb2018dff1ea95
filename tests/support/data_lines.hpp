#pragma once

#include <chromacomb/signal/caption.hpp>
#include <chromacomb/signal/field.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

// The data lines as their standards draw them, in microseconds from the edge of sync.
namespace testing::data_lines {

using namespace chromacomb;

/// CEA-608, with blanking at 0 and white at 1.
inline double caption_at(CaptionBytes bytes, double time) {
    constexpr double bit = 1.986;
    const double place = (time - 10.5) / bit;
    if (place > -0.25 && place < 6.75) {
        return 0.25 + 0.25 * std::sin(2 * std::numbers::pi * place);
    }
    const unsigned word = 1U | unsigned{bytes[0]} << 1 | unsigned{bytes[1]} << 9;
    return place >= 8.5 && place < 25.5 ? 0.5 * (word >> static_cast<int>(place - 8.5) & 1) : 0;
}

/// ETSI EN 300 294.
inline double widescreen_at(unsigned bits, double time) {
    const auto element = static_cast<int>(std::floor((time - 11) / 0.2));
    if (element < 0 || element >= 137) {
        return 0;
    }
    const bool is_high = element < 29   ? (0x1f1c71c7 >> (28 - element) & 1) != 0
                         : element < 53 ? (0x1e3c1f >> (52 - element) & 1) != 0
                                        : ((bits >> (element - 53) / 6 & 1) != 0) == ((element - 53) % 6 < 3);
    return is_high ? 5.0 / 7 : 0;
}

/// What a recording does to a line.
struct Wear {
    double delay = 0; ///< In microseconds.
    double gain = 1;
    double offset = 0;
    double noise = 0;
    double blur = 0.05; ///< In microseconds to each side. VHS has about 0.2.
};

/// Draws `level(time)` on a line, counted from 1.
template <class Level>
void draw(Field& field, const VideoFormat& format, int line, Level level, const Wear& wear = {}, unsigned seed = 1) {
    std::mt19937 random(seed);
    std::normal_distribution<double> gauss;
    for (int x = format.burst.end; x < format.width; ++x) {
        const double time = x * 1e6 / format.spec().sample_rate() - wear.delay;
        double mean = 0;
        for (int i = -4; i <= 4; ++i) {
            mean += level(time + i * wear.blur / 4) / 9;
        }
        const double value = mean * wear.gain + wear.offset + wear.noise * gauss(random);
        const double code = format.levels.blanking + value * (format.levels.white - format.levels.blanking);
        field.samples[static_cast<std::size_t>((line - 1) * format.width + x)] =
            static_cast<std::uint16_t>(std::clamp(code, 0.0, 65535.0));
    }
}

inline Field blank_field(const VideoFormat& format) {
    return {std::vector(format.samples_per_field(), static_cast<std::uint16_t>(format.levels.blanking)), {}};
}

} // namespace testing::data_lines
