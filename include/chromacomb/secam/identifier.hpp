#pragma once

#include <chromacomb/secam/detail/porch_survey.hpp>
#include <chromacomb/signal/measured_field.hpp>

namespace chromacomb::secam {

/// Whether a line carries Dr, and not Db.
inline bool is_red(const FieldCarrier& carrier, int line) {
    return carrier.lines[static_cast<std::size_t>(line)].v_sign > 0;
}

/// Finds which lines of a field are red and which blue, and the frequencies at which their carriers rest. It goes by
/// the back porches, or else by the identification lines, or else by the picture. `BurstMeter` runs one for SECAM.
///
///     secam::LineIdentifier identifier(format);
///     identifier.identify(field, carrier);
///     bool is_secam = carrier.secam.is_identified();
class LineIdentifier {
public:
    /// `format` is that of any 625-line standard at PAL's sample rate.
    explicit LineIdentifier(const VideoFormat& format)
        : format_(chromacomb::detail::validated(format)), porches_(format), gate_(format) {}

    /// The result depends on this field alone.
    void identify(const Field& field, FieldCarrier& carrier) {
        prepare(field, carrier);
        carrier.coloured = {0, format_.height};
        if (const std::optional<Carriers> found = porches_.survey(field)) {
            carrier.secam = *found;
            mark(carrier, [&](int line) { return porches_.is_red(line); });
            limit_colour(field, porches_.run(), carrier);
        } else {
            const Sequence by_lines = read_identification(field);
            const Sequence best = by_lines.carriers.is_identified() ? by_lines : read_picture(field, colour_lines);
            carrier.secam = best.carriers;
            mark(carrier, [&](int line) { return best.is_red(line); });
        }
        carrier.has_colour = carrier.secam.evidence >= Evidence::picture;
    }

    /// For a field that is still arriving: identifies `line` from it and the lines before. Give it every line in order,
    /// with the `carrier` that `identify` left for the field before. A carrier with no colour gets it from the
    /// identification lines, or from the first few dozen porches.
    void follow(const Field& field, int line, FieldCarrier& carrier) {
        prepare(field, carrier);
        chromacomb::detail::require(line >= 0 && line < format_.height, "the line to identify is outside its field");
        if (line == 0) {
            // Only a first field has an odd number of lines.
            const bool was_red = is_red(carrier, format_.height - 1) != field.is_first;
            start_flywheel(was_red);
            carrier.has_colour = carrier.secam.is_identified();
            carrier.coloured = {0, format_.height};
        } else if (line == identification_lines.end) {
            if (const Sequence found = read_identification(field); found.carriers.is_identified()) {
                carrier.secam = carrier.has_colour ? carrier.secam : found.carriers;
                carrier.has_colour = true;
                start_flywheel(found.is_red(line - 1));
            }
        } else if (line == colour_lines.begin + enough_porches && !carrier.has_colour) {
            if (const std::optional<Carriers> found = porches_.survey(field, line)) {
                carrier.secam = *found;
                carrier.has_colour = true;
                carrier.coloured.begin = line;
                start_flywheel(porches_.is_red(line - 1));
            }
        }
        const bool has_porch = carrier.secam.evidence == Evidence::back_porch && colour_lines.contains(line);
        const float evidence = has_porch ? porches_.redness(field, line, carrier.secam) : 0;
        carrier.lines[static_cast<std::size_t>(line)].v_sign = flywheel_.next(evidence) > 0 ? 1 : -1;
    }

private:
    using Gate = detail::ToneGate<16, 8>;

    static constexpr int enough_porches = 36;

    /// An unbroken alternation.
    struct Sequence {
        Carriers carriers;
        bool has_even_red = false;

        [[nodiscard]] bool is_red(int line) const { return (line % 2 == 0) == has_even_red; }
    };

    void prepare(const Field& field, FieldCarrier& carrier) const {
        detail::require_625_lines(format_);
        chromacomb::detail::require_size(format_, field.colour_plane().size());
        carrier.lines.resize(static_cast<std::size_t>(format_.height));
    }

    template <class IsRed>
    static void mark(FieldCarrier& carrier, IsRed is_red_at) {
        for (int line = 0; LineCarrier & own : carrier.lines) {
            own.v_sign = is_red_at(line++) ? 1 : -1;
        }
    }

    void start_flywheel(bool was_red) {
        flywheel_.reset();
        flywheel_.next(was_red ? 1 : -1);
    }

