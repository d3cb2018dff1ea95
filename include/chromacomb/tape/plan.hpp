#pragma once

#include <chromacomb/signal/tape_standard.hpp>

#include <array>

namespace chromacomb {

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
