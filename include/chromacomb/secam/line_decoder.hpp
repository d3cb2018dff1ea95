#pragma once

#include <chromacomb/secam/colour_demodulator.hpp>
#include <chromacomb/secam/identifier.hpp>

namespace chromacomb::secam {

/// Gives the luma, U and V of any line of a field. Each line goes through a `CarrierSeparator` and a
/// `ColourDemodulator`, and takes the colour that it lacks from the lines above and below. It keeps the last few lines
/// at each stage, so it is quickest going down a field.
///
///     secam::LineDecoder lines(format, format.active);
///     lines.start(field, carrier);
///     std::span<const float> luma = lines.luma(100); // sample 0 is lines.columns().begin
class LineDecoder {
public:
    /// A line's other colour comes from the next line, whose clicks are concealed from two beyond that.
    static constexpr int reach = 3;

    /// Its lines cover at least the `wanted` samples of a stored line. `colour_lead` is the most lines by which the
    /// colour that is asked for runs ahead of the luma, or behind it.
    LineDecoder(const VideoFormat& format, Interval wanted, int colour_lead = 0)
        : format_(format), columns_(columns_for(wanted)), separator_(format, columns_), demodulator_(columns_),
          separated_(std::vector(static_cast<std::size_t>(2 * (reach + std::abs(colour_lead)) + 2),
                                 Separated(columns_.size()))),
          differences_({differences_kept, columns_.size() / 4}), scratch_(scratch_count, columns_.size() / 4) {}

    /// The stored samples that its lines cover.
    [[nodiscard]] Interval columns() const { return columns_; }

    /// Turns to a field, with the `carrier` that a `LineIdentifier` found. Both must last while lines are asked for.
    void start(const Field& field, const FieldCarrier& carrier) {
        chromacomb::detail::require(!carrier.has_colour || std::ssize(carrier.lines) == format_.height,
                                    "a field's carrier does not have its format's lines");
        separator_.start(field, bell_centre + carrier.secam.offset());
        carrier_ = &carrier;
        separated_.forget();
        differences_.forget();
    }

    /// A line without one is all luma.
    [[nodiscard]] bool has_carrier_on(int line) const {
        return carrier_ != nullptr && carrier_->has_colour_on(line) && colour_lines.contains(line);
    }

    /// A working line, with black at 0 and white at 1. It lasts until another line is asked for.
    std::span<const float> luma(int line) { return separated(line).luma[0]; }

    /// Fills `u` and `v`, which are as long as `columns()`.
    void colour(int line, std::span<float> u, std::span<float> v) {
        chromacomb::detail::require(std::ssize(u) == columns_.size() && u.size() == v.size(),
                                    "a line of colour must be as long as its decoder's columns");
        if (!has_carrier_on(line)) {
            std::fill(u.begin(), u.end(), 0.0F);
            std::fill(v.begin(), v.end(), 0.0F);
        } else if (is_red(*carrier_, line)) {
            to_full_rate(missing_colour(line), u_taps_, u);
            to_full_rate(difference_on(line), v_taps_, v);
        } else {
            to_full_rate(missing_colour(line), v_taps_, v);
            to_full_rate(difference_on(line), u_taps_, u);
        }
    }

private:
    enum Scratch { missing, zeros, first_run, scratch_count = first_run + 4 };

    /// A line's and its two neighbours', and one more for the next line.
    static constexpr int differences_kept = 4;

    struct Separated {
        explicit Separated(int width) : luma(1, width), slow(3, width / 4) {}

        float* coarse_luma() { return slow[0].data(); }
        template <class T>
        kernel::Deviation<T> deviation() {
            return {slow[1].data(), slow[2].data()};
        }

        LineStore<float> luma;
        LineStore<float> slow;
    };

    /// From before the carrier starts, to past what is wanted.
    static Interval columns_for(Interval wanted) {
        constexpr int before_carrier = 96; // In samples, which is 5.4 µs after sync.
        constexpr int guard = 8;           // The samples to each side that the filters spoil.
        const int first = std::min(before_carrier, 4 * chromacomb::detail::floor_divide(wanted.begin - guard, 4));
        const int least_end = std::max(wanted.end + guard, Secam::spec.active.begin);
        return {first, first + chromacomb::detail::round_up(least_end - first, 4 * line_granule)};
    }