    /// Where the porches are lost, colour goes on unless the picture has lost its carrier too.
    void limit_colour(const Field& field, Interval run, FieldCarrier& carrier) {
        constexpr int too_few = 24; // Fine detail can hide the carrier on so many.
        const auto is_monochrome = [&](Interval lines) {
            return lines.size() > too_few && read_picture(field, lines).carriers.evidence == Evidence::no_carrier;
        };
        carrier.coloured = {is_monochrome({colour_lines.begin, run.begin}) ? run.begin : 0,
                            is_monochrome({run.end, colour_lines.end}) ? run.end : format_.height};
    }

    /// Each pure tone at one end of the carriers' range is a vote, and the votes must alternate.
    Sequence read_identification(const Field& field) {
        constexpr Interval top{520, 1064};       // In samples, from 29 to 60 µs: both tones have finished rising.
        constexpr double least_purity = 0.7;     // Noise has about 0, and a clean tone 1.
        constexpr double range_tolerance = 0.15; // As a share of the distance between the two tones.
        constexpr double swing = (highest_frequency - lowest_frequency) / 2;
        std::array<detail::ToneReading, 2> sums{};
        std::array<int, 2> counts{};
        for (int line = identification_lines.begin; line < identification_lines.end; ++line) {
            const detail::ToneReading own = gate_.read(field, line, top);
            const double distance = std::abs(Gate::frequency_of(own.turn) - detail::middle_frequency);
            if (own.purity() > least_purity && std::abs(distance - swing) < detail::widest_offset && is_strong(own)) {
                const auto parity = static_cast<std::size_t>(line % 2);
                sums[parity] = {sums[parity].turn + own.turn, sums[parity].power + own.power};
                ++counts[parity];
            }
        }
        const double even = Gate::frequency_of(sums[0].turn);
        const double odd = Gate::frequency_of(sums[1].turn);
        if (counts[0] == 0 || counts[1] == 0 || std::abs(std::abs(even - odd) / (2 * swing) - 1) > range_tolerance) {
            return {};
        }
        // An encoder may have either deviation 35 kHz out, so a small offset here says nothing about grey.
        constexpr double ignored_offset = 15e3; // In hertz. One of twice this counts in full.
        const double measured = (even + odd) / 2 - detail::middle_frequency;
        const double offset = measured * std::clamp(std::abs(measured) / ignored_offset - 1, 0.0, 1.0);
        const double amplitude = std::sqrt((sums[0].power + sums[1].power) / (counts[0] + counts[1])) /
                                 std::abs(anti_bell_gain(lowest_frequency));
        return {{Evidence::field_lines, red.rest + offset, blue.rest + offset, amplitude}, even > odd};
    }

    /// Looks for a carrier in some pairs of `lines`.
    Sequence read_picture(const Field& field, Interval lines) {
        constexpr Interval picture{200, 1096}; // In samples.
        constexpr double least_purity = 0.6;   // Colour spreads the carrier, and luma lies under it.
        constexpr double widest_swing = 500e3; // In hertz: the carriers' range, and a little more.
        constexpr int pairs = 12;
        const int stride = 2 * std::max(lines.size() / (2 * pairs), 1);
        std::array<std::complex<double>, 2> turns{};
        double power = 0;
        int with_carrier = 0;
        int count = 0;
        for (int first = lines.begin + 1; first + 1 < lines.end; first += stride) {
            for (const int line : {first, first + 1}) {
                const detail::ToneReading own = gate_.read(field, line, picture);
                const bool is_in_range =
                    std::abs(Gate::frequency_of(own.turn) - detail::middle_frequency) < widest_swing;
                if (own.purity() > least_purity && is_in_range && is_strong(own)) {
                    turns[static_cast<std::size_t>(line % 2)] += own.turn / own.power;
                    power += own.power;
                    ++with_carrier;
                }
                ++count;
            }
        }
        const bool is_on_two_thirds = 3 * with_carrier > 2 * count;
        if (!is_on_two_thirds) {
            return {};
        }
        constexpr double usual_boost = 1.5;   // The anti-bell's gain in a typical picture.
        constexpr double telling_lead = 50e3; // In hertz: a third of the distance between the rest frequencies.
        const double lead = Gate::frequency_of(turns[0]) - Gate::frequency_of(turns[1]);
        const Evidence evidence = std::abs(lead) > telling_lead ? Evidence::picture : Evidence::carrier_alone;
        return {{evidence, red.rest, blue.rest, std::sqrt(power / with_carrier) / usual_boost}, lead > 0};
    }

    static bool is_strong(const detail::ToneReading& reading) {
        return reading.power > detail::faintest_carrier * detail::faintest_carrier;
    }

    VideoFormat format_;
    detail::PorchSurvey porches_;
    Gate gate_;
    SwitchFlywheel flywheel_{detail::PorchSurvey::memory};
};

} // namespace chromacomb::secam
