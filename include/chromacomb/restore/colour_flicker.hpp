#pragma once

#include <chromacomb/decode/around.hpp>
#include <chromacomb/restore/detail/colour_view.hpp>
#include <chromacomb/signal/quantile.hpp>

namespace chromacomb::restore {

namespace detail {

/// The one nearer zero, or zero if their signs differ.
inline float lesser_if_alike(float a, float b) {
    return a * b > 0 ? std::copysign(std::min(std::abs(a), std::abs(b)), a) : 0;
}
inline LogGain lesser_if_alike(LogGain a, LogGain b) {
    return {lesser_if_alike(a.real(), b.real()), lesser_if_alike(a.imag(), b.imag())};
}

/// Compares a field's colour with that of two fields to each side, where luma shows the same picture.
class FlickerMeter {
public:
    FlickerMeter(const VideoFormat& format, const Around<ColourSketch>& sketches)
        : has_v_switch_(format.spec().has_v_switch), sketches_(sketches),
          sample_(spread_over(sketches.own().lines(), sampled_lines)) {
        for (const int offset : {-2, 2, -1, 1}) {
            const ColourSketch* other = sketches[offset];
            const bool has_two_rows = other != nullptr && other->parity() != sketches.own().parity();
            for (int side = -1; other != nullptr && side <= (has_two_rows ? 1 : -1); side += 2) {
                survey({sketches.own(), other, side, format.levels}, offset, has_two_rows ? 0.5F : 1);
            }
        }
        // A line this far away has an error of its own, and often the same colours.
        for (const int lines : {-8, -4, 4, 8}) {
            views_.push_back({{sketches.own(), &sketches.own(), 2 * lines, format.levels}, 0, 0.5F, {}, 0});
        }
    }

    /// What the whole field lacks, as one head's does. Strength only ever rises, since a head can only lose it. Hue
    /// meets the other head's halfway. A fade lies between its neighbours, and so gives nothing.
    [[nodiscard]] LogGain whole_field_error() const {
        LogGain error = lesser_if_alike(against(-1).value_or(0), against(1).value_or(0));
        for (const int side : {-1, 1}) {
            // At a cut or an end, a flicker comes back in the next field but one, and a fade goes on.
            if (against(side) && !against(-side) && (against(2 * side) || is_one_frame())) {
                const LogGain step = against(side).value_or(0);
                error = lesser_if_alike(step, step - against(2 * side).value_or(0));
            }
        }
        const LogGain own_alone =
            lesser_if_alike(error, lesser_if_alike(against(-2).value_or(0), against(2).value_or(0)));
        // PAL's delay line cancels a steady error of phase.
        return {std::min(error.real(), 0.0F), has_v_switch_ ? 0 : (error + own_alone).imag() / 2};
    }

    /// Whether chance could not have given such an error of the whole field.
    [[nodiscard]] bool is_clear(LogGain error) const { return std::abs(error) > std::max(faintest, doubt_); }

    /// The variance of the lines' own errors, or 0. Those are the same in a line's left and right halves, and against
    /// the fields before and after, as noise and motion are not.
    [[nodiscard]] float band_variance() const {
        const std::vector<Witness> witnesses = choose_witnesses();
        std::vector<float> shared;
        std::vector<float> unshared;
        for (const int line : sample_) {
            const std::optional<ColourRatio> left = deviation(line, 0, witnesses);
            const std::optional<ColourRatio> right = deviation(line, 1, witnesses);
            if (left && right) {
                shared.push_back((left->gain * std::conj(right->gain)).real());
                unshared.push_back(std::max(std::norm(left->gain - right->gain), left->at_worst + right->at_worst) / 2);
            }
        }
        if (shared.size() < 2 * least_lines) {
            return 0;
        }
        // Bands must cover over 30% of the lines. A squared error's 70th percentile is 1.2 times its mean.
        const float evidence = quantile(shared, 0.7);
        float fields_in_it = 1;
        for (const Witness& witness : witnesses) {
            fields_in_it += witness.weight * witness.weight;
        }
        const float variance = evidence / (1.2F * fields_in_it);
        return evidence > median_of(unshared) && variance > faintest * faintest ? variance : 0;
    }

    /// The likeliest error of one line, when every field's lines have errors of that `variance`.
    [[nodiscard]] LogGain line_error(int line, float variance) const {
        LogGain sum;
        float weights = 1 / variance;
        for (const Surveyed& each : views_) {
            const std::optional<ColourRatio> ratio = each.view.ratio(line, each.view.sums(line));
            if (ratio && std::norm(ratio->gain - each.usual) < widest_band * variance) {
                const float weight = each.share / (variance + ratio->variance);
                sum += weight * (ratio->gain - each.usual);
                weights += weight;
            }
        }
        return sum / weights;
    }

private:
    static constexpr int sampled_lines = 48;
    static constexpr std::size_t least_lines = 6;
    static constexpr float least_alike = 0.3F; ///< The share of a line whose luma must match.
    static constexpr float faintest = 0.007F;  ///< In nepers or radians: half an 8-bit code of a strong colour.
    static constexpr float widest_band = 12; ///< In variances, which one pair of lines in 400 exceeds. More is picture.

