#pragma once

#include <chromacomb/kernel/gather.hpp>
#include <chromacomb/kernel/tone.hpp>
#include <chromacomb/signal/measured_field.hpp>

namespace chromacomb {

/// What the chroma plane of a Y/C pair holds besides colour.
struct ChromaSpurs {
    /// The samples in one transform. The carrier is in bin `stretch / 4`.
    static constexpr std::size_t stretch = 64;

    /// The share of the power in each bin above the carrier's that is a spur, from 0 to 1.
    std::array<float, stretch / 4> above_carrier{};
    /// From 0 to 1: how surely a neighbouring track's colour is left in, which alternates down the field.
    float crosstalk = 0;
};

/// Finds spurs by two rules that colour keeps, whatever its bandwidth. It has about the same power to each side of its
/// carrier, whereas a deck's colour-under leaves luma and its own mirror image only above it. And it has no more power
/// in its finest vertical detail than in the octave below.
class SpurMeter {
public:
    explicit SpurMeter(const VideoFormat& format)
        : format_(detail::validated(format)), transform_(stretch), own_(stretch), change_(stretch) {
        for (std::size_t x = 0; x < stretch; ++x) {
            // The scale makes a bin the amplitude of a tone, where black to white is 1.
            const double hann = std::pow(std::sin(radians(180) * (static_cast<double>(x) + 0.5) / stretch), 2);
            window_[x] = static_cast<float>(4 * hann / stretch / format.levels.range());
        }
    }

    /// Throws an `Error` for a plane of the wrong size.
    [[nodiscard]] ChromaSpurs measure(std::span<const std::uint16_t> chroma) {
        detail::require_size(format_, chroma.size());
        Survey survey;
        for (std::size_t first = 0; first < stretch_count; first += kernel::lanes<float>) {
            add_stretches(chroma.data(), first, survey);
        }
        ChromaSpurs spurs;
        for (std::size_t k = first_spur_bin; k < spurs.above_carrier.size(); ++k) {
            const float upper = survey.change[carrier_bin + k];
            const float excess = upper - sideband_allowance * survey.change[carrier_bin - k] - faintest;
            if (excess > 0) {
                // An upright pattern can be one-sided too, but it does not change from line to line.
                const float changing = std::min(most_combing * upper / survey.own[carrier_bin + k], 1.0F);
                spurs.above_carrier[k] = changing * excess / upper;
            }
        }
        spurs.crosstalk = std::clamp((survey.alternating / survey.changing - alternating_by_chance) /
                                         (alternating_for_sure - alternating_by_chance),
                                     0.0F, 1.0F);
        return spurs;
    }

private:
    static constexpr std::size_t stretch = ChromaSpurs::stretch;
    static constexpr std::size_t carrier_bin = stretch / 4;
    static constexpr std::size_t stretch_count = 128;
    static constexpr std::size_t first_spur_bin = 2; ///< 0.45 MHz in NTSC. Every colour-under carrier is higher.
    static constexpr float sideband_allowance = 2;   ///< In power, for chance and for a channel's slope.
    static constexpr float faintest = 1e-6F;         ///< The power of a tone at 0.1% of white.
    static constexpr float most_combing = 8;         ///< A spur that a deck has combed changes by a quarter of itself.
    /// What alternates, as a share of that and the octave below. A sharp edge gives 0.2, and white noise 0.43 ± 0.02.
    static constexpr float alternating_by_chance = 0.45F;
    static constexpr float alternating_for_sure = 0.51F;

    /// Means over the stretches.
    struct Survey {
        std::array<float, stretch / 2> own{};    ///< The power in each bin.
        std::array<float, stretch / 2> change{}; ///< That of what the lines above and below do not share.
        float alternating = 0;                   ///< Each stretch counts alike, unless it is faint.
        float changing = 0.1F;                   ///< The weight of those stretches. A few alone prove nothing.
    };

    /// Spreads the stretches over the standard's picture, above the head switch.
    [[nodiscard]] std::size_t start_of(std::size_t number) const {
        constexpr int columns = 9;
        const Spec& spec = format_.spec();
        const Interval lines = lines_in({spec.active_rows.begin + 8, spec.active_rows.end - 24}, 0);
        const auto n = static_cast<int>(number);
        const int line = lines.begin + lines.size() * n / static_cast<int>(stretch_count);
        const int room = spec.active.size() - static_cast<int>(stretch);
        return static_cast<std::size_t>(line * format_.width + spec.active.begin + room * (4 * n % columns) / columns);
    }

    void add_stretches(const std::uint16_t* chroma, std::size_t first, Survey& survey) {
        using kernel::FloatPack;
        kernel::LaneCodes from{};
        for (std::size_t lane = 0; lane < from.size(); ++lane) {
            from[lane] = chroma + start_of(first + lane);
        }
        // The carrier is inverted on these lines, so colour that goes straight down cancels in a sum.
        const int step = format_.spec().antiphase_line_delay() * format_.width;
        std::array<std::array<FloatPack, stretch>, 3> lines;
        for (int k = 0; k < 3; ++k) {
            auto& line = lines[static_cast<std::size_t>(k)];
            kernel::gather_row<1, stretch>(from, (k - 1) * step, [&](std::size_t x, FloatPack code) {
                line[x] = (code - FloatPack(Field::chroma_zero)) * FloatPack(window_[x]);
            });
        }
        const FloatPack none(0.0F);
        FloatPack alternating = none;
        FloatPack octave_below = none;
        for (std::size_t x = 0; x < stretch; ++x) {
            const FloatPack change = lines[1][x] + (lines[0][x] + lines[2][x]) * FloatPack(0.5F);
            const FloatPack slope = lines[0][x] - lines[2][x];
            own_[x] = {lines[1][x], none};
            change_[x] = {change, none};
            alternating += change * change;
            octave_below += slope * slope;
        }
        const FloatPack weight = FloatPack(1.0F / stretch_count) / (alternating + octave_below + FloatPack(faintest));
        survey.alternating += kernel::sum_lanes(alternating * weight);
        survey.changing += kernel::sum_lanes((alternating + octave_below) * weight);
        add_powers(own_, survey.own);
        add_powers(change_, survey.change);
    }

    void add_powers(std::span<kernel::ComplexPack> samples, std::span<float> means) const {
        transform_.transform(samples);
        for (std::size_t k = 0; k < means.size(); ++k) {
            means[k] += kernel::sum_lanes(samples[transform_.place_of(k)].power()) / stretch_count;
        }
    }

    VideoFormat format_;
    kernel::LongTransform transform_;
    std::array<float, stretch> window_{};
    std::vector<kernel::ComplexPack> own_;
    std::vector<kernel::ComplexPack> change_;
};

} // namespace chromacomb
