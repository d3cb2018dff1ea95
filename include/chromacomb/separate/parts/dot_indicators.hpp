#pragma once

#include <chromacomb/kernel/bits.hpp>
#include <chromacomb/separate/separator.hpp>

// Where colour changes from one line to the next, a comb leaves some chroma in luma as hanging dots. An indicator
// finds them by the carrier's presence in both outputs. It has `mark(luma_band, chroma, dots)`, for one line.
// `IndicatorStream` runs one on a stream.
namespace chromacomb {

/// Finds dots with gates alone. It takes magnitudes of `Bits` bits, in which white is full scale, and ORs the top
/// `LumaBits` of one and the top `ChromaBits` of the other. A hit is both at once, or a sample apart, which
/// catches quadrature. Dots are `Run` hits, two samples apart.
template <int Bits = 7, int ChromaBits = 6, int LumaBits = 6, int Run = 7>
class MsbIndicator {
public:
    static_assert(0 < LumaBits && LumaBits < Bits && 0 < ChromaBits && ChromaBits <= Bits && Bits < fraction_bits,
                  "an MsbIndicator needs 0 < LumaBits < Bits, 0 < ChromaBits <= Bits and Bits <= 13");
    static_assert(Run > 0 && Run <= 64, "a run must be from 1 to 64 hits");

    /// How many earlier samples a mark depends on.
    static constexpr int samples_before = Run;
    /// How many later ones.
    static constexpr int samples_after = Run - 1;

    explicit MsbIndicator(const SeparatorSetup& setup)
        : hits_(static_cast<std::size_t>(setup.width)), coloured_(static_cast<std::size_t>(setup.width)) {}

    /// Sets the bits of `dots` along one working line. `IndicatorStream` carries on across blocks.
    template <SampleType T>
    void mark(std::span<const T> luma_band, const T* chroma, kernel::BitLine& dots) {
        or_top_bits<LumaBits>(luma_band.data(), luma_band.size(), hits_);
        or_top_bits<ChromaBits>(chroma, luma_band.size(), coloured_);
        const kernel::BitLine::Word* coloured = coloured_.words().data();
        for (kernel::BitLine::Word& hit : hits_.words()) {
            hit &= *coloured | kernel::bits_from<-1>(coloured);
            ++coloured;
        }
        kernel::all_in_run<Run, 2>(hits_, dots);
    }

private:
    /// One of a rounded magnitude's top bits is set just when it reaches the least of them.
    template <int Top, SampleType T>
    static void or_top_bits(const T* signal, std::size_t count, kernel::BitLine& out) {
        constexpr double level = ((1 << (Bits - Top)) - 0.5) / (1 << Bits);
        kernel::mark_reaching<T>(
            count, [=](auto at) { return at(signal); }, kernel::to_weight<T>(level), out);
    }

    kernel::BitLine hits_;
    kernel::BitLine coloured_;
};

/// The indicator that `MsbIndicator` replaces: a multiplier, a mean over two cycles, and a comparator set for
/// two carriers in phase of `LevelPermille` thousandths of white. It misses dots in quadrature with the chroma,
/// unless it is `Paired` with a second whose chroma is a sample late.
template <int LevelPermille = 40, bool Paired = false>
class MultiplierIndicator {
    static constexpr int span = 8;

public:
    static_assert(LevelPermille >= 10 && LevelPermille <= 1000, "the level must be from 10 to 1000 thousandths");

    /// How many earlier samples a mark depends on.
    static constexpr int samples_before = span / 2 + (Paired ? 1 : 0);
    /// How many later ones.
    static constexpr int samples_after = span / 2 - 1;

    explicit MultiplierIndicator(const SeparatorSetup& setup) : late_(static_cast<std::size_t>(setup.width)) {}

    /// Sets the bits of `dots` along one working line. `IndicatorStream` carries on across blocks.
    template <SampleType T>
    void mark(std::span<const T> luma_band, const T* chroma, kernel::BitLine& dots) {
        correlate(luma_band, chroma, dots);
        if constexpr (Paired) {
            correlate(luma_band, chroma - 1, late_);
            dots |= late_;
        }
    }

private:
    template <SampleType T>
    static void correlate(std::span<const T> luma_band, const T* chroma, kernel::BitLine& out) {
        const auto summed_products = [luma = luma_band.data() - span / 2, colour = chroma - span / 2](auto at) {
            kernel::Pack<T> sum(0);
            kernel::unroll<span>([&](auto k) { sum += kernel::unweight<T>(at(luma + k()) * at(colour + k())); });
            return sum;
        };
        constexpr double amplitude = LevelPermille / 1000.0;
        kernel::mark_reaching<T>(luma_band.size(), summed_products,
                                 kernel::to_weight<T>(span * amplitude * amplitude / 2), out);
    }

    kernel::BitLine late_;
};

} // namespace chromacomb
