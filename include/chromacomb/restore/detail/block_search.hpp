#pragma once

#include <chromacomb/restore/search_image.hpp>

namespace chromacomb::restore {

/// A displacement in samples and frame rows.
struct Shift {
    int x = 0; ///< To the right.
    int y = 0; ///< Down.

    constexpr bool operator==(const Shift&) const = default;
};

namespace detail {

/// Something for each block of a picture.
template <class T>
class BlockGrid {
public:
    explicit BlockGrid(int columns = 1, int rows = 1)
        : columns_(columns), rows_(rows), items_(static_cast<std::size_t>(columns * rows)) {}

    /// Blocks that are `block_rows` high, over the whole of `level`.
    static BlockGrid over(const SearchImage::Level& level, int block_rows) {
        return BlockGrid((level.width + kernel::block_width - 1) / kernel::block_width,
                         (level.height + block_rows - 1) / block_rows);
    }

    [[nodiscard]] int columns() const { return columns_; }
    [[nodiscard]] int rows() const { return rows_; }

    /// The nearest block stands in for one outside the picture.
    [[nodiscard]] const T& at(int column, int row) const {
        return items_[place(std::clamp(column, 0, columns_ - 1), std::clamp(row, 0, rows_ - 1))];
    }

    void set(int column, int row, const T& item) { items_[place(column, row)] = item; }

private:
    [[nodiscard]] std::size_t place(int column, int row) const {
        return static_cast<std::size_t>(row * columns_ + column);
    }

    int columns_;
    int rows_;
    std::vector<T> items_;
};

/// A shift must win by one part in so many. Otherwise flat areas would follow their noise, and keep it.
inline constexpr int slight_margin = 32;
inline constexpr int clear_margin = 12;

/// The best shift so far for one block, which takes every `Step`th of `Rows` rows from the `first`.
template <int Rows, int Step = 1>
class BlockMatch {
public:
    using Level = SearchImage::Level;

    BlockMatch(const Level& from, const Level& to, int column, int row, int first = 0, Shift start = {})
        : to_(to), x_(std::min(column * width, from.width - width)),
          y_(std::min(row * Rows, (from.height - Rows) / Step * Step) + first), own_(from.at(x_, y_)),
          start_(fits(start) ? start : Shift{}), best_(start_), latest_(start_), cost_(cost_of(start_)) {}

    void consider(Shift shift, int margin) {
        if (shift != best_ && shift != start_ && shift != latest_ && fits(shift)) {
            const int cost = cost_of(shift);
            latest_ = shift;
            if (cost + cost / margin < cost_) {
                cost_ = cost;
                best_ = shift;
            }
        }
    }

    /// Tries every second shift within `range` of the start, and then those around the best.
    void scan(Shift range) {
        for (int y = -range.y; y <= range.y; y += 2) {
            for (int x = -range.x; x <= range.x; x += 2) {
                consider({start_.x + x, start_.y + y}, slight_margin);
            }
        }
        const Shift centre = best_;
        for (int y = -1; y <= 1; ++y) {
            for (int x = -1; x <= 1; ++x) {
                consider({centre.x + x, centre.y + y}, slight_margin);
            }
        }
    }

    /// Goes downhill. A step of two rows keeps to the same field.
    void walk() {
        constexpr int most_steps = 8;
        constexpr std::array<Shift, 6> steps{{{-1, 0}, {1, 0}, {0, -1}, {0, 1}, {0, -2}, {0, 2}}};
        for (int walked = 0; walked < most_steps; ++walked) {
            const Shift centre = best_;
            for (const Shift step : steps) {
                consider({centre.x + step.x, centre.y + step.y}, clear_margin);
            }
            if (best_ == centre) {
                break;
            }
        }
    }

    [[nodiscard]] Shift best() const { return best_; }
    [[nodiscard]] int cost() const { return cost_; }

private:
    static constexpr int width = kernel::block_width;

    [[nodiscard]] bool fits(Shift shift) const {
        const int x = x_ + shift.x;
        const int y = y_ + shift.y;
        return x >= 0 && y >= 0 && x <= to_.width - width && y + Rows - Step < to_.height;
    }

    [[nodiscard]] int cost_of(Shift shift) const {
        return kernel::block_difference<Rows / Step>(own_, to_.at(x_ + shift.x, y_ + shift.y), Step * to_.width);
    }

    const Level& to_;
    int x_;
    int y_;
    const std::uint8_t* own_;
    Shift start_;
    Shift best_;
    Shift latest_; ///< Neighbours often agree, and a shift need not be tried twice.
    int cost_;
};

/// The blocks before one, whose shifts are already known, and it with those beside it.
inline constexpr std::array<Shift, 3> earlier_blocks{{{-1, 0}, {0, -1}, {1, -1}}};
inline constexpr std::array<Shift, 5> nearest_blocks{{{0, 0}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}}};

} // namespace detail
} // namespace chromacomb::restore
