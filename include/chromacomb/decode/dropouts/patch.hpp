#pragma once

#include <chromacomb/signal/field.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace chromacomb {

/// New codes for part of one line of a field. A plane that has none stays as it is.
struct FieldPatch {
    std::ptrdiff_t first = 0;             ///< Where they start in each plane.
    std::vector<std::uint16_t> samples{}; ///< For `Field::samples`.
    std::vector<std::uint16_t> chroma{};  ///< For `Field::chroma`.
};

/// Writes patches into the field that they were made for. Where they overlap, the later one counts.
inline void apply_patches(std::span<const FieldPatch> patches, Field& field) {
    const auto write = [](const std::vector<std::uint16_t>& codes, std::ptrdiff_t first, auto& plane) {
        if (!codes.empty()) {
            detail::require(first >= 0 && first + std::ssize(codes) <= std::ssize(plane),
                            "a patch lies outside its field");
            std::copy(codes.begin(), codes.end(), plane.begin() + first);
        }
    };
    for (const FieldPatch& patch : patches) {
        write(patch.samples, patch.first, field.samples);
        write(patch.chroma, patch.first, field.chroma);
    }
}

} // namespace chromacomb
