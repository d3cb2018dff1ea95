#pragma once

#include <chromacomb/secam/detail/tone_gate.hpp>
#include <chromacomb/stream/flywheel.hpp>

#include <optional>

namespace chromacomb::secam::detail {

/// The furthest that carriers may lie from the standard's.
inline constexpr double widest_offset = 220e3;

/// The weakest carrier that counts, as a share of white.
inline constexpr double faintest_carrier = 0.008;

/// Tells red lines from blue by the carrier on their back porches, and measures both rest frequencies there.
class PorchSurvey {
public:
    /// A sequence turns over after about six lines that contradict it.
    static constexpr float memory = 4;

    explicit PorchSurvey(const VideoFormat& format) : gate_(format) {}

    /// Empty unless the porches alternate as SECAM's do, on some run of the lines before `end`.
    std::optional<Carriers> survey(const Field& field, int end = colour_lines.end) {
        lines_ = {colour_lines.begin, end};
        std::complex<double> middle;
        for (int line = lines_.begin; line < lines_.end; ++line) {
            at(line) = read(field, line);
            middle += at(line).direction;
        }
        const double middle_rest = Gate::frequency_of(middle);
        follow_sequence(Gate::turn_at(middle_rest));
        const Rests expected{Gate::turn_at(middle_rest - spacing / 2), Gate::turn_at(middle_rest + spacing / 2)};
        if (!find_run(expected)) {
            return std::nullopt;
        }
        const Carriers found = measure(expected);
        const bool is_spaced = std::abs(found.red_rest - found.blue_rest - spacing) < spacing_tolerance;
        return is_spaced && std::abs(found.offset()) < widest_offset ? std::optional(found) : std::nullopt;
    }

    /// After a survey: the lines whose porches are SECAM's, and the colour of any line.
    [[nodiscard]] Interval run() const { return run_; }
    [[nodiscard]] bool is_red(int line) const {
        const int nearest = std::clamp(line, run_.begin, run_.end - 1);
        return (porches_[static_cast<std::size_t>(nearest)].belief > 0) == ((line - nearest) % 2 == 0);
    }

    /// One line's evidence for a `SwitchFlywheel`: about 0.7 if it is red, and -0.7 if it is blue.
    float redness(const Field& field, int line, const Carriers& carriers) {
        return redness(read(field, line), Gate::turn_at(middle_frequency + carriers.offset()));
    }

private:
    using Gate = ToneGate<32, 28>;
    using Rests = std::array<std::complex<double>, 2>; ///< Blue, then red.

    /// From 6.4 to 9.8 µs: the carrier has settled, and the picture has not begun.
    static constexpr Interval porch{114, 174};
    static constexpr double spacing = red.rest - blue.rest;
    static constexpr double spacing_tolerance = spacing / 3;
    /// The `agreement` of a porch that is as likely to be SECAM's as not.
    static constexpr double even_odds = 0.5;

    struct Porch {
        std::complex<double> direction; ///< No longer than 1, so that a dropout has only one line's vote.
        double amplitude = 0;
        float belief = 0;
    };

    Porch& at(int line) { return porches_[static_cast<std::size_t>(line)]; }

    Porch read(const Field& field, int line) {
        const ToneReading reading = gate_.read(field, line, porch);
        return {reading.turn / std::max(reading.power, faintest_carrier * faintest_carrier), std::sqrt(reading.power)};
    }

    static float redness(const Porch& own, std::complex<double> middle) {
        return static_cast<float>(own.direction.imag() * middle.real() - own.direction.real() * middle.imag());
    }

    /// The cosine of the angle between a porch and the rest frequency of its colour.
    static double agreement(const Porch& own, const Rests& rests) {
        const std::complex<double> rest = rests[own.belief > 0 ? 1 : 0];
        return own.direction.real() * rest.real() + own.direction.imag() * rest.imag();
    }

    /// A flywheel from each end puts a break in the sequence on the very line where it happens.
    void follow_sequence(std::complex<double> middle) {
        SwitchFlywheel down(memory);
        for (int line = lines_.begin; line < lines_.end; ++line) {
            at(line).belief = down.next(redness(at(line), middle));
        }
        SwitchFlywheel up(memory);
        for (int line = lines_.end - 1; line >= lines_.begin; --line) {
            const float own = redness(at(line), middle);
            at(line).belief += up.next(own) - own;
        }
    }

    /// Finds the lines over which agreement most exceeds a half. Noise never scores as much as 30 good lines.
    bool find_run(const Rests& rests) {
        constexpr double convincing = 12;
        double best = 0;
        double score = 0;
        for (int begin = lines_.begin, line = begin; line < lines_.end; ++line) {
            score += agreement(at(line), rests) - even_odds;
            if (score <= 0) {
                score = 0;
                begin = line + 1;
            } else if (score > best) {
                best = score;
                run_ = {begin, line + 1};
            }
        }
        return best > convincing;
    }

    /// Averages the porches of the run, less those that are damaged.
    Carriers measure(const Rests& expected) {
        Rests sums{};
        double amplitudes = 0;
        double count = 0;
        const std::array boosts{std::abs(anti_bell_gain(blue.rest)), std::abs(anti_bell_gain(red.rest))};
        for (int line = run_.begin; line < run_.end; ++line) {
            if (const Porch& own = at(line); agreement(own, expected) > even_odds) {
                const std::size_t colour = own.belief > 0 ? 1 : 0;
                sums[colour] += own.direction;
                amplitudes += own.amplitude / boosts[colour];
                count += 1;
            }
        }
        return {Evidence::back_porch, Gate::frequency_of(sums[1]), Gate::frequency_of(sums[0]), amplitudes / count};
    }

    Gate gate_;
    std::vector<Porch> porches_ = std::vector<Porch>(colour_lines.end);
    Interval lines_;
    Interval run_;
};

} // namespace chromacomb::secam::detail
