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

/// Levels are means over so many microseconds, in which chroma and noise average out.
inline constexpr int surveyed_cell = 2;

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
    constexpr int first = 24; // The line after the last that any standard blanks.
    constexpr int foot = 4;   // The lines of the next field sync.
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
    constexpr double much = 0.03;       // As a share of the picture.
    constexpr double well_above = 1.15; // In multiples of white.
    Exposure exposure;
    double cells = 0;
    double too_bright = 0;
    std::array<float, 2> extremes{HUGE_VALF, -HUGE_VALF};
    for_picture_lines(lines, stride, [&](const SyncedLine& line) {
        for (int from = surveyed_picture.begin; from < surveyed_picture.end; from += surveyed_cell) {
            const double level = signal.mean(line.start, from, from + surveyed_cell) - line.blanking;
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
        constexpr double deviations = 2; // Of the noise: a band that would hold far more samples than its very edge.
        const auto nearly = static_cast<float>(deviations * noise);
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
        const bool is_noisy = next_to_it > at_extreme;
        const bool is_cut_off = is_noisy && next_to_it - at_extreme < at_extreme;
        exposure.is_clipped |= static_cast<double>(at_extreme) > much * static_cast<double>(total) &&
                               (is_cut_off || (is_white_end && signal.samples->is_at_limit(extreme)));
    }
    return exposure;
}

/// Whether the picture's own black lies at blanking, and not at `black` above it. Blank lines and borders are no
/// evidence, so it counts only lines that have something brighter too.
inline bool has_black_at_blanking(const Signal& signal, FieldLines lines, double black, double white) {
    constexpr double nearest_share = 1.0 / 3; // Of the set-up: so near to blanking, a level is clearly not black.
    constexpr double dimmest_lit = 0.125;     // Of white, above black: more than noise or a border's tint.
    constexpr int sparsest_evidence = 8;      // One line in so many, which is more than a caption or a test signal.
    const double at_blanking = nearest_share * black;
    const double lit = black + dimmest_lit * white;
    const int enough_lines = lines.count() / sparsest_evidence;
    int evidence = 0;
    for_picture_lines(lines, 1, [&](const SyncedLine& line) {
        double darkest = white;
        double brightest = 0;
        for (int from = surveyed_picture.begin; from + surveyed_cell <= surveyed_picture.end; ++from) {
            const double level = signal.mean(line.start, from, from + surveyed_cell) - line.blanking;
            darkest = std::min(darkest, level);
            brightest = std::max(brightest, level);
        }
        evidence += std::abs(darkest) < at_blanking && brightest > lit ? 1 : 0;
    });
    return evidence > enough_lines;
}

} // namespace chromacomb::detail
