#pragma once

#include <chromacomb/decode/burst.hpp>
#include <chromacomb/kernel/beat.hpp>
#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/restore/detail/gain_fit.hpp>
#include <chromacomb/signal/line_store.hpp>
#include <chromacomb/signal/tape_standard.hpp>

namespace chromacomb::restore {

/// Takes out of luma the beat that a VHS tape's colour leaves there, at its carrier on tape and at twice that. It puts
/// the colour back under as `TapeStandard` says, with each head's rotation, and regresses luma on that signal and on
/// its square. It works on a pair or on composite.
///
///     BeatRemover remover(format);
///     remover.remove(field);
class BeatRemover {
public:
    /// A beat's peak is its first gain times the colour's, plus its second times the square, where white is 1.
    using Gains = std::array<double, 2>;

    explicit BeatRemover(const VideoFormat& format)
        : format_(format), bursts_(format), tape_(TapeStandard::of(format.spec())),
          lines_(lines_in(format.spec().active_rows, 0)), oscillator_(2, format.width), colour_(2, format.width) {
        lines_.end -= after_head_switch;
        for (std::size_t x = 0; x < oscillator_[0].size(); ++x) {
            const Phasor wave = std::polar(1.0, (radians(90) + radians_per_sample()) * static_cast<double>(x));
            oscillator_[0][x] = static_cast<float>(wave.real());
            oscillator_[1][x] = static_cast<float>(wave.imag());
        }
    }

    /// Changes the field in place, and returns the gains of the beats that it took out, which are 0 for none. Throws
    /// an `Error` if the field does not have the format's size.
    Gains remove(Field& field) {
        chromacomb::detail::require_size(format_, field);
        if (format_.spec().is_secam() || (format_.spec().is_hybrid() && field.chroma.empty())) {
            return {};
        }
        bursts_.measure(field, carrier_);
        if (!carrier_.has_colour) {
            return {};
        }
        const std::vector<Sample> samples = sample(field);
        // Either head can have recorded either field.
        const Track one = fit(samples, tape_.rotation.degrees[0]);
        const Track other = fit(samples, tape_.rotation.degrees[1]);
        const Track& track = one.saving() >= other.saving() ? one : other;
        if (track.saving() > 0) {
            subtract(track, field);
        }
        return {track.beats[0].typical, track.beats[1].typical};
    }

private:
    using Phasor = detail::Phasor;

    static constexpr int after_head_switch = 4; ///< The lines at the foot that the other head plays.
    static constexpr int lines_per_sample = 5;

    /// A line and the next.
    struct Sample {
        int line = 0;
        std::array<kernel::BeatSums, 2> sums;
    };

    /// The beats, if the field has one head's rotation. One that is not there has no gains.
    struct Track {
        std::vector<Phasor> phases{}; ///< Of the carrier on tape, at the start of each line.
        std::array<detail::GainFit, 2> beats{};

        [[nodiscard]] double saving() const { return beats[0].saving + beats[1].saving; }

        [[nodiscard]] Phasor phase_on(int line, std::size_t beat) const {
            const Phasor phase = phases[static_cast<std::size_t>(line)];
            return beat == 0 ? phase : chromacomb::detail::times(phase, phase);
        }
    };

    [[nodiscard]] double radians_per_sample() const {
        return radians(90) * tape_.cycles_per_line.value() / format_.spec().cycles_per_line.value();
    }

    /// Readies a line from this `column`, in the working line `slot`.
    kernel::UnderLine put_under(const Field& field, int line, int column, int slot) {
        kernel::from_codes(field.colour_plane().data() + line * format_.width, field.colour_zero(format_.levels),
                           format_.levels.range(), colour_[slot], static_cast<std::size_t>(format_.width));
        return {colour_[slot].data() + column, oscillator_[0].data() + column, oscillator_[1].data() + column};
    }

