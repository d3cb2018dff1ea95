#pragma once

#include <chromacomb/kernel/search.hpp>
#include <chromacomb/separate/parts/blanking_meter.hpp>
#include <chromacomb/signal/secam.hpp>
#include <chromacomb/signal/statistics.hpp>
#include <chromacomb/sync/detail/sample_buffer.hpp>
#include <chromacomb/sync/synced_line.hpp>

// What a few lines of a field say about its noise and its levels.
namespace chromacomb::detail {

/// The part of a line that holds picture in every standard, in microseconds.
inline constexpr Interval surveyed_picture{12, 60};

/// The root mean square noise on the blank lines around field sync, in the signal's units.
inline double noise_in(const Signal& signal, FieldLines lines, const Spec& spec) {
    constexpr Interval blank_stretch{14, 26}; // In microseconds: after the burst, and before the pulse in mid-line.
    constexpr std::size_t most_lines = 10;    // Data and test signals come later.
    std::array<double, most_lines> variances{};
    std::size_t count = 0;
    const std::size_t blank = spec.is_secam() ? std::size_t{secam::identification_lines.begin} : variances.size();
    for (const SyncedLine& line : lines.first(std::min(lines.size(), blank))) {
        if (line.has_sync() && !line.is_broad[0]) {
            variances[count++] =
                BlankingMeter::in_raw_stretch(signal.stored(line.start, blank_stretch.begin, blank_stretch.end));
        }
    }
    return count > 0 ? std::sqrt(median_of(std::span(variances).first(count))) : 0;
}

/// Calls `visit(line)` for lines spread down the picture, `stride` apart.
template <class Visit>
void for_picture_lines(FieldLines lines, int stride, Visit visit) {
    constexpr int first = 24;
    constexpr int foot = 4; // The lines of the next field sync.
    for (int line = first; line < lines.count() - foot; line += stride) {
        if (lines[line].is_ordinary()) {
            visit(lines[line]);
        }
    }
}

/// How a picture uses its range.
struct Exposure {
    double peak = 0;            ///< Above blanking.
    bool is_too_bright = false; ///< Much of it lies well above white.
    bool is_clipped = false;    ///< Much of it, or of sync, lies at the converter's limit.
};

/// `white` is above blanking, and `noise` is as `noise_in` gives it.
inline Exposure exposure_of(const Signal& signal, FieldLines lines, double white, double noise) {
    constexpr int stride = 24;          // In lines.
    constexpr int cell = 2;             // In microseconds.
    constexpr double much = 0.03;       // As a share of the picture.
    constexpr double well_above = 1.15; // In multiples of white.
    Exposure exposure;
    double cells = 0;
    double too_bright = 0;
    std::array<float, 2> extremes{HUGE_VALF, -HUGE_VALF};
    for_picture_lines(lines, stride, [&](const SyncedLine& line) {
        for (int from = surveyed_picture.begin; from < surveyed_picture.end; from += cell) {
            const double level = signal.mean(line.start, from, from + cell) - line.blanking;
            exposure.peak = std::max(exposure.peak, level);
            too_bright += level > well_above * white ? 1 : 0;
            cells += 1;
        }
        const kernel::Extremes own = kernel::extremes(signal.stored(line.start, 0, surveyed_picture.end));
        extremes = {std::min(extremes[0], own.lowest), std::max(extremes[1], own.highest)};
    });
    exposure.is_too_bright = too_bright > much * cells;

    // Noise thins out towards its extremes, unless something cuts it off.
    for (const float extreme : extremes) {
        const auto nearly = static_cast<float>(2 * noise);
        std::size_t total = 0;
        std::size_t at_extreme = 0;
        std::size_t next_to_it = 0;
        for_picture_lines(lines, stride, [&](const SyncedLine& line) {
            const std::span<const float> samples = signal.stored(line.start, 0, surveyed_picture.end);
            total += samples.size();
            at_extreme += kernel::count_within(samples, extreme, 0);
            next_to_it += kernel::count_within(samples, extreme, nearly);
        });
        const bool is_white_end = (extreme == extremes[1]) == (signal.polarity > 0);
        const bool is_cut_off = next_to_it > at_extreme && next_to_it < 2 * at_extreme;
        exposure.is_clipped |= static_cast<double>(at_extreme) > much * static_cast<double>(total) &&
                               (is_cut_off || (is_white_end && signal.samples->is_at_limit(extreme)));
    }
    return exposure;
}

/// Whether the picture's own black lies at blanking, and not at `black` above it. Blank lines and borders are no
/// evidence, so it counts only lines that have something brighter too.
inline bool has_black_at_blanking(const Signal& signal, FieldLines lines, double black, double white) {
    constexpr int cell = 2;
    const double at_blanking = black / 3;
    const double lit = black + white / 8;
    const int enough_lines = lines.count() / 8;
    int evidence = 0;
    for_picture_lines(lines, 1, [&](const SyncedLine& line) {
        double darkest = white;
        double brightest = 0;
        for (int from = surveyed_picture.begin; from + cell <= surveyed_picture.end; ++from) {
            const double level = signal.mean(line.start, from, from + cell) - line.blanking;
            darkest = std::min(darkest, level);
            brightest = std::max(brightest, level);
        }
        evidence += std::abs(darkest) < at_blanking && brightest > lit ? 1 : 0;
    });
    return evidence > enough_lines;
}

} // namespace chromacomb::detail
