#pragma once

#include <chromacomb/presets/preset.hpp>
#include <chromacomb/separate/motion_adaptive_comb.hpp>

namespace chromacomb::preset {

/// The `MotionAdaptiveComb`. `SeparatorSettings` has its threshold and its map.
struct Ntsc3d : ForNtsc {
    static constexpr std::string_view name = "ntsc3d";
    static constexpr std::string_view summary = "frame, field and line combs, blended by motion";

    template <Standard>
    using Separator = MotionAdaptiveComb<>;
    template <Standard>
    using Demodulator = EqualBand<1600, 4>;
};

/// Always combs with the frames before and after, so it ghosts on motion.
struct Ntsc3dNoAdapt : ForNtsc {
    static constexpr std::string_view name = "ntsc3dnoadapt";
    static constexpr std::string_view summary = "a fixed frame comb, for still pictures";

    template <Standard S>
    using Separator = BandLimited<ThreeTapComb<S::spec.antiphase_frame_delay()>, WideBandPass>;
};

} // namespace chromacomb::preset
