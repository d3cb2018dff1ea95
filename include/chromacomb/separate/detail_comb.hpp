#pragma once

#include <chromacomb/separate/band_pass.hpp>
#include <chromacomb/separate/parts/low_pass.hpp>
#include <chromacomb/stream/comb_algebra.hpp>

namespace chromacomb {

/// A band-pass so short that its response to a step cannot fill a dot indicator's run of seven.
using DotBandPass = BandPass<3, 30>;

/// A comb with one memory of `LineCount` lines: 1 in NTSC, 2 in PAL. The lines' mean is luma, and the band of
/// their difference is chroma. The difference's low band goes back into luma, which restores vertical detail.
///
/// The classic circuit halves the output of that adder, as of every other, to keep its word length. That halves the
/// mean and the detail alike, so it is left out here: detail has a gain of one, and white stays at `unit<T>`.
///
///     Decoder<Ntsc, DetailComb<1>> decoder;
template <int LineCount, class Band = DotBandPass, class Detail = LumaLowPass>
class DetailComb {
public:
    static constexpr int reach = LineCount;

    template <SampleType T>
    void split(const LineWindow<T>& in, std::span<T> luma, std::span<T> chroma) const {
        const auto scratch = in.scratch();
        TwoTapComb<-LineCount>::filter(in, scratch.span());

        const T* difference = scratch.data();
        const auto lines = Mean::sources(in);
        const auto band = kernel::broadcast<T>(band_.template weights<T>());
        const auto low = kernel::broadcast<T>(detail_.template weights<T>());
        kernel::for_each_whole_pack<T>(luma.size(), [=](auto at) {
            const auto colour = kernel::unweight<T>(kernel::sum_around<2>(at, difference, band));
            const auto vertical_detail = kernel::unweight<T>(kernel::sum_around<1>(at, difference, low));
            at.store(luma.data(), Mean::sum(at, lines) + vertical_detail);
            at.store(chroma.data(), colour);
        });
    }

private:
    using Mean = TwoTapMean<-LineCount>;

    Band band_;
    Detail detail_;
};

} // namespace chromacomb
