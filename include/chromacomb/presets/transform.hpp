#pragma once

#include <chromacomb/presets/preset.hpp>
#include <chromacomb/separate/transform_pal.hpp>

namespace chromacomb::preset {

struct Transform2d : ForPal {
    static constexpr std::string_view name = "transform2d";
    static constexpr std::string_view summary = "Transform PAL within a field";

    template <Standard>
    using Separator = chromacomb::Transform2d;
};

struct Transform3d : ForPal {
    static constexpr std::string_view name = "transform3d";
    static constexpr std::string_view summary = "Transform PAL across eight fields";

    template <Standard>
    using Separator = chromacomb::Transform3d;
};

} // namespace chromacomb::preset
