#pragma once

#include <chromacomb/presets/preset.hpp>
#include <chromacomb/separate/adaptive_line_comb.hpp>

namespace chromacomb::preset {

/// An `AdaptiveLineComb` for PAL: quick, and safe on any motion.
struct Pal2d : ForPal {
    static constexpr std::string_view name = "pal2d";
    static constexpr std::string_view summary = "an adaptive comb across two lines each way";

    template <Standard>
    using Separator = AdaptiveLineComb<2, BandPass<3, 33>>;
};

/// The same for NTSC.
struct Ntsc2d : ForNtsc {
    static constexpr std::string_view name = "ntsc2d";
    static constexpr std::string_view summary = "an adaptive three-line comb";

    template <Standard>
    using Separator = AdaptiveLineComb<1>;
};

} // namespace chromacomb::preset
