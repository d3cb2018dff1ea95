#pragma once

#include <chromacomb/separate/non_complementary.hpp>
#include <chromacomb/separate/turned_comb.hpp>
#include <chromacomb/stream/comb_algebra.hpp>

// PAL's chroma lies along diagonals of the vertical-temporal spectrum. Interlace puts taps about a field apart
// on a diagonal too, so these combs follow it with no adaptation. The delays named are those of 625-line PAL.
namespace chromacomb {

/// The delay to the other neighbouring row of the next field: 313 lines, across which V is inverted.
template <Standard S>
inline constexpr int other_field_delay = S::spec.lines_per_frame - S::spec.antiphase_field_delay();

/// Three taps 312 lines apart, which climb the picture as time passes.
template <Standard S>
using RisingComb = ThreeTapComb<S::spec.antiphase_field_delay()>;

/// Three taps 626 lines apart, which descend it.
template <Standard S>
using FallingComb = ThreeTapComb<2 * other_field_delay<S>>;

/// Both in series, which passes the diamonds that hold U and V.
template <Standard S>
using DiamondComb = Cascade<RisingComb<S>, FallingComb<S>>;

/// 1/4 on the line, 1/8 at 312 and 313 lines to each side, and 1/16 at 1 and 625. These weigh colour, not samples.
template <Standard S>
using NineTaps = Cascade<ThreeTapMean<S::spec.antiphase_field_delay()>, ThreeTapMean<other_field_delay<S>>>;

/// The nine-tap filter's output for a U demodulator.
template <Standard S>
using NineTapU = Coherent<NineTaps<S>, Turn::for_u>;

/// Its output for a V demodulator.
template <Standard S>
using NineTapV = Coherent<NineTaps<S>, Turn::for_v>;

/// The whole nine-tap filter. Chroma holds both paths. Luma loses a pass band that ignores the V switch.
/// It is `NonComplementary<BurstLocked<RisingComb<S>>, Coherent<NineTaps<S>>>` with the taps read once, because
/// the three on even delays are half of that comb.
///
///     Decoder<Pal, NineTap<Pal>, PalSimple> decoder;
template <Standard S>
class NineTap {
public:
    static_assert(S::spec.has_v_switch, "the nine-tap filter is for PAL");
    static constexpr int reach = NineTaps<S>::reach;

    explicit NineTap(const SeparatorSetup& setup) : taps_(setup) {}

    template <SampleType T>
    void split(const LineWindow<T>& in, std::span<T> luma, std::span<T> chroma) {
        const std::array loans{in.scratch(), in.scratch(), in.scratch(), in.scratch()};
        const std::array lines{loans[0].data(), loans[1].data(), loans[2].data(), loans[3].data()};
        taps_.sum(in, [lines](auto at, auto all, auto even) {
            all.store(at, lines[0], lines[1]);
            even.in_phase += even.in_phase;
            even.quadrature += even.quadrature;
            even.store(at, lines[2], lines[3]);
        });
        chroma_band_.join<T>(lines[0], lines[1], chroma);
        luma_band_.join<T>(lines[2], lines[3], luma);
        kernel::subtract<T>(in.line(0), luma.data(), luma);
    }

private:
    TurnedTaps<NineTaps<S>, Turn::for_both> taps_;
    CoherentBand chroma_band_;
    LockedBand luma_band_;
};

} // namespace chromacomb