    Separated& separated(int line) {
        return separated_.get(line, [&](Separated& out) {
            if (has_carrier_on(line)) {
                demodulator_.judge(separator_.separate(line, out.luma[0], out.slow[0]), carrier_->secam,
                                   is_red(*carrier_, line), out.deviation<float>());
            } else {
                separator_.copy_luma(line, out.luma[0], out.slow[0]);
            }
        });
    }

    /// Whether `other` has a carrier, for the colour that an unbroken sequence through `line` would give it.
    [[nodiscard]] bool continues(int line, int other) const {
        return has_carrier_on(other) &&
               (is_red(*carrier_, other) == is_red(*carrier_, line)) == ((other - line) % 2 == 0);
    }

    /// The colour difference that a line carries, in the demodulator's units.
    std::span<const float> difference_on(int line) {
        return differences_.get(line, [&](std::span<float> out) {
            // In order, so that each is separated once.
            for (int other = std::max(line - 2, colour_lines.begin); other < line + 2 && other < colour_lines.end;
                 ++other) {
                separated(other);
            }
            // Where a half line has no carrier it has no picture either, and must not borrow colour.
            const bool is_outermost = line == colour_lines.begin || line == colour_lines.end - 1;
            const auto donor = [&](int other) {
                const kernel::Deviation<const float> none{scratch_[zeros].data(), scratch_[zeros].data()};
                return !is_outermost && continues(line, other) ? separated(other).deviation<const float>() : none;
            };
            demodulator_.demodulate(separated(line).deviation<const float>(), donor(line - 2), donor(line + 2),
                                    is_red(*carrier_, line), out);
        });
    }

    std::span<const float> missing_colour(int line) {
        // Lines whose luma differs by less than the root of this, 5% of white, count as alike.
        constexpr float luma_noise = 3e-3F;
        const bool has_above = continues(line, line - 1);
        const bool has_below = continues(line, line + 1);
        if (!has_above || !has_below) {
            return has_above ? difference_on(line - 1) : has_below ? difference_on(line + 1) : scratch_[zeros];
        }
        const auto guided = [&](int other) {
            return kernel::GuidedLine{difference_on(other).data(), separated(other).coarse_luma()};
        };
        const kernel::GuidedLine above = guided(line - 1);
        const kernel::GuidedLine below = guided(line + 1);
        kernel::colour_between(above, separated(line).coarse_luma(), below, luma_noise, scratch_[missing]);
        return scratch_[missing];
    }

    void to_full_rate(std::span<const float> difference, const kernel::RunTaps<4>& taps, std::span<float> out) {
        const kernel::FourRuns runs = detail::runs_in(scratch_, first_run);
        kernel::quadruple(difference, taps, runs);
        kernel::weave<4>(runs.first, runs.stride, difference.size(), out.data());
    }

    /// They also scale the demodulator's units.
    static kernel::RunTaps<4> colour_taps(bool is_v) {
        constexpr double window_beta = 3;
        constexpr double demodulator_delay = 1.6; // In samples at the full rate, nearly all the discriminator's.
        kernel::RunTaps<4> taps = detail::interpolator<4>(quarter_rate / 2, window_beta, demodulator_delay);
        for (std::array<float, 4>& run : taps) {
            for (float& tap : run) {
                tap /= static_cast<float>(ColourDemodulator::per_unit(is_v));
            }
        }
        return taps;
    }

    VideoFormat format_;
    Interval columns_;
    CarrierSeparator separator_;
    ColourDemodulator demodulator_;
    RecentLines<std::vector<Separated>> separated_;
    RecentLines<LineStore<float>> differences_;
    LineStore<float> scratch_;
    kernel::RunTaps<4> u_taps_ = colour_taps(false);
    kernel::RunTaps<4> v_taps_ = colour_taps(true);
    const FieldCarrier* carrier_ = nullptr;
};

} // namespace chromacomb::secam
