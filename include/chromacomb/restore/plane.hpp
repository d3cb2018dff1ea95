#pragma once

#include <chromacomb/signal/error.hpp>
#include <chromacomb/signal/frame.hpp>
#include <chromacomb/signal/interval.hpp>

#include <algorithm>

/// The stages that clean a picture. They know nothing of standards or separators.
namespace chromacomb::restore {

/// The rows that hold picture in one plane of a planar frame. An empty plane stands for a frame that does not exist.
struct Plane {
    const std::uint16_t* codes = nullptr; ///< Its first row.
    int width = 0;                        ///< In samples.
    int height = 0;                       ///< In rows.

    /// Some `rows` of one plane of a frame.
    static Plane of(const Frame& frame, int plane, Interval rows) {
        chromacomb::detail::require(frame.format().pixels != PixelFormat::rgb48 && plane >= 0 &&
                                        plane < frame.format().planes() && rows.begin >= 0 && rows.size() > 0 &&
                                        rows.end <= frame.format().height,
                                    "a plane is some rows of a Y'CbCr or grey frame");
        return {frame.row(rows.begin, plane).data(), frame.format().width, rows.size()};
    }

    [[nodiscard]] bool empty() const { return codes == nullptr || width <= 0 || height <= 0; }
    [[nodiscard]] const std::uint16_t* row(int y) const { return codes + static_cast<std::ptrdiff_t>(y) * width; }
};

namespace detail {

inline int checked_size(int size) {
    chromacomb::detail::require(size > 0, "a picture must have a width and a height");
    return size;
}

inline const Plane& checked(const Plane& plane) {
    chromacomb::detail::require(!plane.empty(), "a stage was given an empty plane");
    return plane;
}

/// `index` mirrored into [0, `size`). A row stays in its own field.
constexpr int reflect(int index, int size) {
    return std::clamp(std::min(std::max(index, -index), 2 * (size - 1) - index), 0, size - 1);
}

} // namespace detail
} // namespace chromacomb::restore
