#pragma once

#include <chromacomb/kernel/blend.hpp>
#include <chromacomb/separate/band_pass.hpp>

namespace chromacomb {

/// About 1.4 MHz to each side in NTSC: wide, because the comb does most of the separating.
using LineCombBand = BandPass<3, 38>;

/// A three-line comb that leans on whichever neighbour is more like the centre line, so that horizontal
/// colour edges leave no hanging dots. `Delay` is the line delay that inverts chroma: 1 in NTSC, 2 in PAL.
///
///     Decoder<Ntsc, AdaptiveLineComb<1>> decoder;
template <int Delay, class Band = LineCombBand>
class AdaptiveLineComb {
public:
    static constexpr int reach = Delay;

    explicit AdaptiveLineComb(const SeparatorSetup& setup)
        : bands_(reach, 0, setup.width), mismatches_(reach, 0, setup.width) {}

    void filter(const LineWindow<float>& in, std::span<float> chroma) {
        const LinePlace centre = in.place(0);
        const kernel::BandedLine here = banded(in, centre);
        kernel::blend_line_combs(here.band, neighbour(in, centre, here, -Delay), neighbour(in, centre, here, Delay),
                                 mismatch_floor, chroma);
    }

private:
    /// The square of about 2% of white: below that, a mismatch is as likely to be noise.
    static constexpr float mismatch_floor = 5e-4F;

    kernel::BandedLine banded(const LineWindow<float>& in, const LinePlace& place) {
        const float* whole = in.line(place);
        return {whole, bands_.get(place, [&](std::span<float> out) { band_(whole, out); })};
    }

    kernel::Neighbour neighbour(const LineWindow<float>& in, const LinePlace& centre, kernel::BandedLine here,
                                int delay) {
        const LinePlace place = in.place(delay);
        const kernel::BandedLine there = banded(in, place);
        // Both lines of a pair use its mismatch, so it is kept under the upper one.
        const LinePlace& upper = place.line < centre.line ? place : centre;
        return {there.band,
                mismatches_.get(upper, [&](std::span<float> out) { kernel::line_mismatch(here, there, out); })};
    }

    Band band_;
    LineCache<float> bands_;
    LineCache<float> mismatches_;
};

} // namespace chromacomb
