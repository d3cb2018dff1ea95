#pragma once

#include <chromacomb/presets/preset.hpp>
#include <chromacomb/separate/dot_remover.hpp>

namespace chromacomb::preset {

/// The hanging-dot system, as a `WitnessedDotComb`.
struct HangingDot : ForNtsc {
    static constexpr std::string_view name = "hangingdot";
    static constexpr std::string_view summary = "a one-line comb that finds and removes its own hanging dots";

    template <Standard>
    using Separator = WitnessedDotComb;
};

} // namespace chromacomb::preset
