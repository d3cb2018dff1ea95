#pragma once

#include <chromacomb/restore/plane.hpp>
#include <chromacomb/signal/line_store.hpp>

#include <array>

namespace chromacomb::restore {

/// One row of Y', Cb and Cr, in a `Frame`'s codes. Each is a working line, so kernels may run on to the end of its
/// last granule. A grey picture's Cb and Cr are empty.
using Row = std::array<std::span<float>, 3>;

/// The rows that a picture stage reads, as the stages before it left them.
class RowWindow {
public:
    /// It holds `reach` rows above and below the current one.
    RowWindow(int width, int height, int planes, int reach)
        : width_(static_cast<std::size_t>(width)), height_(height), planes_(planes), count_(2 * reach + 1),
          lines_(planes * count_, chromacomb::detail::round_up(width, line_granule)) {}

    /// The row being cleaned, from the top of the picture.
    [[nodiscard]] int row() const { return row_; }
    [[nodiscard]] int height() const { return height_; }

    /// A plane's row `offset` below the current one. The picture is mirrored at its top and bottom.
    [[nodiscard]] std::span<const float> at(int plane, int offset = 0) const {
        return slot(detail::reflect(row_ + offset, height_))[static_cast<std::size_t>(plane)];
    }

    /// Where a row is kept.
    [[nodiscard]] Row slot(int row) const {
        Row lines;
        for (int plane = 0; plane < planes_; ++plane) {
            lines[static_cast<std::size_t>(plane)] = lines_[plane * count_ + row % count_].first(width_);
        }
        return lines;
    }

    void move_to(int row) { row_ = row; }

private:
    std::size_t width_;
    int height_;
    int planes_;
    int count_;
    mutable LineStore<float> lines_;
    int row_ = 0;
};

} // namespace chromacomb::restore
