#pragma once

#include <chromacomb/decode/detail/burst_filter.hpp>
#include <chromacomb/secam/identifier.hpp>
#include <chromacomb/signal/measured_field.hpp>

#include <algorithm>
#include <complex>
#include <optional>
#include <span>
#include <vector>

namespace chromacomb {

/// The burst of one stored line as a phasor in codes: the samples in `gate` are `Re(phasor × j^x)` plus a constant.
inline std::complex<double> burst_phasor(const std::uint16_t* line, Interval gate) {
    // Whole cycles, so that the level underneath cancels, with tapered ends, so that the burst's own rise does too.
    const int count = gate.size() / 4 * 4;
    const int first = gate.begin + (gate.size() - count) / 2;
    constexpr int cycle_length = 4;
    const int taper = count >= 4 * cycle_length ? 2 * cycle_length : cycle_length;
    int in_phase = 0;
    int quadrature = 0;
    for (int x = 0; x < count; x += 4) {
        const std::uint16_t* cycle = line + first + x;
        // The weights ramp up by 2 a sample, stay level, and ramp down.
        const int slope = x < taper ? 2 : x < count - taper ? 0 : -2;
        const int weight = std::min({2 * x + 1, 2 * taper, 2 * (count - x) - 1});
        in_phase += weight * cycle[0] - (weight + 2 * slope) * cycle[2];
        quadrature += (weight + 3 * slope) * cycle[3] - (weight + slope) * cycle[1];
    }
    const LineCarrier back = LineCarrier{}.advanced(-first);
    return std::complex<double>(in_phase, quadrature) * std::complex<double>(back.cos, back.sin) /
           static_cast<double>(taper * (count - taper));
}

/// Finds each line's carrier phase and V switch from a field's bursts, and which lines have colour at all. It rides
/// through bursts that are noisy, missing or wrong for a while, and follows a lasting step of phase. For SECAM, which
/// has no burst, it identifies the lines.
///
///     BurstMeter meter(format);
///     meter.measure(field, carrier);
class BurstMeter {
public:
    explicit BurstMeter(const VideoFormat& format)
        : format_(detail::measurable(format)), lines_(lines_in(format.spec().active_rows, 1)),
          bursts_(static_cast<std::size_t>(lines_.size())), filter_(bursts_.size()) {
        if (format.spec().is_secam()) {
            identifier_.emplace(format);
        }
    }

    /// Fills `carrier`, reusing its memory. Throws an `Error` if the field does not have the format's size.
    void measure(const Field& field, FieldCarrier& carrier) {
        detail::require_size(format_, field.colour_plane().size());
        if (identifier_) {
            identifier_->identify(field, carrier);
            return;
        }
        read_bursts(field);
        // What is left of the advance is slow, and differs between kinds of file.
        const double drift = detail::drift_of(bursts_);
        detail::remove_drift(bursts_, drift);
        filter_.filter(bursts_, format_.spec().has_v_switch);

        carrier.has_colour = !filter_.runs().empty();
        carrier.lines.assign(static_cast<std::size_t>(format_.height), LineCarrier{});
        if (!carrier.has_colour) {
            return;
        }
        const Interval coloured = filter_.coloured();
        carrier.coloured = {coloured.begin == 0 ? 0 : lines_.begin + coloured.begin,
                            coloured.end == lines_.size() ? format_.height : lines_.begin + coloured.end};
        carrier.is_unbroken = filter_.runs()[0].begin == 0 && filter_.runs()[0].end >= lines_.size() - head_switch;
        carrier.burst_amplitude = static_cast<float>(filter_.amplitude());

        const Phasor step = detail::times(std::polar(1.0, drift), quarter_turns());
        // The burst, or PAL's mean burst, lies along -U, which is 90° ahead of θ's phasor.
        Phasor advance = detail::times(std::pow(std::conj(step), lines_.begin), {0, -1});
        for (int line = 0; line < format_.height; ++line, advance = detail::times(advance, step)) {
            const detail::FilteredBurst burst = filter_[line - lines_.begin];
            const Phasor theta = detail::times(burst.direction, advance);
            carrier.lines[static_cast<std::size_t>(line)] = {static_cast<float>(theta.real()),
                                                             static_cast<float>(theta.imag()), burst.v_sign};
        }
    }

    /// The height of the bursts in the field that was last measured, as a share of the standard's, or 0 if it has
    /// none. It reads only their flat middles, so their length does not matter.
    [[nodiscard]] double level(const Field& field, const FieldCarrier& carrier) const {
        if (identifier_) {
            return 0;
        }
        detail::require_size(format_, field.colour_plane().size());
        detail::require(std::ssize(carrier.lines) == format_.height,
                        "a field's carrier does not have its format's lines");
        constexpr int half = 10; // In samples, of the five cycles that are read.
        const Interval whole = gate_in(field);
        const int centre = (whole.begin + whole.end) / 2;
        const Interval middle{std::max(centre - half, whole.begin), std::min(centre + half, whole.end)};
        double sum = 0;
        int count = 0;
        for (int line = lines_.begin; line < lines_.end; ++line) {
            if (filter_.is_typical(line - lines_.begin)) {
                const LineCarrier theta = carrier.lines[static_cast<std::size_t>(line)];
                sum += detail::against(burst_phasor(start_of(line, field), middle), {theta.cos, theta.sin}).imag();
                ++count;
            }
        }
        const double share_along_u = format_.spec().has_v_switch ? std::sqrt(0.5) : 1;
        return count > 0 ? sum / count / share_along_u / detail::standard_burst_height(format_) : 0;
    }

private:
    using Phasor = detail::Phasor;

    /// A tape's phase steps this near the foot of every field, and the picture above is none the worse.
    static constexpr int head_switch = 12;

    [[nodiscard]] Interval gate_in(const Field& field) const {
        const int shift = field.is_first ? 0 : format_.second_field_shift();
        return {format_.burst.begin + shift, std::min(format_.burst.end + shift, format_.width)};
    }

    [[nodiscard]] const std::uint16_t* start_of(int line, const Field& field) const {
        return field.colour_plane().data() + std::ptrdiff_t{line} * format_.width;
    }

    /// Reads each burst, less the whole quarter turns by which a line advances the carrier.
    void read_bursts(const Field& field) {
        const Interval gate = gate_in(field);
        const Phasor back = std::conj(quarter_turns());
        Phasor turn = 1 / detail::standard_burst_height(format_);
        int line = lines_.begin;
        for (Phasor& burst : bursts_) {
            burst = detail::times(burst_phasor(start_of(line++, field), gate), turn);
            turn = detail::times(turn, back);
        }
    }

    [[nodiscard]] Phasor quarter_turns() const {
        const LineCarrier turned = LineCarrier{}.advanced(format_.spec().quadrant_across(1));
        return {turned.cos, turned.sin};
    }

    VideoFormat format_;
    Interval lines_; ///< The lines that are sure to carry a burst.
    std::vector<Phasor> bursts_;
    detail::BurstFilter filter_;
    std::optional<secam::LineIdentifier> identifier_;
};

} // namespace chromacomb
