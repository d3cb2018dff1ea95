#pragma once

#include <chromacomb/separate/parts/turned_taps.hpp>

namespace chromacomb {

/// The band that a comb takes out of luma. Its quadrature half corrects only small errors, so it can be short.
using LockedBand = QuadraturePass<4, 30, 2>;

/// A band so wide that the demodulator alone sets the bandwidth of colour.
using CoherentBand = QuadraturePass<2, 50>;

/// A comb that turns the carrier of each tap, and keeps to the chroma band. Use `BurstLocked` or `Coherent`.
template <class TapList, Turn Kind, class Band>
class TurnedComb {
public:
    static constexpr int reach = TapList::reach;

    explicit TurnedComb(const SeparatorSetup& setup) : taps_(setup) {}

    template <SampleType T>
    void filter(const LineWindow<T>& in, std::span<T> chroma) {
        const auto in_phase = in.scratch();
        const auto quadrature = in.scratch();
        taps_.sum(in, [i = in_phase.data(), q = quadrature.data()](auto at, auto all, auto /*even*/) {
            all.store(at, i, q);
        });
        band_.template join<T>(in_phase.data(), quadrature.data(), chroma);
    }

private:
    TurnedTaps<TapList, Kind> taps_;
    Band band_;
};

/// `BandLimited<TapList>` for real captures, whose fields can be many degrees from their nominal phase.
/// Flat colour cancels fully whatever the error.
///
///     Decoder<Pal, BurstLocked<ThreeTapComb<312>>> decoder;
template <class TapList, class Band = LockedBand>
using BurstLocked = TurnedComb<TapList, Turn::to_nominal, Band>;

/// Weighs the colour of each tap, whatever its carrier phase and V switch, so taps may lie on any line.
/// Weights that sum to one keep saturation.
///
///     using DelayLineChroma = Coherent<ThreeTapMean<1>>;
template <class TapList, Turn Path = Turn::for_both, class Band = CoherentBand>
using Coherent = TurnedComb<TapList, Path, Band>;

} // namespace chromacomb
