#pragma once

#include <chromacomb/separate/quadrature_pass.hpp>
#include <chromacomb/stream/comb.hpp>

namespace chromacomb {

/// What a `TurnedComb` does to each tap before it weighs it. All go by the measured bursts.
enum class Turn {
    to_nominal, ///< Removes the tap's phase error, so that a comb's own signs are exactly right.
    for_u,      ///< Turns it to the centre line's phase. Lines of opposite V switch add, which keeps U.
    for_v,      ///< The same, but those lines subtract, which keeps V.
    for_both,   ///< Takes the U axis of the first and the V axis of the second, as one chroma signal.
};

/// A comb that turns the carrier of each tap, and keeps to the chroma band. Use `BurstLocked` or `Coherent`.
template <class TapList, Turn Kind, class Band>
class TurnedComb;

template <class... Taps, Turn Kind, class Band>
class TurnedComb<Comb<Taps...>, Kind, Band> {
public:
    static constexpr int reach = Comb<Taps...>::reach;

    explicit TurnedComb(const SeparatorSetup& setup)
        : quadrants_{setup.format.spec().quadrant_across(Taps::value.lines)...} {}

    template <SampleType T>
    void filter(const LineWindow<T>& in, std::span<T> chroma) const {
        const bool has_v_switch = in.spec().has_v_switch;
        const LineCarrier centre = in.carrier(0);
        kernel::TurnedTerms<T, sizeof...(Taps)> terms;
        for (std::size_t k = 0; k < sizeof...(Taps); ++k) {
            const TapValue tap = Comb<Taps...>::taps[k];
            const LinePlace place = in.place(tap.lines);
            const LineCarrier by = turn_of(k, in.fields().carrier(place.field_offset, place.line), centre);
            terms.lines[k] = in.line(place) + tap.samples;
            terms.in_phase[k] = kernel::to_weight<T>(tap.weight * by.cos);
            terms.quadrature[k] = kernel::to_weight<T>(tap.weight * by.sin);
        }

        const kernel::Lane<T> odd = has_v_switch ? -1 : 1;
        const auto in_phase = in.scratch();
        const auto quadrature = in.scratch();
        kernel::turned_sums<T, (Kind == Turn::for_both && Taps::value.lines % 2 != 0)...>(
            terms, kernel::Periodic<T>({1, odd, 1, odd}), in_phase, quadrature);
        band_.template join<T>(in_phase.data(), quadrature.data(), chroma);
    }

private:
    [[nodiscard]] LineCarrier turn_of(std::size_t k, LineCarrier line, LineCarrier centre) const {
        if (Kind == Turn::to_nominal) {
            return turn_between(line, centre.advanced(quadrants_[k]));
        }
        const LineCarrier tap = line.advanced(Comb<Taps...>::taps[k].samples);
        if (Kind == Turn::for_u || tap.v_sign == centre.v_sign) {
            return turn_between(tap, centre);
        }
        // To add on one axis and subtract on the other is to mirror the carrier about U. At 4fsc that is
        // a turn by the sum of the two phases, with every other sample negated.
        return (Kind == Turn::for_v ? turn_between(tap, centre) : tap.turned(centre)).advanced(2);
    }

    std::array<int, sizeof...(Taps)> quadrants_;
    Band band_;
};

/// `BandLimited<TapList>` for real captures, whose fields can be many degrees from their nominal phase.
/// Flat colour cancels fully whatever the error.
///
///     Decoder<Pal, BurstLocked<ThreeTapComb<312>>> decoder;
template <class TapList, class Band = QuadraturePass<4, 30, 2>>
using BurstLocked = TurnedComb<TapList, Turn::to_nominal, Band>;

/// Weighs the colour of each tap, whatever its carrier phase and V switch, so taps may lie on any line.
/// Weights that sum to one keep saturation.
///
///     using DelayLineChroma = Coherent<ThreeTapMean<1>>;
template <class TapList, Turn Path = Turn::for_both, class Band = QuadraturePass<2, 50>>
using Coherent = TurnedComb<TapList, Path, Band>;

} // namespace chromacomb
