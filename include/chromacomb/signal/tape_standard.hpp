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

} // namespace chromacomb