    /// A view that shows the same picture.
    struct Surveyed {
        ColourView view;
        int offset;
        float share;       ///< Of one field's weight.
        LogGain usual;     ///< The median ratio.
        float brightening; ///< Likewise.
    };

    struct Witness {
        int offset;
        float weight;
    };

    void survey(const ColourView& view, int offset, float share) {
        std::array<std::vector<float>, 4> found;
        auto& [strengths, hues, brightenings, variances] = found;
        std::size_t coloured = 0;
        for (const int line : sample_) {
            const kernel::CellSums sums = view.sums(line);
            coloured += view.is_coloured(std::max(sums.own_power, sums.other_power)) ? 1 : 0;
            if (const std::optional<ColourRatio> ratio = view.ratio(line, sums);
                ratio && sums.weight > least_alike * static_cast<float>(sketches_.own().stride())) {
                strengths.push_back(ratio->gain.real());
                hues.push_back(ratio->gain.imag());
                variances.push_back(ratio->at_worst);
                brightenings.push_back(view.brightening(sums));
            }
        }
        if (strengths.size() < std::max(least_lines, coloured / 3)) {
            return;
        }
        views_.push_back({view, offset, share, {median_of(strengths), median_of(hues)}, median_of(brightenings)});
        if (std::abs(offset) == 1) {
            // About three standard errors of the median.
            const float spread = quantile(strengths, 0.75) - quantile(strengths, 0.25);
            doubt_ = std::max(doubt_, 2.5F * spread / std::sqrt(static_cast<float>(strengths.size())));
            if (sketches_.own().is_composite()) {
                // A grating errs alike on every line.
                doubt_ = std::max(doubt_, std::sqrt(median_of(variances)) / 2);
            }
        }
    }

    /// The whole field's colour over another's, less any change of strength that luma shares, as under a lamp.
    [[nodiscard]] std::optional<LogGain> against(int offset) const {
        LogGain sum;
        float shares = 0;
        for (const Surveyed& each : views_) {
            if (each.offset == offset) {
                sum += each.share * (each.usual - lesser_if_alike(each.usual.real(), each.brightening));
                shares += each.share;
            }
        }
        return shares > 0 ? std::optional(sum / shares) : std::nullopt;
    }

    [[nodiscard]] bool is_one_frame() const { return sketches_[2] == nullptr && sketches_[-2] == nullptr; }

    /// Two fields, with weights that cancel a steady change. Those that show the same rows are the best.
    [[nodiscard]] std::vector<Witness> choose_witnesses() const {
        for (const auto& [first, second] : {std::pair{-2, 2}, {-1, 1}, {1, 2}, {-1, -2}}) {
            if (against(first) && against(second)) {
                const float weight = static_cast<float>(second) / static_cast<float>(second - first);
                return {{first, weight}, {second, 1 - weight}};
            }
        }
        return is_one_frame() ? std::vector<Witness>{{against(1) ? 1 : -1, 1}} : std::vector<Witness>();
    }

    /// Of half of a line, from what the witnesses show there.
    [[nodiscard]] std::optional<ColourRatio> deviation(int line, int half, std::span<const Witness> witnesses) const {
        ColourRatio sum{};
        for (const auto& [offset, weight] : witnesses) {
            for (const Surveyed& each : views_) {
                if (each.offset != offset) {
                    continue;
                }
                const std::optional<ColourRatio> ratio = each.view.ratio(line, each.view.sums(line, {half, half + 1}));
                if (!ratio) {
                    return std::nullopt;
                }
                sum.gain += weight * each.share * (ratio->gain - each.usual);
                sum.at_worst += std::abs(weight) * each.share * ratio->at_worst;
            }
        }
        return sum;
    }

    bool has_v_switch_;
    Around<ColourSketch> sketches_;
    std::vector<int> sample_;
    std::vector<Surveyed> views_;
    float doubt_ = 0; ///< The largest error of a whole field that chance would give.
};

} // namespace detail

/// The gain on the carrier that evens out each of a field's `lines()` with the fields around it, in strength and in
/// hue. It is empty if the colour is steady, or changes only as the picture does.
inline std::vector<std::complex<float>> measure_colour_flicker(const VideoFormat& format,
                                                               const Around<ColourSketch>& sketches) {
    const detail::FlickerMeter meter(format, sketches);
    const detail::LogGain whole = meter.whole_field_error();
    const float variance = meter.band_variance();
    std::vector<std::complex<float>> gains;
    if (variance > 0 || meter.is_clear(whole)) {
        const Interval lines = sketches.own().lines();
        for (int line = lines.begin; line < lines.end; ++line) {
            gains.push_back(std::exp(-whole - (variance > 0 ? meter.line_error(line, variance) : 0)));
        }
    }
    return gains;
}

} // namespace chromacomb::restore
