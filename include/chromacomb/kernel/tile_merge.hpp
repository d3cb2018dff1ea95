#pragma once

#include <chromacomb/kernel/tile_align.hpp>
#include <chromacomb/signal/compiler.hpp>

#include <complex>

namespace chromacomb::kernel::tile {

/// How readily `Merger` takes power for picture. Each power here is a ratio to what noise alone would give.
struct MergeRules {
    std::size_t merged_columns; ///< Higher frequencies hold too little to repay the work of merging.
    bool aligns;                ///< Whether matches are moved by fractions of a sample.

    /// A match's weight in a bin is `1 / (1 + bin_slope × e² + tile_slope × t²)`. There `e` is how far the difference
    /// around the bin exceeds `bin_allowance`, and `t` how far that of the whole tile exceeds `tile_allowance`.
    float bin_allowance;
    float bin_slope;      ///< How quickly a bin's weight falls as it differs.
    float tile_allowance; ///< How far a whole tile may differ unnoticed.
    float tile_slope;     ///< How quickly its weight then falls.

    /// The picture's power in a merged bin is `own × bin + around × its neighbours + whole × the tile - offset`.
    float own;
    float around; ///< The weight of the bins around each.
    float whole;  ///< The weight of the whole tile.
    float offset; ///< Taken from their sum.
    /// It is never under this, which leaves some grain and texture on skin.
    float least;

    std::size_t filtered_columns = columns; ///< Those after these hold no noise, and are left as they are.
};

namespace detail {

/// `1 / x` to four digits or better. Only on AVX-512 is division slow enough to avoid.
inline FloatPack rough_reciprocal(FloatPack x) {
#if defined(CHROMACOMB_SCALAR) || !XSIMD_WITH_AVX512F
    return FloatPack(1.0F) / x;
#else
    return _mm512_maskz_rcp14_ps(0xFFFF, x);
#endif
}

} // namespace detail

/// Averages tiles with their matches in other frames, bin by bin and as far as they agree, and then turns down
/// the bins that hold little but noise.
class Merger {
public:
    Merger() {
        const auto line = [](std::size_t k) {
            return std::complex(detail::window_bins[k][0], detail::window_bins[k][1]);
        };
        for (std::size_t k = 0; k < bins; ++k) {
            flat_[k] = line(k / size) * line(k % size) / flat_gain;
        }
    }

    /// Begins a merge from the picture's own tiles, which are a `Source` or a `Descent`.
    template <class Tiles = Source>
    CHROMACOMB_NOINLINE CHROMACOMB_FLATTEN void start(const Tiles& own, const MergeRules& rules) {
        if (rules.filtered_columns < rules_.filtered_columns) {
            change_.fill({});
        }
        rules_ = rules;
        forward(own, FloatPack(0.0F), own_, rules.filtered_columns);
        // The window would spread a tile's mean over every bin.
        const FloatPack level = own_[0].re;
        for (std::size_t k = 0; k < rules.filtered_columns * size; ++k) {
            own_[k] = own_[k] - flat(k, level);
            change_[k] = {};
            weights_.set(k, FloatPack(1.0F));
        }
        mean_ = level / FloatPack(flat_gain);
    }

    /// `per_noise` is one over the power that noise alone gives to the difference from `match`.
    template <class Tiles = Source>
    CHROMACOMB_NOINLINE CHROMACOMB_FLATTEN void add(const Tiles& match, const Map& per_noise) {
        const std::size_t count = rules_.merged_columns;
        forward(match, mean_, other_, count);
        if (rules_.aligns) {
            align(own_, per_noise, other_, count);
        }
        FloatPack total(0.0F);
        const FloatPack cap(most_difference);
        for (std::size_t k = 0; k < count * size; ++k) {
            const ComplexPack difference = other_[k] - own_[k];
            const FloatPack ratio = difference.power() * FloatPack(per_noise[k]);
            other_[k] = difference;
            ratios_.set(k, ratio);
            total += min(ratio, cap);
        }

        const auto penalty = [](FloatPack sum, float terms, float allowance, float slope, FloatPack base) {
            const FloatPack excess = max(sum - FloatPack(allowance * terms), FloatPack(0.0F));
            return fma(excess * excess, FloatPack(slope / (terms * terms)), base);
        };
        const FloatPack base =
            penalty(total, static_cast<float>(count * size), rules_.tile_allowance, rules_.tile_slope, FloatPack(1.0F));
        for_each_neighbourhood(ratios_, count, [&, rules = rules_](std::size_t k, FloatPack sum) {
            const FloatPack weight =
                detail::rough_reciprocal(penalty(sum, neighbourhood, rules.bin_allowance, rules.bin_slope, base));
            change_[k] = change_[k] + other_[k] * weight;
            weights_.set(k, weights_[k] + weight);
        });
    }

    /// Gives what must be added to the tiles. A bin's noise is `fresh` over the frames merged, plus `lasting`.
    CHROMACOMB_NOINLINE CHROMACOMB_FLATTEN void finish(const Map& fresh, const Map& lasting, Samples& correction) {
        const FloatPack one(1.0F);
        const FloatPack level = change_[0].re / weights_[0];
        Spectrum& merged = own_;
        Powers& own_ratios = weights_;
        const std::size_t count = rules_.filtered_columns;
        // The columns that are left out count as noise alone.
        FloatPack total(static_cast<float>(bins - count * size));
        const FloatPack cap(most_detail);
        for (std::size_t k = 0; k < count * size; ++k) {
            const FloatPack share = detail::rough_reciprocal(weights_[k]);
            const ComplexPack change = change_[k] * share;
            const ComplexPack bin = own_[k] + change - flat(k, level);
            const FloatPack ratio =
                bin.power() * detail::rough_reciprocal(fma(share, FloatPack(fresh[k]), FloatPack(lasting[k])));
            change_[k] = change;
            merged[k] = bin;
            own_ratios.set(k, ratio);
            ratios_.set(k, min(ratio, cap));
            total += min(ratio, cap);
        }

        const FloatPack base = total * FloatPack(rules_.whole / bins) - FloatPack(rules_.offset);
        for_each_neighbourhood(ratios_, count, [&, rules = rules_](std::size_t k, FloatPack sum) {
            const FloatPack picture =
                max(fma(own_ratios[k], FloatPack(rules.own), fma(sum, FloatPack(rules.around / neighbourhood), base)),
                    FloatPack(rules.least));
            // A Wiener filter, but for the square, which spares clear detail sooner.
            change_[k] = change_[k] - merged[k] * detail::rough_reciprocal(
                                                      fma(picture, fma(picture, FloatPack(square_weight), one), one));
        });
        inverse(change_, correction, count);
    }

private:
    /// One strong bin counts for no more than this in the sums around it.
    static constexpr float most_difference = 6;
    static constexpr float most_detail = 14;

    static constexpr float neighbourhood = 9; ///< The bins that `for_each_neighbourhood` adds up.
    static constexpr float square_weight =
        0.25F; ///< The square of the picture's power takes over at 4 times the noise.

    /// Bin `k` of a flat tile that has `level` in bin 0.
    [[nodiscard]] ComplexPack flat(std::size_t k, FloatPack level) const {
        return {level * FloatPack(flat_[k].real()), level * FloatPack(flat_[k].imag())};
    }

    Spectrum own_;
    Spectrum change_;
    Spectrum other_;
    Powers weights_{};
    Powers ratios_{};
    FloatPack mean_ = FloatPack(0.0F);
    std::array<std::complex<float>, bins> flat_{};
    MergeRules rules_{};
};

} // namespace chromacomb::kernel::tile
