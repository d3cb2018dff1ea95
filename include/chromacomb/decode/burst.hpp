#pragma once

#include <chromacomb/signal/measured_field.hpp>

#include <algorithm>
#include <complex>
#include <span>
#include <vector>

namespace chromacomb {

/// The burst of one stored line as a phasor in codes: the samples in `gate` are `Re(phasor × j^x)` plus a constant.
inline std::complex<double> burst_phasor(const std::uint16_t* line, Interval gate) {
    // Whole cycles, so that the level underneath cancels, with tapered ends, so that the burst's own rise does too.
    const int count = gate.size() / 4 * 4;
    const int first = gate.begin + (gate.size() - count) / 2;
    const int taper = count >= 16 ? 8 : 4;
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

/// Finds each line's carrier phase and V switch from a field's bursts, and whether the field has colour at all.
///
/// One burst is noisy, and following that noise would band saturated colour. So the phase is a local mean over
/// many lines, moved towards each line's own burst only as far as the bursts scatter more in phase than in
/// amplitude: noise scatters both alike, and true timing error scatters only phase.
///
///     BurstMeter meter(format);
///     meter.measure(field, carrier);
class BurstMeter {
public:
    explicit BurstMeter(const VideoFormat& format)
        : format_(format), lines_(lines_in(format.spec().active_rows, 1)),
          bursts_(static_cast<std::size_t>(lines_.size())), sums_(bursts_.size() + 1), means_(bursts_.size()) {}

    void measure(const Field& field, FieldCarrier& carrier) {
        read_bursts(field);
        const float first_v_sign = format_.spec().has_v_switch ? remove_swing() : 1;
        const Phasor step = remove_line_advance(carrier.has_colour);
        carrier.lines.assign(static_cast<std::size_t>(format_.height), LineCarrier{});
        if (!carrier.has_colour) {
            return;
        }
        drop_outliers();
        smooth();
        const double trust = trust_in_single_bursts();

        Phasor advance = std::pow(std::conj(step), lines_.begin);
        for (int line = 0; line < format_.height; ++line, advance *= step) {
            const int index = line - lines_.begin;
            const auto nearest = static_cast<std::size_t>(std::clamp(index, 0, lines_.size() - 1));
            const Phasor deviation = lines_.contains(line) ? deviation_at(nearest) : 0;
            // The burst, or PAL's mean burst, lies along -U, which is 90° ahead of θ's phasor.
            const Phasor theta = direction_of(means_[nearest] + trust * deviation) * advance * Phasor(0, -1);
            const bool flips = format_.spec().inverts_v_across(index);
            carrier.lines[static_cast<std::size_t>(line)] = {static_cast<float>(theta.real()),
                                                             static_cast<float>(theta.imag()),
                                                             flips ? -first_v_sign : first_v_sign};
        }
    }

private:
    using Phasor = std::complex<double>;

    static Phasor direction_of(Phasor z) { return z == Phasor{} ? 1 : z / std::sqrt(std::norm(z)); }

    /// Reads each burst, less the whole quarter turns by which a line advances the carrier.
    void read_bursts(const Field& field) {
        const int shift = field.is_first ? 0 : format_.second_field_shift();
        const Interval gate{format_.burst.begin + shift, std::min(format_.burst.end + shift, format_.width)};
        const std::uint16_t* line = field.colour_plane().data() + std::ptrdiff_t{lines_.begin} * format_.width;
        Phasor turn = 1;
        for (Phasor& burst : bursts_) {
            burst = burst_phasor(line, gate) * turn;
            turn *= std::conj(quarter_turns());
            line += format_.width;
        }
    }

    [[nodiscard]] Phasor quarter_turns() const {
        const LineCarrier turned = LineCarrier{}.advanced(format_.spec().quadrant_across(1));
        return {turned.cos, turned.sin};
    }

    /// Takes PAL's ±45° swing out of the bursts, and returns V's sign on the first of them.
    float remove_swing() {
        double vote = 0;
        for (std::size_t i = 0; i + 1 < bursts_.size(); ++i) {
            vote += (i % 2 == 0 ? 1 : -1) * (bursts_[i + 1] * std::conj(bursts_[i])).imag();
        }
        const float first_v_sign = vote < 0 ? -1 : 1;
        Phasor swing = std::polar(1.0, radians(45) * first_v_sign);
        for (Phasor& burst : bursts_) {
            burst *= swing;
            swing = std::conj(swing);
        }
        return first_v_sign;
    }

    /// Measures and removes the slow drift that is left, which differs between kinds of file, and returns the
    /// whole advance of one line. Bursts that are weak, or do not agree with each other, mean monochrome.
    Phasor remove_line_advance(bool& has_colour) {
        constexpr std::size_t lag = 8;
        Phasor agreement;
        double power = 0;
        for (std::size_t i = lag; i < bursts_.size(); ++i) {
            agreement += bursts_[i] * std::conj(bursts_[i - lag]);
            power += std::norm(bursts_[i]);
        }
        const double weakest = 0.1 * format_.spec().burst_amplitude * format_.levels.range();
        const double coherent_power = std::abs(agreement);
        has_colour = coherent_power > 0.3 * power &&
                     coherent_power > weakest * weakest * static_cast<double>(bursts_.size() - lag);

        const Phasor drift = std::polar(1.0, std::arg(agreement) / lag);
        Phasor turn = 1;
        for (Phasor& burst : bursts_) {
            burst *= turn;
            turn *= std::conj(drift);
        }
        return drift * quarter_turns();
    }

    /// Zeroes bursts that are blanked or lie under a dropout. Those lines take their neighbours' phase.
    void drop_outliers() {
        double mean = 0;
        for (const Phasor& burst : bursts_) {
            mean += std::sqrt(std::norm(burst)) / static_cast<double>(bursts_.size());
        }
        for (Phasor& burst : bursts_) {
            if (std::norm(burst) < mean * mean / 9 || std::norm(burst) > mean * mean * 9) {
                burst = 0;
            }
        }
    }

    /// The mean of the bursts within `radius` lines. A window with none takes the whole field's mean.
    void smooth() {
        constexpr std::size_t radius = 16;
        for (std::size_t i = 0; i < bursts_.size(); ++i) {
            sums_[i + 1] = {sums_[i].total + bursts_[i], sums_[i].count + (bursts_[i] == Phasor{} ? 0 : 1)};
        }
        for (std::size_t i = 0; i < bursts_.size(); ++i) {
            const RunningSum& from = sums_[i - std::min(i, radius)];
            const RunningSum& to = sums_[std::min(i + radius + 1, bursts_.size())];
            means_[i] = to.count > from.count ? (to.total - from.total) / (to.count - from.count)
                                              : sums_.back().total / std::max(sums_.back().count, 1.0);
        }
    }

    /// How far a line's burst lies from the mean. PAL averages over a swing, whose size is seldom exact.
    [[nodiscard]] Phasor deviation_at(std::size_t index) const {
        const auto of = [this](std::size_t i) { return bursts_[i] == Phasor{} ? 0 : bursts_[i] - means_[i]; };
        if (!format_.spec().has_v_switch) {
            return of(index);
        }
        const std::size_t before = index == 0 ? 1 : index - 1;
        const std::size_t after = index + 1 == bursts_.size() ? before : index + 1;
        return (of(before) + 2.0 * of(index) + of(after)) / 4.0;
    }

    /// The share of the scatter in phase that noise does not explain, from 0 to 1.
    [[nodiscard]] double trust_in_single_bursts() const {
        double in_amplitude = 0;
        double in_phase = 0;
        for (std::size_t i = 0; i < bursts_.size(); ++i) {
            const Phasor error = deviation_at(i) * std::conj(means_[i]);
            in_amplitude += error.real() * error.real();
            in_phase += error.imag() * error.imag();
        }
        // The two estimates differ by chance, so noise is given the benefit of the doubt.
        const double noise = 1.4 * in_amplitude;
        return in_phase > noise ? 1 - noise / in_phase : 0;
    }

    struct RunningSum {
        Phasor total;
        double count = 0;
    };

    VideoFormat format_;
    Interval lines_; ///< The lines that are sure to carry a burst.
    std::vector<Phasor> bursts_;
    std::vector<RunningSum> sums_;
    std::vector<Phasor> means_;
};

} // namespace chromacomb
