#pragma once

#include <chromacomb/kernel/carrier.hpp>
#include <chromacomb/signal/line_store.hpp>
#include <chromacomb/signal/standard.hpp>
#include <chromacomb/signal/vertical_weights.hpp>
#include <chromacomb/signal/windowed.hpp>

namespace chromacomb {

/// The policy that turns a line of chroma into U and V. The decoder then averages neighbouring lines of the
/// field by `line_weights`, which has an odd length. It may take a `DemodulatorSetup` in its constructor.
/// One that is meant for only some standards has a `static constexpr bool suits(const Spec&)`.
template <class D>
concept Demodulator = requires(D demodulator, const float* chroma, LineCarrier carrier, std::span<float> out) {
    demodulator.demodulate(chroma, carrier, out, out);
    std::span<const double>(D::line_weights);
};

/// What a demodulator may take in its constructor.
struct DemodulatorSetup {
    const Spec& spec;
    int width; ///< Of the lines that it will be given.
};

/// Demodulates each line alone, with U and V both 6 dB down at `Kilohertz`, through `4 × Pairs - 1` taps.
template <int Kilohertz, std::size_t Pairs>
class EqualBand {
public:
    static constexpr std::array line_weights = vertical_weights::one_line;

    /// Designs the low-pass for the standard's sample rate.
    explicit EqualBand(const DemodulatorSetup& setup)
        : taps_(design::low_pass(Taps::length, 1e3 * Kilohertz / setup.spec.sample_rate(), window_beta)) {}

    /// Fills `u` and `v` from a working line of chroma, whose sample 0 has this `carrier`.
    void demodulate(const float* chroma, LineCarrier carrier, std::span<float> u, std::span<float> v) const {
        kernel::demodulate(chroma, taps_, carrier, u, v);
    }

private:
    using Taps = kernel::QuadratureTaps<Pairs>;
    static constexpr double window_beta = 3;

    Taps taps_;
};

/// NTSC with the full bandwidth on both axes, as most equipment encodes it.
struct NtscWideband : EqualBand<2200, 3> {
    using EqualBand::EqualBand;

    /// PAL would lose its delay line. `PalSimple` asks for that by name.
    static constexpr bool suits(const Spec& spec) { return !spec.has_v_switch; }
};

/// PAL without a delay line: the sharpest colour vertically, but a phase error shows as Hanover bars.
using PalSimple = EqualBand<2200, 3>;

/// PAL with delay lines. A phase error turns hue opposite ways on alternate lines, and these weights cancel
/// that. Averaging the lines both above and below keeps colour level with luma.
template <class Line = PalSimple>
struct DelayLine : Line {
    static constexpr std::array line_weights = vertical_weights::delay_line;
    using Line::Line;

    /// Without a V switch, it would only blur colour.
    static constexpr bool suits(const Spec& spec) { return spec.has_v_switch; }
};

/// PAL's default: `PalSimple` behind a `DelayLine`.
using PalDelayLine = DelayLine<>;

/// For a separator that passes chroma far from the carrier, where a disc has more noise than colour.
using PalNarrow = EqualBand<1250, 4>;

/// Cancels Hanover bars as fully as `DelayLine`, with the flattest response that five lines allow.
template <class Line = PalSimple>
struct FlatDelayLine : Line {
    static constexpr std::array line_weights = vertical_weights::flat_delay_line;
    using Line::Line;

    /// Without a V switch, it would only blur colour.
    static constexpr bool suits(const Spec& spec) { return spec.has_v_switch; }
};

/// NTSC on the I and Q axes, with the bandwidths of the 1953 standard: 1.3 MHz for I and 0.6 MHz for Q.
class NtscIq {
public:
    static constexpr std::array line_weights = vertical_weights::one_line;

    /// PAL has no I and Q axes.
    static constexpr bool suits(const Spec& spec) { return !spec.has_v_switch; }

    explicit NtscIq(const DemodulatorSetup& setup) : wide_(setup), narrow_(setup), lines_(3, setup.width) {}

    /// Fills `u` and `v` from a working line of chroma, whose sample 0 has this `carrier`.
    void demodulate(const float* chroma, LineCarrier carrier, std::span<float> u, std::span<float> v) {
        constexpr double q_from_u = 33; // In degrees (SMPTE 170M).
        const LineCarrier axes = LineCarrier::at_degrees(q_from_u);
        const LineCarrier turned = carrier.turned(axes);
        const std::span<float> q = lines_[0];
        const std::span<float> i = lines_[1];
        const std::span<float> unused = lines_[2];
        narrow_.demodulate(chroma, turned, q, unused);
        wide_.demodulate(chroma, turned, unused, i);
        using Terms = std::array<kernel::Term<float>, 2>;
        kernel::weighted_sum<float>(Terms{{{q.data(), axes.cos}, {i.data(), -axes.sin}}}, u);
        kernel::weighted_sum<float>(Terms{{{q.data(), axes.sin}, {i.data(), axes.cos}}}, v);
    }

private:
    EqualBand<1500, 5> wide_;
    EqualBand<600, 8> narrow_;
    LineStore<float> lines_;
};

/// The demodulator that a standard gets unless another is named.
template <Standard S>
using DefaultDemodulator = std::conditional_t<S::spec.has_v_switch, PalDelayLine, NtscWideband>;

} // namespace chromacomb
