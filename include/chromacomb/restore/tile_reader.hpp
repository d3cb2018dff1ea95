#pragma once

#include <chromacomb/kernel/tile.hpp>
#include <chromacomb/restore/motion.hpp>
#include <chromacomb/signal/compiler.hpp>

namespace chromacomb::restore {

/// How many frames before and after a frame are merged into it.
inline constexpr int frame_reach = 2;

/// One plane of a frame and of the frames around it, with the motion to each.
struct PlaneSeries {
    /// A picture near in time, and how it has moved.
    struct Neighbour {
        Plane plane;                    ///< Empty if there is no such frame.
        const Motion* motion = nullptr; ///< From the own picture to it.
    };

    Plane own;              ///< The picture to restore.
    bool is_chroma = false; ///< Chroma is narrow, so its tiles take every second sample and are twice as wide.
    std::array<Neighbour, 2 * frame_reach> neighbours{}; ///< In the order of `offset_of`.

    /// How many frames later a neighbour is: -1, 1, -2, 2.
    static constexpr int offset_of(std::size_t neighbour) {
        return static_cast<int>(neighbour / 2 + 1) * (neighbour % 2 == 0 ? -1 : 1);
    }

    /// From one sample to the next that is read.
    [[nodiscard]] int step() const { return is_chroma ? 2 : 1; }
};

namespace detail {

namespace tile = kernel::tile;

inline constexpr int tile_size = tile::size;
inline constexpr int tile_hop = tile::hop;

/// The top left corner of each lane's tile.
using Corners = std::array<Shift, kernel::lanes<float>>;

/// Finds halves of tiles anywhere in a plane, which it mirrors at its edges.
class TileReader {
public:
    /// The strips that lie `down` from `corners`. The result is valid until the next call.
    tile::Strip locate(const PlaneSeries::Neighbour& from, int step, const Corners& corners, int down = 0) {
        const Plane& plane = from.plane;
        const int width = step * tile_size;
        tile::Strip strip{{}, std::max(plane.width, width), step == 2};
        // Copies have the plane's stride, so they lie side by side as far as that allows.
        const auto across = static_cast<std::size_t>(strip.stride / width);
        const std::size_t band = tile::hop * static_cast<std::size_t>(strip.stride);
        copies_.resize(std::max(copies_.size(), (corners.size() / across + 1) * band));
        for (std::size_t lane = 0; lane < corners.size(); ++lane) {
            const int left = corners[lane].x;
            const int top = corners[lane].y + down;
            const std::array<Shift, 2> shifts = from.motion != nullptr
                                                    ? from.motion->fields_at(left + width / 2, top + tile_hop / 2)
                                                    : std::array<Shift, 2>{};
            for (int first = 0; first < 2; ++first) {
                const Shift shift = shifts[(top + first) % 2 == 0 ? 0 : 1];
                const int x = left + shift.x;
                const int y = top + first + shift.y;
                const std::uint16_t*& corner = strip.corners[static_cast<std::size_t>(first)][lane];
                if (x >= 0 && y >= 0 && x + width <= plane.width && y + tile_hop - 1 <= plane.height) {
                    corner = plane.row(y) + x;
                } else {
                    std::uint16_t* copy =
                        &copies_[lane / across * band + lane % across * static_cast<std::size_t>(width)] +
                        first * strip.stride;
                    mirror(plane, {x, y}, width, copy, strip.stride);
                    corner = copy;
                }
            }
        }
        return strip;
    }

private:
    /// Copies one field's rows of a strip.
    static void mirror(const Plane& plane, Shift corner, int width, std::uint16_t* out, std::ptrdiff_t stride) {
        const int first = std::clamp(-corner.x, 0, width);
        const int end = std::clamp(plane.width - corner.x, first, width);
        for (int y = 0; y < tile_hop; y += 2) {
            const std::uint16_t* row = plane.row(reflect(corner.y + y, plane.height));
            std::uint16_t* to = out + y * stride;
            for (const Interval outside : {Interval{0, first}, Interval{end, width}}) {
                for (int x = outside.begin; x < outside.end; ++x) {
                    to[x] = row[reflect(corner.x + x, plane.width)];
                }
            }
            std::copy_n(row + std::clamp(corner.x, 0, plane.width), end - first, to + first);
        }
    }

    std::vector<std::uint16_t> copies_;
};

} // namespace detail
} // namespace chromacomb::restore
