#pragma once

#include <chromacomb/separate/separator.hpp>

namespace chromacomb {

/// A separator with one chroma filter to take out of luma, and another to demodulate.
///
///     NonComplementary<BandPass<6, 20>, BandLimited<ThreeTapComb<2>>> // a notch for luma, a comb for chroma
template <class ForLuma, class ForChroma>
class NonComplementary {
public:
    static constexpr int reach = std::max<int>(ForLuma::reach, ForChroma::reach);

    explicit NonComplementary(const SeparatorSetup& setup)
        : for_luma_(make_policy<ForLuma>(setup)), for_chroma_(make_policy<ForChroma>(setup)) {}

    /// How far down the field it reads, if either part states that.
    [[nodiscard]] int
    lines_ahead() const requires detail::StatesLinesAhead<ForLuma> || detail::StatesLinesAhead<ForChroma> {
        return detail::most_lines_ahead(for_luma_, for_chroma_);
    }

    template <SampleType T>
    requires ChromaFilter<ForLuma, T> && ChromaFilter<ForChroma, T>
    void split(const LineWindow<T>& in, std::span<T> luma, std::span<T> chroma) {
        separate<T>(for_luma_, in, luma, chroma);
        for_chroma_.filter(in, chroma);
    }

private:
    ForLuma for_luma_;
    ForChroma for_chroma_;
};

} // namespace chromacomb
