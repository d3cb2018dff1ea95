#pragma once

#include <chromacomb/presets/coefficients/ntsc.hpp>
#include <chromacomb/presets/coefficients/pal.hpp>
#include <chromacomb/presets/fitted.hpp>

namespace chromacomb::preset {

/// The default, and the cleanest: `PresetDecoder<Pal, preset::Best> decoder;`. It waits for four later fields.
struct Best : ForFitted<4, fitted::PalCoefficients, fitted::NtscCoefficients> {
    static constexpr std::string_view name = "best";
    static constexpr std::string_view summary = "fitted adaptive combs across nine fields: the cleanest picture";
};

} // namespace chromacomb::preset
