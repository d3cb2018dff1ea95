#pragma once

#include <chromacomb/kernel/resample.hpp>
#include <chromacomb/signal/interval.hpp>
#include <chromacomb/signal/windowed.hpp>

#include <numeric>

namespace chromacomb {

/// Reads a signal between its samples, through a filter that is tabulated for many fractions of a sample.
///
///     const auto filter = PolyphaseFilter::between(28.6e6, 17.7e6, 5.8e6);
///     filter.sample(signal, 100.25, 28.6 / 17.7, std::span(line)); // line[0] is the signal at 100.25
class PolyphaseFilter {
public:
    /// Tabulates `response(distance in samples)` at `2^phase_bits` fractions, each with a gain of one at zero
    /// frequency. The length is rounded up to a multiple of 16.
    template <class Response>
    PolyphaseFilter(std::size_t length, int phase_bits, Response response)
        : taps_(detail::round_up(length, kernel::tap_granule)), phase_bits_(phase_bits) {
        detail::require(length > 0 && length <= 1024 && phase_bits >= 0 && phase_bits <= 12,
                        "a polyphase filter has 1 to 1024 taps and 1 to 4096 phases");
        const int phases = 1 << phase_bits;
        for (int phase = 0; phase <= phases; ++phase) {
            const design::Taps row =
                design::sampled(taps_, 1 - reach() - static_cast<double>(phase) / phases, response);
            const double gain = std::accumulate(row.begin(), row.end(), 0.0);
            for (const double weight : row) {
                weights_.push_back(static_cast<float>(weight / gain));
            }
        }
    }

    /// For a change of rate that keeps everything up to `bandwidth`, with whatever would fold into that band
    /// `stop_decibels` down. The three frequencies are in any one unit.
    static PolyphaseFilter between(double from_rate, double to_rate, double bandwidth, double stop_decibels = 55) {
        constexpr double narrowest_transition = 0.005; // In cycles a sample. A narrower one needs too many taps.
        const double cutoff = std::min(from_rate, to_rate) / from_rate / 2;
        const double transition = 2 * (cutoff - bandwidth / from_rate);
        detail::require(bandwidth > 0 && transition > narrowest_transition && stop_decibels >= 50 &&
                            stop_decibels <= 100,
                        "resampling needs a bandwidth under half of both rates, and a stop band 50 to 100 dB down");
        // Kaiser's estimates: A decibels need (A - 8) / (14.36 × transition) taps, and a beta of 0.1102 (A - 8.7).
        constexpr double free_decibels = 8;
        constexpr double decibels_per_tap_and_cycle = 14.36;
        constexpr double beta_per_decibel = 0.1102;
        constexpr double beta_offset = 0.7; // 8.7, less the free decibels.
        constexpr double most_beta = 10;    // 100 dB.
        const double decibels_per_tap = decibels_per_tap_and_cycle * transition;
        // Taps that the rounding adds go to a deeper stop band.
        const std::size_t length =
            detail::round_up(static_cast<std::size_t>(std::ceil((stop_decibels - free_decibels) / decibels_per_tap)),
                             kernel::tap_granule);
        const auto taps = static_cast<double>(length);
        const double beta = std::min(beta_per_decibel * (decibels_per_tap * taps - beta_offset), most_beta);
        // The higher the input rate, the fewer phases give the same accuracy in time.
        constexpr double oversampled_below = 0.2; // A cutoff, in cycles a sample.
        const int phase_bits = cutoff > oversampled_below ? 9 : 8;
        return {length, phase_bits, design::KaiserSinc{cutoff, taps / 2, beta}};
    }

    /// How many samples it reads to each side.
    [[nodiscard]] int reach() const { return static_cast<int>(taps_ / 2); }

    /// Its weights, as `kernel::resample` takes them.
    [[nodiscard]] kernel::PhaseTable table() const { return {weights_.data(), taps_, phase_bits_}; }

    /// `out[i]` is `signal` at `first + i × step`, scaled. One call covers fewer than 65,536 samples of the signal.
    template <class Out>
    void sample(const float* signal, double first, double step, std::span<Out> out,
                kernel::Scaling scaling = {}) const {
        const auto fixed = [](double x) { return static_cast<kernel::Position>(std::ldexp(x, kernel::position_bits)); };
        const double whole = std::floor(first);
        kernel::resample(signal + (static_cast<std::ptrdiff_t>(whole) + 1 - reach()), table(), fixed(first - whole),
                         fixed(step), scaling, out);
    }

private:
    std::size_t taps_;
    int phase_bits_;
    AlignedVector<float> weights_;
};

} // namespace chromacomb
