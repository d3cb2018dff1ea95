#pragma once

#include <chromacomb/kernel/fir.hpp>
#include <chromacomb/separate/separator.hpp>
#include <chromacomb/signal/windowed.hpp>

namespace chromacomb {

/// A horizontal band-pass with a gain of one at the carrier and none at zero frequency. Alone, it is a notch
/// separator. Its response is a half at `HalfWidthPercent` of the carrier frequency to each side.
///
/// A response that is symmetric about the carrier has only even taps, so `Pairs` pairs span `4 × Pairs` samples.
template <std::size_t Pairs, int HalfWidthPercent>
class BandPass {
public:
    static constexpr int reach = 0;

    BandPass() {
        constexpr double window_beta = 3;
        const design::Taps full = design::band_pass(4 * Pairs + 1, design::carrier_frequency,
                                                    design::carrier_frequency * HalfWidthPercent / 100, window_beta);
        // The two gains are exact when the taps in phase with the centre sum to 1/2, and the others to -1/2.
        std::array<double, 2> sums{};
        for (std::size_t k = 0; k <= Pairs; ++k) {
            sums[k % 2] += (k == 0 ? 1 : 2) * full[2 * (Pairs + k)];
        }
        for (std::size_t k = 0; k <= Pairs; ++k) {
            taps_[k] = full[2 * (Pairs + k)] / (2 * std::abs(sums[k % 2]));
        }
    }

    /// The weights at 0, 2, 4... samples to each side.
    template <SampleType T>
    [[nodiscard]] std::array<kernel::Lane<T>, Pairs + 1> weights() const {
        std::array<kernel::Lane<T>, Pairs + 1> converted{};
        std::transform(taps_.begin(), taps_.end(), converted.begin(), kernel::to_weight<T>);
        return converted;
    }

    /// Filters any working line. `out` is another line.
    template <SampleType T>
    void operator()(const T* in, std::span<T> out) const {
        kernel::symmetric_fir<2, T>(in, weights<T>(), out);
    }

    template <SampleType T>
    void filter(const LineWindow<T>& in, std::span<T> chroma) const {
        (*this)(in.line(0), chroma);
    }

private:
    std::array<double, Pairs + 1> taps_{};
};

/// About 1.3 MHz to each side in PAL, and 1.1 MHz in NTSC.
using ChromaBandPass = BandPass<4, 30>;

/// A chroma filter, usually a `Comb`, confined to the chroma band so that it leaves low-frequency luma alone.
///
///     Decoder<Pal, BandLimited<ThreeTapComb<312>>> decoder;
template <class Filter, class Band = ChromaBandPass>
class BandLimited {
public:
    static constexpr int reach = Filter::reach;

    explicit BandLimited(const SeparatorSetup& setup) : filter_(make_policy<Filter>(setup)) {}

    /// The filter's own, if it states one.
    [[nodiscard]] int lines_ahead() const requires detail::StatesLinesAhead<Filter> { return filter_.lines_ahead(); }

    template <SampleType T>
    requires ChromaFilter<Filter, T>
    void filter(const LineWindow<T>& in, std::span<T> chroma) {
        const auto combed = in.scratch();
        filter_.filter(in, combed.span());
        band_(static_cast<const T*>(combed.data()), chroma);
    }

private:
    Filter filter_;
    Band band_;
};

} // namespace chromacomb
