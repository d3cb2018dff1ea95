#pragma once

#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/kernel/correlate.hpp>
#include <chromacomb/restore/tone_finder.hpp>
#include <chromacomb/signal/line_store.hpp>

namespace chromacomb::restore {

/// Takes tones out of a field's picture, before separation. It measures each tone in overlapping pieces of every line,
/// and trusts a piece less where the picture has detail at the frequencies beside it. What holds steady from line to
/// line is averaged over many lines, which leaves the picture's own share of that frequency alone. So does leaving
/// what has the same phase on every line, as upright detail has.
///
///     ToneRemover remover(format);
///     remover.remove(field);
class ToneRemover {
public:
    /// A `strength` under 1 leaves part of each tone.
    explicit ToneRemover(const VideoFormat& format, float strength = 1)
        : format_(detail::searchable(format)), amount_(std::min(strength, 1.0F)),
          hop_(format.active.size() / (pieces + 1) / 8 * 8),
          first_(format.active.begin + (format.active.size() - (pieces + 1) * hop_) / 2),
          lines_(lines_in(format.spec().active_rows, 0)), line_(1, format.width) {}

    /// Takes the tones out of a field, in place. Returns whether it had any.
    bool remove(Field& field) {
        chromacomb::detail::require_size(format_, field);
        bool has_tones = false;
        for (std::vector<std::uint16_t>* plane : {&field.samples, &field.chroma}) {
            // In grey, SECAM's carrier is itself a tone.
            const bool has_fm_carrier = format_.spec().is_secam() && plane == &field.colour_plane();
            if (!plane->empty() && hop_ >= shortest_hop && !has_fm_carrier) {
                has_tones = remove_from(*plane) || has_tones;
            }
        }
        return has_tones;
    }

private:
    using Amplitude = std::complex<float>;

    static constexpr int pieces = 6;
    static constexpr int shortest_hop = 32; ///< A narrower picture cannot tell a tone from its neighbours.
    static constexpr int overhang = 32;     ///< How far the outer pieces' waves continue.

    /// A tone in one piece of one line.
    struct Reading {
        Amplitude amplitude;
        float doubt = 0; ///< The power of whatever else is in `amplitude`.
    };

    /// A tone's patterns and readings.
    struct Track {
        /// Cosine and sine, under the analysis window: at the tone, below it and above it.
        std::array<AlignedVector<float>, 6> probes;
        /// Cosine and sine, under the fades of the first piece, of a middle one and of the last.
        std::array<AlignedVector<float>, 6> waves;
        std::vector<Reading> readings;
    };

    bool remove_from(std::vector<std::uint16_t>& plane) {
        if (!finder_) {
            finder_.emplace(format_);
        }
        const std::vector<Tone> tones = finder_->find(plane);
        if (tones.empty()) {
            return false;
        }
        const std::span tracks(tracks_.data(), tones.size());
        for (std::size_t k = 0; k < tones.size(); ++k) {
            prepare(tones[k].frequency, tracks[k]);
        }
        for (int line = lines_.begin; line < lines_.end; ++line) {
            load(plane, line);
            for (Track& track : tracks) {
                read(track);
            }
        }
        for (std::size_t k = 0; k < tones.size(); ++k) {
            estimate(static_cast<float>(std::pow(tones[k].amplitude * format_.levels.range(), 2)), tones[k].is_upright,
                     tracks[k].readings);
        }
        for (int line = lines_.begin; line < lines_.end; ++line) {
            load(plane, line);
            for (const Track& track : tracks) {
                subtract(track, line);
            }
            const auto [begin, end] = format_.active;
            kernel::to_codes(line_[0].data() + begin, 0, 1,
                             {plane.data() + line * format_.width + begin, static_cast<std::size_t>(end - begin)});
        }
        return true;
    }

    void load(const std::vector<std::uint16_t>& plane, int line) {
        kernel::from_codes(plane.data() + line * format_.width, 0, 1, line_[0]);
    }

    void prepare(double frequency, Track& track) const {
        track = {};
        const int length = 2 * hop_;
        for (int x = -overhang; x < length + overhang; ++x) {
            const double turns = (x + 0.5) / length;
            const bool is_inside = x >= 0 && x < length;
            const double fade = is_inside ? std::pow(std::sin(radians(180) * turns), 2) : 0;
            const std::complex<double> wave = std::polar(1.0, radians(360) * frequency * x);
            // Two cycles a piece from the tone, the window gives it no response.
            const std::complex<double> aside = std::polar(1.0, radians(720) * turns);
            const std::array probes{wave, wave / aside, wave * aside};
            const std::array fades{x < hop_ ? 1 : fade, fade, x < hop_ ? fade : 1};
            for (std::size_t k = 0; k < 3; ++k) {
                if (is_inside) {
                    track.probes[2 * k].push_back(static_cast<float>(probes[k].real() * fade * 2 / hop_));
                    track.probes[2 * k + 1].push_back(static_cast<float>(-probes[k].imag() * fade * 2 / hop_));
                }
                track.waves[2 * k].push_back(static_cast<float>(wave.real() * fades[k] * amount_));
                track.waves[2 * k + 1].push_back(static_cast<float>(wave.imag() * fades[k] * amount_));
            }
        }
    }

    void read(Track& track) {
        std::array<const float*, 6> probes{};
        std::transform(track.probes.begin(), track.probes.end(), probes.begin(),
                       [](const auto& x) { return x.data(); });
        for (int piece = 0; piece < pieces; ++piece) {
            const auto sums =
                kernel::correlate(line_[0].data() + first_ + piece * hop_, probes, track.probes[0].size());
            const float beside = (power_of({sums[2], sums[3]}) + power_of({sums[4], sums[5]})) / 2;
            track.readings.push_back({{sums[0], sums[1]}, beside});
        }
    }

