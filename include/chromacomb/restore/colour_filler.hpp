#pragma once

#include <chromacomb/decode/around.hpp>
#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/restore/detail/colour_view.hpp>

namespace chromacomb::restore {

/// Gives a field that has lost its colour that of the nearest fields to each side. Both sides must have colour, and one
/// must show the same luma, so a cut to black and white stays as it is.
class ColourFiller {
public:
    explicit ColourFiller(const VideoFormat& format)
        : format_(format), samples_(1, format.width + 2 * line_granule * static_cast<int>(kernel::cell_size)) {}

    /// `sketches` are centred on the field's own. Returns whether it filled any line.
    bool fill(Field& field, const Around<ColourSketch>& sketches) {
        chromacomb::detail::require_size(format_, field);
        const ColourSketch& own = sketches.own();
        std::vector<Lender> lenders;
        for (const int side : {-1, 1}) {
            std::optional<Lender> lender = lender_at(sketches, side);
            // The next field may have lost its colour too, with its bursts or without.
            if (const std::optional<Lender> further = lender_at(sketches, 2 * side);
                further && (!lender || lender->power < lost_power * further->power)) {
                lender = further;
            }
            if (lender) {
                lenders.push_back(*lender);
                lender->view = {own, lender->view.other(), 1, format_.levels};
                lenders.push_back(*lender);
            } else if (sketches[side] != nullptr) {
                return false;
            }
        }
        const auto is_alike = [](const Lender& lender) { return lender.likeness > least_likeness; };
        if (std::none_of(lenders.begin(), lenders.end(), is_alike)) {
            return false;
        }
        const ColourSketch& model = *lenders.front().view.other();
        if (!own.carrier().has_colour) {
            field.colour_gain = model.colour_gain();
        }
        bool is_changed = false;
        for (int line = 0; line < format_.height; ++line) {
            const bool lacks_burst = !own.carrier().has_colour_on(line);
            const LineCarrier carrier =
                own.carrier().has_colour ? own.carrier_on(line) : continued(model, lenders.front().offset, line);
            if (lacks_burst && line >= first_burst_line) {
                add_burst(field, line, carrier.advanced(-own.columns().begin), model.carrier().burst_amplitude);
            }
            if (own.lines().contains(line) && (lacks_burst || lenders.front().is_richer)) {
                add_colour(field, line, carrier, own, lenders);
                is_changed = true;
            }
        }
        return is_changed;
    }

private:
    static constexpr int sampled_lines = 16;
    static constexpr int first_burst_line = 9;     ///< Below vertical sync, in every standard.
    static constexpr float least_likeness = 0.4F;  ///< The share of the luma that must match.
    static constexpr float lost_power = 1.0F / 16; ///< Of the lender's. More than this can be turned up instead.

    /// A row's colour in a field nearby.
    struct Lender {
        detail::ColourView view;
        int offset;
        float likeness;
        float power;    ///< Of its colour.
        bool is_richer; ///< Whether the own field has lost its colour even where it has a burst.
    };

    /// With the row above, if that field has colour that the own lacks.
    [[nodiscard]] std::optional<Lender> lender_at(const Around<ColourSketch>& sketches, int offset) const {
        const ColourSketch& own = sketches.own();
        const detail::ColourView above(own, sketches[offset], -1, format_.levels);
        kernel::CellSums sums;
        bool lends_burst = false;
        const std::vector<int> sample = detail::spread_over(own.lines(), sampled_lines);
        for (const int line : sample) {
            sums += above.sums(line);
            lends_burst = lends_burst || (above.shows_colour_on(line) && !own.has_colour_on(line));
        }
        const bool is_richer =
            above.is_coloured(sums.other_power / sampled_lines) && sums.own_power < lost_power * sums.other_power;
        if (!lends_burst && !is_richer) {
            return std::nullopt;
        }
        const float likeness = sums.weight / static_cast<float>(sample.size() * own.stride());
        return Lender{above, offset, likeness, sums.other_power, is_richer};
    }

    /// The carrier that continues the colour sequence of the field `offset` later.
    [[nodiscard]] LineCarrier continued(const ColourSketch& other, int offset, int line) const {
        const Spec& spec = format_.spec();
        const int from = 2 + other.parity();
        const std::int64_t delay = lines_before_field(spec, from - offset) - lines_before_field(spec, from);
        LineCarrier carrier = other.carrier_on(line).turned(LineCarrier::at_degrees(spec.phase_across(delay)));
        carrier.v_sign *= spec.inverts_v_across(delay) ? -1.0F : 1.0F;
        return carrier;
    }

    [[nodiscard]] std::span<std::uint16_t> codes_of(Field& field, int line) const {
        const auto width = static_cast<std::size_t>(format_.width);
        return std::span(field.chroma.empty() ? field.samples : field.chroma)
            .subspan(static_cast<std::size_t>(line) * width, width);
    }

    void add_burst(Field& field, int line, LineCarrier carrier, float amplitude) const {
        const bool swings = format_.spec().has_v_switch;
        const double height =
            amplitude * chromacomb::detail::standard_burst_height(format_) / std::sqrt(swings ? 2 : 1);
        const int shift = field.is_first ? 0 : format_.second_field_shift();
        const std::span<std::uint16_t> codes = codes_of(field, line);
        for (int x = format_.burst.begin + shift; x < std::min(format_.burst.end + shift, format_.width); ++x) {
            const LineCarrier here = carrier.advanced(x);
            std::uint16_t& code = codes[static_cast<std::size_t>(x)];
            const double burst = height * ((swings ? here.v_axis()[0] : 0) - here.u_axis()[0]);
            code = static_cast<std::uint16_t>(std::clamp(code + burst + 0.5, 0.0, 65535.0));
        }
    }

    void add_colour(Field& field, int line, LineCarrier carrier, const ColourSketch& own,
                    std::span<const Lender> lenders) {
        // Across a cut, a lender that is half as like counts for a sixteenth.
        const auto weight_of = [&](const Lender& lender) {
            return lender.view.shows_colour_on(line) ? std::pow(lender.likeness, 4.0F) : 0;
        };
        float weights = 0;
        for (const Lender& lender : lenders) {
            weights += weight_of(lender);
        }
        const std::span codes =
            codes_of(field, line)
                .subspan(static_cast<std::size_t>(own.columns().begin), static_cast<std::size_t>(own.columns().size()));
        const std::span samples = samples_[0].first(codes.size());
        if (field.chroma.empty()) {
            kernel::from_codes(codes.data(), 0, 1, samples);
        } else {
            std::fill(samples.begin(), samples.end(), static_cast<float>(Field::chroma_zero));
        }
        for (const Lender& lender : lenders) {
            if (const float weight = weight_of(lender); weight > 0) {
                const ColourSketch& other = *lender.view.other();
                kernel::add_cells(other.cells(lender.view.line_beside(line)),
                                  weight / weights * other.colour_gain() / field.colour_gain, carrier, samples.data(),
                                  own.stride());
            }
        }
        kernel::to_codes(samples.data(), 0, 1, codes);
    }

    VideoFormat format_;
    LineStore<float> samples_;
};

} // namespace chromacomb::restore
