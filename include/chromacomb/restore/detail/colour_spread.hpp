#pragma once

#include <chromacomb/decode/dropouts/damage.hpp>

#include <cstdlib>
#include <numeric>

namespace chromacomb::restore::detail {

/// Where a pair's colour is spoilt around the dropouts in its luma. Its narrow band draws a dropout out to each side,
/// and a deck's comb repeats it one line lower in NTSC and two in PAL.
inline std::vector<Dropout> colour_spread(const VideoFormat& format, const Field& field,
                                          const chromacomb::detail::Damage& damage) {
    constexpr int widening = 24;        // Samples: about a cycle at the edge of colour-under's band.
    constexpr int least_contrast = 2;   // Over the difference between the lines in phase above and below.
    constexpr double least_mean = 0.01; // Of black to white.

    const int period = format.spec().line_period();
    std::vector<Dropout> spoilt;
    for (const Dropout& lost : damage.runs()) {
        const Interval run = lost.samples;
        const Interval wide{std::max(run.begin - widening, 0), std::min(run.end + widening, format.width)};
        const auto distance = [&](int one, int other) {
            const auto start_of = [&](int row) { return field.chroma.begin() + (row * format.width + wide.begin); };
            return std::inner_product(start_of(one), start_of(one) + wide.size(), start_of(other), 0, std::plus(),
                                      [](int a, int b) { return std::abs(a - b); });
        };
        const auto stands_out = [&](int row) {
            return damage.is_sound(row - period, run) && damage.is_sound(row + period, run) &&
                   std::min(distance(row, row - period), distance(row, row + period)) >
                       least_contrast * distance(row - period, row + period) +
                           least_mean * format.levels.range() * wide.size();
        };
        for (const int row : {lost.line, lost.line + period / 2}) {
            if (stands_out(row)) {
                spoilt.push_back({row, wide});
            }
        }
    }
    return spoilt;
}

} // namespace chromacomb::restore::detail