    std::vector<Sample> sample(const Field& field) {
        // As a share of white: no block counts for more than one this quiet, which is below any tape's noise.
        constexpr float quietest = 0.004F;
        const float floor = quietest * static_cast<float>(format_.levels.range());
        const Interval picture = format_.spec().active;
        const int column = chromacomb::detail::round_up(picture.begin, line_granule);
        const std::size_t count =
            static_cast<std::size_t>(picture.end - column) / kernel::beat_block * kernel::beat_block;
        std::vector<Sample> samples;
        for (int first = lines_.begin; first + lines_per_sample <= lines_.end; first += lines_per_sample) {
            // At even steps, a slanted pattern could turn from sample to sample as the beat does.
            constexpr std::uint32_t golden_ratio = 0x9E3779B9;
            const int line = first + static_cast<int>(static_cast<std::uint32_t>(first * first) * golden_ratio >> 30);
            const std::uint16_t* luma = field.samples.data() + line * format_.width + column;
            samples.push_back({line, kernel::match_beat(luma, luma + format_.width, put_under(field, line, column, 0),
                                                        put_under(field, line + 1, column, 1), count, floor * floor)});
        }
        return samples;
    }

    [[nodiscard]] Track fit(std::span<const Sample> samples, double rotation) const {
        // Real tapes show about 0.04 and 0.1. Less than the least is invisible, and more than the most is picture.
        constexpr Gains least{0.004, 0.015};
        constexpr Gains most{0.2, 0.6};
        constexpr double least_certainty = 3;

        Track track;
        const Phasor step = std::polar(1.0, radians(360 * tape_.cycles_per_line.value() + rotation));
        Phasor turn = 1;
        for (const LineCarrier& theta : carrier_.lines) {
            track.phases.push_back(chromacomb::detail::times(turn, {theta.cos, theta.sin}));
            turn = chromacomb::detail::times(turn, step);
        }
        for (std::size_t beat = 0; beat < track.beats.size(); ++beat) {
            detail::GainFit found = detail::GainFit::best(readings(samples, track, beat));
            if (found.certainty > least_certainty && found.typical > least[beat] && found.typical < most[beat]) {
                track.beats[beat] = std::move(found);
            }
        }
        return track;
    }

    [[nodiscard]] std::vector<detail::GainReading> readings(std::span<const Sample> samples, const Track& track,
                                                            std::size_t beat) const {
        using chromacomb::detail::against;
        const double angle = static_cast<double>(beat + 1) * radians_per_sample() * kernel::beat_slope_reach;
        const Phasor slope_gain(0, 2 * std::sin(angle) * format_.levels.range());
        std::vector<detail::GainReading> result;
        for (const Sample& sample : samples) {
            const kernel::BeatSums& sums = sample.sums[beat];
            const Phasor upper = track.phase_on(sample.line, beat);
            const Phasor lower = track.phase_on(sample.line + 1, beat);
            const Phasor match = against(sums.with_lower, lower) - against(sums.with_upper, upper);
            const double power = sums.power / 2 - against(sums.across, against(upper, lower)).real();
            result.push_back({against(match, slope_gain), std::max(power, 0.0) * std::norm(slope_gain)});
        }
        return result;
    }

    /// From the burst on, whose beat would upset a clamp.
    void subtract(const Track& track, Field& field) {
        const int column = format_.spec().burst.begin / line_granule * line_granule;
        const auto count = static_cast<std::size_t>((format_.width - column) / line_granule * line_granule);
        for (int line = lines_.begin; line < lines_.end; ++line) {
            std::array<std::complex<float>, 2> gains{};
            for (std::size_t beat = 0; beat < gains.size(); ++beat) {
                if (const std::vector<Phasor>& fitted = track.beats[beat].gains; !fitted.empty()) {
                    const auto nearest = static_cast<std::size_t>((line - lines_.begin) / lines_per_sample);
                    gains[beat] = fitted[std::min(nearest, fitted.size() - 1)] * track.phase_on(line, beat) *
                                  static_cast<double>(format_.levels.range());
                }
            }
            kernel::subtract_beat(put_under(field, line, column, 0), gains,
                                  {field.samples.data() + line * format_.width + column, count});
        }
    }

    VideoFormat format_;
    BurstMeter bursts_;
    TapeStandard tape_;
    Interval lines_;
    FieldCarrier carrier_;
    LineStore<float> oscillator_;
    LineStore<float> colour_;
};

} // namespace chromacomb::restore
