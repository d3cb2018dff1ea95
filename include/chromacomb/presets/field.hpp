#pragma once

#include <chromacomb/presets/preset.hpp>
#include <chromacomb/separate/field_comb.hpp>

namespace chromacomb::preset {

/// Its name sets it apart from the signal type `Field`.
struct FieldPair : ForAnyStandard {
    static constexpr std::string_view name = "field";
    static constexpr std::string_view summary = "a fixed comb between each field and the next";

    template <Standard S>
    using Separator = LockedFieldComb<S>;
};

} // namespace chromacomb::preset
