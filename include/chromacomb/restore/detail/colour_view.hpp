#pragma once

#include <chromacomb/restore/colour_sketch.hpp>

#include <optional>

namespace chromacomb::restore::detail {

/// The logarithm of a complex gain on the carrier: strength in nepers, and hue in radians.
using LogGain = std::complex<float>;

/// One line's colour over another's.
struct ColourRatio {
    LogGain gain;
    float variance; ///< Of `gain`, from what it leaves unexplained.
    float at_worst; ///< The same, if all of that is one luma grating, as in composite it may be.
};

/// Sets each line of a field beside one of another field, or of the same.
class ColourView {
public:
    /// `other` may be null. Its row is `rows_down` from the own, or the next nearer if it has no such row.
    ColourView(const ColourSketch& own, const ColourSketch* other, int rows_down, const Levels& levels)
        : own_(&own), other_(other), white_(static_cast<float>(levels.range()) / 2) {
        if (other != nullptr) {
            offset_ = (own.parity() - other->parity() + rows_down) / 2;
        }
    }

    [[nodiscard]] const ColourSketch* other() const { return other_; }
    [[nodiscard]] int line_beside(int line) const { return line + offset_; }

    [[nodiscard]] bool shows_colour_on(int line) const {
        return other_ != nullptr && other_->has_colour_on(line_beside(line));
    }

    /// Over one of a line's two `halves`, or both. They are zero if the other field shows no colour there.
    [[nodiscard]] kernel::CellSums sums(int line, Interval halves = {0, 2}) const {
        if (!shows_colour_on(line)) {
            return {};
        }
        const std::size_t half = own_->stride() / 2;
        const std::size_t first = half * static_cast<std::size_t>(halves.begin);
        return kernel::compare_cells(own_->cells(line, first), other_->cells(line_beside(line), first),
                                     luma_tolerance * white_, half * static_cast<std::size_t>(halves.size()));
    }

    /// Whether cells with this sum of squares hold enough colour to measure.
    [[nodiscard]] bool is_coloured(float power) const { return power > least_power * white_ * white_; }

    /// Nothing unless both lines hold colour, and much the same pattern of it.
    [[nodiscard]] std::optional<ColourRatio> ratio(int line, const kernel::CellSums& sums) const {
        if (!own_->has_colour_on(line) || !is_coloured(sums.own_power) || !is_coloured(sums.other_power)) {
            return std::nullopt;
        }
        const float explained = std::norm(std::complex<float>(sums.cross)) / sums.own_power / sums.other_power;
        // Luma near the carrier turns by a right angle or two between fields, and a tape's hue by far less.
        if (explained < least_explained || std::abs(sums.cross.imag()) > sums.cross.real()) {
            return std::nullopt;
        }
        // A ratio of powers, unlike a regression, is not lowered by what the lines do not share.
        const float strength =
            std::log(std::sqrt(sums.own_power / sums.other_power) * own_->colour_gain() / other_->colour_gain());
        const float unexplained = std::max(1 / explained - 1, 0.0F);
        const float variance = unexplained / independent_parts;
        return ColourRatio{{strength, std::arg(std::complex<float>(sums.cross)) * own_->carrier_on(line).v_sign},
                           variance,
                           own_->is_composite() ? unexplained : variance};
    }

    /// By how many nepers the own line is the brighter.
    [[nodiscard]] float brightening(const kernel::CellSums& sums) const {
        const float dark = luma_tolerance * white_ * sums.weight + 1;
        return std::log(std::max(sums.own_luma, dark) / std::max(sums.other_luma, dark));
    }

private:
    static constexpr float luma_tolerance = 0.05F;             ///< Of white. More is taken for a change of picture.
    static constexpr float least_power = 16 * 0.015F * 0.015F; ///< 16 cells at 1.5% of white.
    static constexpr float least_explained = 0.6F;
    static constexpr float independent_parts = 8; ///< Of a line, as far as motion and noise go.

    const ColourSketch* own_;
    const ColourSketch* other_;
    float white_; ///< In a cell.
    int offset_ = 0;
};

/// Up to `count` of some lines, evenly spread.
inline std::vector<int> spread_over(Interval lines, int count) {
    std::vector<int> sample(static_cast<std::size_t>(std::min(count, lines.size())));
    for (int k = 0; int& line : sample) {
        line = lines.begin + lines.size() * (2 * k++ + 1) / (2 * static_cast<int>(sample.size()));
    }
    return sample;
}

} // namespace chromacomb::restore::detail
