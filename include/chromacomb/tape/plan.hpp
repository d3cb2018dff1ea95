#pragma once

#include <chromacomb/signal/error.hpp>
#include <chromacomb/signal/standard.hpp>

#include <array>

namespace chromacomb {

/// A step in a carrier's phase at the start of every line, which depends on the field. Lines count from the start
/// of a first field.
struct PhaseRotation {
    int lines_per_frame = 1;         ///< After this many lines, a first field starts again.
    std::array<double, 2> degrees{}; ///< In first fields and in second fields.

    /// The step at the start of `line`, in degrees.
    [[nodiscard]] constexpr double step_into(std::int64_t line) const {
        return degrees[line % lines_per_frame < (lines_per_frame + 1) / 2 ? 0 : 1];
    }

    /// Each step times `factor`, plus `extra` degrees.
    [[nodiscard]] constexpr PhaseRotation scaled(double factor, double extra = 0) const {
        return {lines_per_frame, {factor * degrees[0] + extra, factor * degrees[1] + extra}};
    }
};

namespace detail {

inline const PhaseRotation& validated(const PhaseRotation& rotation) {
    require(rotation.lines_per_frame > 0, "a phase rotation needs at least one line in a frame");
    return rotation;
}

} // namespace detail

/// How VHS puts a standard's colour on tape. Each field has a track, and neighbouring tracks rotate their carriers
/// differently, so that what leaks from one to the next inverts across the comb's delay.
struct TapeStandard {
    Fraction cycles_per_line; ///< Of the carrier on tape, whose sidebands are those of the composite, mirrored.
    PhaseRotation rotation;   ///< Of that carrier.
    int comb_lines = 1;       ///< The delay across which crosstalk inverts.

    static constexpr TapeStandard of(const Spec& spec) {
        constexpr Fraction pal_carrier{321, 8}; // 627 kHz.
        constexpr Fraction ntsc_carrier{40, 1}; // 629 kHz.
        return spec.has_v_switch ? TapeStandard{pal_carrier, {spec.lines_per_frame, {0, -90}}, 2}
                                 : TapeStandard{ntsc_carrier, {spec.lines_per_frame, {90, -90}}, 1};
    }
};

/// The choices that tell one colour-under chain from another. Any combination works; `embodiment` gives the five
/// classic ones.
struct ChainPlan {
    int samples_per_line = 1152;       ///< From 900 to 1400.
    int samples_per_cycle = 12;        ///< Of the inner carrier: 12 or 4. Either is a quarter of the decimated rate.
    bool steps_decimation = false;     ///< Steps the decimator's phase on every line, so that its samples line up.
    bool derotates_after_comb = false; ///< Playback undoes the rotation in the second converter, not the first.

    /// In hertz.
    [[nodiscard]] constexpr double sample_rate(const Spec& spec) const { return samples_per_line * spec.line_rate(); }
};

inline constexpr int embodiment_count = 5;

/// The classic plans, numbered from 1:
///
/// 1. A multiple of three samples a line, so that decimated lines align by themselves.
/// 2. One sample more, with a 90° shifter in the comb.
/// 3. The same rate, with the decimator's phase stepped instead.
/// 4. 15.75 MHz and an inner carrier at a quarter of it.
/// 5. 18 MHz and a quarter, with the rotation left in until after the comb, which adds or subtracts by field.
inline ChainPlan embodiment(int number, const Spec& spec) {
    detail::require(number >= 1 && number <= embodiment_count, "the embodiments are numbered 1 to 5");
    const bool is_pal = spec.has_v_switch;
    const std::array<ChainPlan, embodiment_count> plans{{{1152, 12},
                                                         {is_pal ? 1153 : 1144, 12},
                                                         {is_pal ? 1153 : 1144, 12, true},
                                                         {is_pal ? 1008 : 1001, 4},
                                                         {is_pal ? 1152 : 1144, 4, false, true}}};
    return plans[static_cast<std::size_t>(number - 1)];
}

} // namespace chromacomb
