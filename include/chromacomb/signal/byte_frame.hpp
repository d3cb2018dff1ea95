#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace chromacomb {

/// Full-range 8-bit pixels, with their bytes in the order of the name. Alpha is opaque.
enum class BytePixels { rgb24, rgba32 };

/// 3 or 4.
constexpr std::size_t bytes_per_pixel(BytePixels pixels) { return pixels == BytePixels::rgb24 ? 3 : 4; }

/// A picture as a window or a texture takes it. A `BytePacker` makes one from a `Frame`.
struct ByteFrame {
    int width = 0;
    int height = 0;
    BytePixels pixels = BytePixels::rgba32;
    std::vector<std::uint8_t> bytes; ///< Row after row, with no gaps.
};

} // namespace chromacomb
