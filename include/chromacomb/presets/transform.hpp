#pragma once

#include <chromacomb/presets/preset.hpp>
#include <chromacomb/separate/transform_pal.hpp>

namespace chromacomb::preset {

/// The base of the Transform presets, whose narrow demodulator hides the noise in their outer bins.
struct ForTransform : ForPal {
    template <Standard>
    using Demodulator = DelayLine<PalNarrow>;
};

/// `TransformPal` on each field alone. `SeparatorSettings` has its thresholds.
struct Transform2d : ForTransform {
    static constexpr std::string_view name = "transform2d";
    static constexpr std::string_view summary = "Transform PAL within a field";

    template <Standard>
    using Separator = chromacomb::Transform2d;
};

/// `TransformPal` through time too, which is cleaner but waits for seven later fields.
struct Transform3d : ForTransform {
    static constexpr std::string_view name = "transform3d";
    static constexpr std::string_view summary = "Transform PAL across eight fields";

    template <Standard>
    using Separator = chromacomb::Transform3d;
};

} // namespace chromacomb::preset
