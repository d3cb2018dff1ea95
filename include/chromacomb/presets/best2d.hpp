#pragma once

#include <chromacomb/presets/coefficients/ntsc2d.hpp>
#include <chromacomb/presets/coefficients/pal2d.hpp>
#include <chromacomb/presets/fitted.hpp>

namespace chromacomb::preset {

/// `Best` for single fields, damaged colour sequences and low latency.
struct Best2d : ForFitted<0, fitted::Pal2dCoefficients, fitted::Ntsc2dCoefficients> {
    static constexpr std::string_view name = "best2d";
    static constexpr std::string_view summary = "fitted adaptive combs within a field";
};

} // namespace chromacomb::preset
