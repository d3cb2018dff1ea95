#pragma once

#include <chromacomb/separate/detail_comb.hpp>
#include <chromacomb/separate/dot_indicators.hpp>

namespace chromacomb {

/// Wraps any separator, and takes the chroma band out of its luma wherever `Indicator` finds dots. Each finding
/// is stretched by `Stretch` samples, so that it covers the ends of a row of dots.
///
///     Decoder<Pal, DotRemover<BandLimited<ThreeTapComb<2>>>> decoder;
template <class Inner, class Indicator = MsbIndicator<>, int Stretch = 16, class Band = DotBandPass>
class DotRemover {
public:
    static_assert(Stretch >= 0 && Stretch <= 126, "the stretch must be from 0 to 126 samples");
    static constexpr int reach = Inner::reach;

    explicit DotRemover(const SeparatorSetup& setup)
        : inner_(make_policy<Inner>(setup)), indicator_(make_policy<Indicator>(setup)),
          dots_(static_cast<std::size_t>(setup.width)), control_(static_cast<std::size_t>(setup.width)) {}

    template <SampleType T>
    requires Separator<Inner, T>
    void split(const LineWindow<T>& in, std::span<T> luma, std::span<T> chroma) {
        separate<T>(inner_, in, luma, chroma);
        const auto luma_band = in.scratch();
        band_(static_cast<const T*>(luma.data()), luma_band.span());
        indicator_.template mark<T>(luma_band.span(), chroma.data(), dots_);
        kernel::stretch<Stretch>(dots_, control_);
        kernel::subtract_where<T>(control_, luma_band.data(), luma);
    }

    /// Where the last line lost its chroma band.
    [[nodiscard]] const kernel::BitLine& control() const { return control_; }

private:
    Inner inner_;
    Indicator indicator_;
    Band band_;
    kernel::BitLine dots_;
    kernel::BitLine control_;
};

/// The whole hanging-dot system for NTSC: a one-line comb with vertical detail restored, and the dot remover.
using HangingDotComb = DotRemover<DetailComb<1>>;

} // namespace chromacomb
