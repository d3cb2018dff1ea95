#pragma once

#include <chromacomb/kernel/quarter_rate.hpp>
#include <chromacomb/signal/line_store.hpp>
#include <chromacomb/signal/secam.hpp>
#include <chromacomb/signal/windowed.hpp>

#include <algorithm>
#include <numeric>

// Between the full rate and `quarter_rate`.
namespace chromacomb::secam::detail {

/// Past this, the filters feel the end of the carrier.
inline constexpr int last_clear_sample = Secam::spec.active.end - 12;

/// The stored samples that working lines cover must take in the porch, and fill four runs.
inline Interval checked(Interval columns) {
    constexpr int latest_start = 160;
    chromacomb::detail::require(
        columns.begin <= latest_start && columns.end >= Secam::spec.active.begin &&
            columns.size() % (4 * line_granule) == 0,
        "SECAM's lines must start by sample 160, reach the picture, and be a multiple of 64 long");
    return columns;
}

/// The runs that start at line `first` of a store.
inline kernel::FourRuns runs_in(LineStore<float>& store, int first) {
    return {store[first].data(), static_cast<std::size_t>(store[first + 1].data() - store[first].data())};
}

/// An interpolator that is half down at `cutoff` hertz, and makes its output `advance` samples early.
template <std::size_t Count>
kernel::RunTaps<Count> interpolator(double cutoff, double beta, double advance = 0) {
    constexpr double half = Count / 2.0;
    kernel::RunTaps<Count> runs{};
    for (std::size_t run = 0; run < runs.size(); ++run) {
        const double first = 1 - half - (static_cast<double>(run) + advance) / 4;
        const design::Taps taps = design::sampled(Count, first, design::KaiserSinc{cutoff / quarter_rate, half, beta});
        const auto gain = static_cast<float>(std::accumulate(taps.begin(), taps.end(), 0.0));
        std::transform(taps.begin(), taps.end(), runs[run].begin(),
                       [=](double tap) { return static_cast<float>(tap) / gain; });
    }
    return runs;
}

/// `line`, or beyond the ends of `lines` its mirror image, which has the same colour.
constexpr int reflected(int line, Interval lines) {
    const int inside = std::max(line, 2 * lines.begin - line);
    return std::min(inside, 2 * (lines.end - 1) - inside);
}

} // namespace chromacomb::secam::detail