    void subtract(const Track& track, int line) {
        const Reading* readings = track.readings.data() + (line - lines_.begin) * pieces;
        for (int piece = 0; piece < pieces; ++piece) {
            const std::size_t shape = piece == 0 ? 0 : piece + 1 < pieces ? 2 : 4;
            kernel::subtract_wave(readings[piece].amplitude, track.waves[shape].data(), track.waves[shape + 1].data(),
                                  {line_[0].data() + first_ + piece * hop_ - overhang, track.waves[shape].size()});
        }
    }

    static float power_of(Amplitude x) { return x.real() * x.real() + x.imag() * x.imag(); }

    /// The mean of powers that noise spreads, found from their median so that picture detail does not count.
    template <class PowerAt>
    static float typical(std::size_t count, PowerAt power_at) {
        constexpr std::size_t step = 5; // It visits every piece.
        std::vector<float> powers;
        for (std::size_t k = 0; k < count; k += step) {
            powers.push_back(power_at(k));
        }
        return median_of(powers) / std::numbers::ln2_v<float>;
    }

    /// Replaces each reading by the likeliest amplitude of a tone of this `power`: a steady part, and what wanders.
    static void estimate(float power, bool is_upright, std::span<Reading> readings) {
        const float noise = typical(readings.size(), [&](std::size_t k) { return readings[k].doubt; });
        // These three are in multiples of the tone's power.
        constexpr float most_from_tone = 6; // Whatever a reading has beyond this is picture.
        constexpr float surest = 1000;      // No reading is trusted to better than one part in this.
        constexpr float most_wandering = 2;
        for (Reading& reading : readings) {
            reading.doubt = std::max(
                {(reading.doubt + noise) / 2, power_of(reading.amplitude) - most_from_tone * power, power / surest});
        }
        if (!is_upright) {
            leave_upright_part(power + noise, readings);
        }
        const std::vector<Amplitude> steady = steady_part(1 / power, advance_of(readings), readings);
        const float left =
            typical(readings.size(), [&](std::size_t k) { return power_of(readings[k].amplitude - steady[k]); });
        const float wandering = std::clamp(left - noise, 0.0F, most_wandering * power);
        for (std::size_t k = 0; k < readings.size(); ++k) {
            auto& [amplitude, doubt] = readings[k];
            amplitude = steady[k] + (amplitude - steady[k]) * (wandering / (wandering + doubt));
        }
    }

    /// Takes from each reading what it shares with those above and below, where that is more than chance would give
    /// readings of this `power`. Subtracting it would spread one upright line over the flat parts beside it.
    static void leave_upright_part(float power, std::span<Reading> readings) {
        constexpr float chance = 0.12F;   // Of the power: four times what a mean over these lines keeps.
        constexpr float unsteady = 0.25F; // The share of the upright part's power that can change within those lines.
        const std::vector<Amplitude> upright = steady_part(0, 0, readings);
        for (std::size_t k = 0; k < readings.size(); ++k) {
            if (const float own = power_of(upright[k]); own > chance * power) {
                readings[k].amplitude -= upright[k];
                readings[k].doubt += unsteady * own;
            }
        }
    }

    /// The phase that the tone gains from line to line, in radians.
    static float advance_of(std::span<const Reading> readings) {
        Amplitude advance;
        for (std::size_t k = pieces; k < readings.size(); ++k) {
            const Reading& above = readings[k - pieces];
            advance += readings[k].amplitude * std::conj(above.amplitude) / (readings[k].doubt + above.doubt);
        }
        return std::arg(advance);
    }

    /// Each reading's mean with those above and below, turned by `advance`, and with a zero of this `weight_of_zero`.
    static std::vector<Amplitude> steady_part(float weight_of_zero, float advance, std::span<const Reading> readings) {
        constexpr float decay = 0.9F; // For each line, so about ten to each side count.
        const Amplitude turn = std::polar(decay, advance);

        // Sums from the lines above, and then from the line itself and those below.
        std::vector<Amplitude> sums(readings.size());
        std::vector<float> weights(readings.size());
        for (std::size_t k = pieces; k < readings.size(); ++k) {
            const Reading& above = readings[k - pieces];
            sums[k] = (sums[k - pieces] + above.amplitude / above.doubt) * turn;
            weights[k] = (weights[k - pieces] + 1 / above.doubt) * decay;
        }
        std::array<Amplitude, pieces> sum_below{};
        std::array<float, pieces> weight_below{};
        for (std::size_t k = readings.size(); k-- > 0;) {
            Amplitude& sum = sum_below[k % pieces];
            float& weight = weight_below[k % pieces];
            sum = sum * std::conj(turn) + readings[k].amplitude / readings[k].doubt;
            weight = weight * decay + 1 / readings[k].doubt;
            sums[k] = (sums[k] + sum) / (weights[k] + weight + weight_of_zero);
        }
        return sums;
    }

    VideoFormat format_;
    float amount_;
    int hop_;   ///< Half of a piece, which is a whole number of granules.
    int first_; ///< The sample where the first piece starts.
    Interval lines_;
    LineStore<float> line_;
    std::optional<ToneFinder> finder_; ///< Made when needed, since only one band of a stream removes tones.
    std::array<Track, ToneFinder::most_tones> tracks_;
};

} // namespace chromacomb::restore
