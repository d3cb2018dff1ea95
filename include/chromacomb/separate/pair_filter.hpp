#pragma once

#include <chromacomb/kernel/fir.hpp>
#include <chromacomb/separate/parts/spur_meter.hpp>
#include <chromacomb/separate/separator.hpp>

#include <optional>

namespace chromacomb {

/// The separator for a Y/C pair, whose chroma holds no luma to comb out. It takes out only what a `SpurMeter` finds in
/// each field: a tape's spurs above the carrier, which would show as herringbone, and crosstalk between its tracks. It
/// assumes no bandwidth, and passes a clean pair's chroma unchanged.
///
///     Decoder<Pal, PairFilter> decoder;
class PairFilter {
public:
    static constexpr int reach = 2;

    explicit PairFilter(const SeparatorSetup& setup) : meter_(setup.format) {}

    void filter(const LineWindow<float>& in, std::span<float> chroma) {
        tune(in.fields().current());
        const auto combed = in.scratch();
        const float* line = in.line(0);
        if (crosstalk_ > 0) {
            comb(in, combed.span());
            line = combed.data();
        }
        if (has_spurs_) {
            kernel::symmetric_fir<1, float>(line, taps_, chroma);
        } else {
            std::copy_n(line, chroma.size(), chroma.data());
        }
    }

private:
    static constexpr std::size_t stretch = ChromaSpurs::stretch;

    /// Crosstalk disturbs the bursts too, so the other lines are turned to this one's measured carrier.
    void comb(const LineWindow<float>& in, std::span<float> out) const {
        const LineCarrier own = in.carrier();
        std::array<kernel::Term<float>, 7> terms{{{in.line(0), 1 - crosstalk_ / 2}}};
        for (std::size_t k = 1; const int side : {-1, 1}) {
            const int delay = side * in.spec().antiphase_line_delay();
            const LineCarrier other = in.carrier(delay);
            const LineCarrier turn = own.turned({other.cos, -other.sin});
            terms[k++] = {in.line(delay), turn.cos * crosstalk_ / 4};
            terms[k++] = {in.line(delay) + 1, turn.sin * crosstalk_ / 8};
            terms[k++] = {in.line(delay) - 1, -turn.sin * crosstalk_ / 8};
        }
        kernel::weighted_sum<float>(terms, out);
    }

    void tune(const MeasuredField& field) {
        if (index_ == field.index) {
            return;
        }
        index_ = field.index;
        const ChromaSpurs spurs = field.chroma.empty() ? ChromaSpurs() : meter_.measure(field.chroma);
        crosstalk_ = spurs.crosstalk;
        has_spurs_ = spurs.above_carrier != ChromaSpurs().above_carrier;
        // The inverse transform of the gains under a Hann window, which leaves the carrier's gain at exactly one.
        for (std::size_t x = 0; has_spurs_ && x < taps_.size(); ++x) {
            const double turn = radians(360) * static_cast<double>(x) / stretch;
            double cut = 0;
            for (std::size_t bin = stretch / 4; const float share : spurs.above_carrier) {
                cut += share * std::cos(turn * static_cast<double>(bin++));
            }
            taps_[x] = static_cast<float>((x == 0 ? 1 : 0) - cut * (1 + std::cos(turn)) / stretch);
        }
    }

    SpurMeter meter_;
    std::optional<std::int64_t> index_; ///< Of the field that it is tuned for.
    float crosstalk_ = 0;
    bool has_spurs_ = false;
    std::array<float, stretch / 2> taps_{};
};

/// Runs `Comb` on composite video, and `ForPairs` on a Y/C pair.
///
///     Decoder<Pal, UnlessPair<BandLimited<ThreeTapComb<2>>>> decoder;
template <ChromaFilter Comb, ChromaFilter ForPairs = PairFilter>
class UnlessPair {
public:
    static constexpr int reach = std::max<int>(Comb::reach, ForPairs::reach);

    explicit UnlessPair(const SeparatorSetup& setup)
        : comb_(make_policy<Comb>(setup)), for_pairs_(make_policy<ForPairs>(setup)) {}

    void filter(const LineWindow<float>& in, std::span<float> chroma) {
        if (in.fields().current().chroma.empty()) {
            comb_.filter(in, chroma);
        } else {
            for_pairs_.filter(in, chroma);
        }
    }

private:
    Comb comb_;
    ForPairs for_pairs_;
};

} // namespace chromacomb
