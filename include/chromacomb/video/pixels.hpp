#pragma once

#include <chromacomb/signal/byte_frame.hpp>
#include <chromacomb/signal/frame.hpp>
#include <chromacomb/signal/frame_422.hpp>

#include <array>
#include <string_view>
#include <variant>

namespace chromacomb {

/// The layouts that a `Video` can give.
enum class Pixels {
    yuv444,      ///< A `Frame` of planar 16-bit Y'CbCr.
    rgb48,       ///< A `Frame` of packed 16-bit R'G'B'.
    gray16,      ///< A `Frame` of Y' alone.
    yuv_or_gray, ///< `gray16` if the decoder or the options leave colour out, and otherwise `yuv444`.
    yuv422p10,   ///< A `Frame422`.
    rgb24,       ///< A `ByteFrame`.
    rgba,        ///< A `ByteFrame` with opaque alpha.
};

/// In the order of `Pixels`.
inline constexpr std::array<std::string_view, 7> pixels_names{"yuv444",    "rgb48", "gray16", "yuv_or_gray",
                                                              "yuv422p10", "rgb24", "rgba"};

/// Such as "rgb48".
constexpr std::string_view name_of(Pixels pixels) { return pixels_names[static_cast<std::size_t>(pixels)]; }

/// Points to a picture in any of those layouts.
using AnyPicture = std::variant<const Frame*, const Frame422*, const ByteFrame*>;

} // namespace chromacomb
