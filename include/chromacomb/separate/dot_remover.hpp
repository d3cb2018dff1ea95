#pragma once

#include <chromacomb/separate/detail_comb.hpp>
#include <chromacomb/separate/no_chroma.hpp>
#include <chromacomb/separate/parts/dot_indicators.hpp>

namespace chromacomb {

/// Wraps any separator, and takes the chroma band out of its luma wherever `Indicator` finds dots. Each finding
/// is stretched by `Stretch` samples, so that it covers the ends of a row of dots.
///
/// Between complementary colours a comb's own chroma cancels, and the dots go unseen. A `Witness` is a second
/// chroma filter, on other lines, against which the indicator also tests luma.
///
///     Decoder<Pal, DotRemover<BandLimited<ThreeTapComb<2>>>> decoder;
template <class Inner, class Indicator = MsbIndicator<>, int Stretch = 16, class Witness = NoChroma,
          class Band = DotBandPass>
class DotRemover {
public:
    static_assert(Stretch >= 0 && Stretch <= 126, "the stretch must be from 0 to 126 samples");
    static constexpr int reach = std::max<int>(Inner::reach, Witness::reach);

    /// Builds the separator, the witness and the indicator.
    explicit DotRemover(const SeparatorSetup& setup)
        : inner_(make_policy<Inner>(setup)), witness_(make_policy<Witness>(setup)),
          indicator_(make_policy<Indicator>(setup)), dots_(static_cast<std::size_t>(setup.width)), witnessed_(dots_),
          control_(dots_) {}

    /// How far down the field it reads, if either part states that.
    [[nodiscard]] int
    lines_ahead() const requires detail::StatesLinesAhead<Inner> || detail::StatesLinesAhead<Witness> {
        return detail::most_lines_ahead(inner_, witness_);
    }

    template <SampleType T>
    requires Separator<Inner, T>
    void split(const LineWindow<T>& in, std::span<T> luma, std::span<T> chroma) {
        separate<T>(inner_, in, luma, chroma);
        const auto luma_band = in.scratch();
        band_(static_cast<const T*>(luma.data()), luma_band.span());
        indicator_.template mark<T>(luma_band.span(), chroma.data(), dots_);
        if constexpr (!std::same_as<Witness, NoChroma>) {
            const auto nearby_chroma = in.scratch();
            witness_.filter(in, nearby_chroma.span());
            indicator_.template mark<T>(luma_band.span(), nearby_chroma.data(), witnessed_);
            dots_ |= witnessed_;
        }
        kernel::stretch<Stretch>(dots_, control_);
        kernel::subtract_where<T>(control_, luma_band.data(), luma);
    }

private:
    Inner inner_;
    Witness witness_;
    Indicator indicator_;
    Band band_;
    kernel::BitLine dots_;
    kernel::BitLine witnessed_;
    kernel::BitLine control_;
};

/// The whole hanging-dot system for NTSC: a one-line comb with vertical detail restored, and the dot remover.
using HangingDotComb = DotRemover<DetailComb<1>>;

/// A witness for `DotRemover`: the chroma of the lines `LineCount` and twice that above.
template <int LineCount>
using ChromaAbove =
    BandLimited<Comb<Tap<Lines<-LineCount>, Ratio<1, 2>>, Tap<Lines<-2 * LineCount>, Ratio<-1, 2>>>, DotBandPass>;

/// `HangingDotComb` with a second line memory, so that it also clears the dots between complementary colours.
using WitnessedDotComb = DotRemover<DetailComb<1>, MsbIndicator<>, 16, ChromaAbove<1>>;

} // namespace chromacomb
