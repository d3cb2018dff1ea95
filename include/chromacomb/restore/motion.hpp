#pragma once

#include <chromacomb/kernel/block_match.hpp>
#include <chromacomb/restore/plane.hpp>
#include <chromacomb/signal/compiler.hpp>

#include <limits>

namespace chromacomb::restore {

/// A displacement in samples and frame rows.
struct Shift {
    int x = 0; ///< To the right.
    int y = 0; ///< Down.

    constexpr bool operator==(const Shift&) const = default;
};

/// Luma as the motion search sees it: in 8 bits, without its finest grain, at full size and at a quarter.
class SearchImage {
public:
    static constexpr int reduction = 4; ///< From the fine level to the coarse.

    /// Bytes that are at least one block wide and high.
    struct Level {
        int width;                       ///< In samples.
        int height;                      ///< In rows.
        std::vector<std::uint8_t> bytes; ///< Row after row.

        Level(int columns, int rows)
            : width(std::max(columns, kernel::block_width)), height(std::max(rows, kernel::block_width)),
              bytes(static_cast<std::size_t>(width * height)) {}

        [[nodiscard]] const std::uint8_t* at(int x, int y) const { return bytes.data() + y * width + x; }
    };

    /// A blank image of this size.
    SearchImage(int width, int height) : fine_(width, height), coarse_(width / reduction, height / reduction) {}

    /// The image of a plane of luma.
    explicit SearchImage(Plane luma) : SearchImage(detail::checked(luma).width, luma.height) {
        fill(luma, {0, luma.height});
    }

    /// Takes some rows, from a multiple of `reduction`. Threads may fill different rows at once.
    void fill(Plane luma, Interval rows) {
        chromacomb::detail::require(!luma.empty() && luma.width <= fine_.width && rows.begin >= 0 &&
                                        rows.end <= std::min(luma.height, fine_.height),
                                    "the rows must lie in the plane and in the search image");
        for (int y = rows.begin; y < rows.end; ++y) {
            const std::uint16_t* CHROMACOMB_RESTRICT in = luma.row(y);
            std::uint8_t* CHROMACOMB_RESTRICT out = fine_.bytes.data() + y * fine_.width;
            for (int x = 1; x < luma.width - 2; ++x) {
                out[x] = static_cast<std::uint8_t>((in[x - 1] + in[x] + in[x + 1] + in[x + 2]) >> 10);
            }
        }
        for (int y = rows.begin / reduction; y < rows.end / reduction; ++y) {
            const std::uint8_t* CHROMACOMB_RESTRICT in = fine_.at(1, reduction * y);
            std::uint8_t* CHROMACOMB_RESTRICT out = coarse_.bytes.data() + y * coarse_.width;
            const int stride = fine_.width;
            for (int x = 0; x < luma.width / reduction; ++x) {
                const std::uint8_t* top = in + reduction * x;
                out[x] = static_cast<std::uint8_t>((top[0] + top[stride] + top[2 * stride] + top[3 * stride]) / 4);
            }
        }
    }

    [[nodiscard]] const Level& fine() const { return fine_; }
    [[nodiscard]] const Level& coarse() const { return coarse_; }

private:
    Level fine_;
    Level coarse_;
};

/// Where each block of one frame lies in another, to the nearest sample and row.
///
///     const Motion motion(SearchImage(luma), SearchImage(next_luma));
class Motion {
public:
    static constexpr int block = kernel::block_width; ///< A block's width.

    /// No motion anywhere.
    Motion() = default;

    Motion(const SearchImage& from, const SearchImage& to) {
        chromacomb::detail::require(from.fine().width == to.fine().width && from.fine().height == to.fine().height,
                                    "motion is found between images of one size");
        blocks_ = follow(from.fine(), to.fine(), survey(from.coarse(), to.coarse()));
    }

    /// At any place, in the picture or outside it.
    [[nodiscard]] Shift at(int x, int y) const { return blocks_.at(x / block, y / block); }

private:
    using Level = SearchImage::Level;

    /// A region is one block wide and this high in the quarter-size image, where the search covers `range`.
    static constexpr int region_rows = 8;
    static constexpr Shift range{12, 6};
    static constexpr int most_steps = 8;
    static constexpr int slight_margin = 32;
    static constexpr int clear_margin = 12;

    struct Grid {
        int columns = 1;
        int rows = 1;
        std::vector<Shift> shifts = std::vector<Shift>(static_cast<std::size_t>(columns * rows));

        [[nodiscard]] Shift at(int column, int row) const {
            const int index = std::clamp(row, 0, rows - 1) * columns + std::clamp(column, 0, columns - 1);
            return shifts[static_cast<std::size_t>(index)];
        }
    };

    /// The best shift so far for one block.
    template <int Rows>
    class Match {
    public:
        Match(const Level& from, const Level& to, int column, int row)
            : to_(to), x_(std::min(column * block, from.width - block)), y_(std::min(row * Rows, from.height - Rows)),
              own_(from.at(x_, y_)), cost_(kernel::block_difference<Rows>(own_, to.at(x_, y_), to.width)) {}

        /// A shift must win by one part in `margin`. Otherwise flat areas would follow their noise, and keep it.
        void consider(Shift shift, int margin) {
            const int x = x_ + shift.x;
            const int y = y_ + shift.y;
            if (shift != best_ && shift != Shift{} && shift != latest_ && x >= 0 && y >= 0 && x <= to_.width - block &&
                y <= to_.height - Rows) {
                const int cost = kernel::block_difference<Rows>(own_, to_.at(x, y), to_.width);
                latest_ = shift;
                if (cost + cost / margin < cost_) {
                    cost_ = cost;
                    best_ = shift;
                }
            }
        }

        [[nodiscard]] Shift best() const { return best_; }

    private:
        const Level& to_;
        int x_;
        int y_;
        const std::uint8_t* own_;
        int cost_;
        Shift best_;
        Shift latest_; ///< Neighbours often agree, and a shift need not be tried twice.
    };

    static Grid survey(const Level& from, const Level& to) {
        Grid regions{(from.width + block - 1) / block, (from.height + region_rows - 1) / region_rows};
        Shift* out = regions.shifts.data();
        for (int row = 0; row < regions.rows; ++row) {
            for (int column = 0; column < regions.columns; ++column) {
                Match<region_rows> match(from, to, column, row);
                for (int y = -range.y; y <= range.y; y += 2) {
                    for (int x = -range.x; x <= range.x; x += 2) {
                        match.consider({x, y}, slight_margin);
                    }
                }
                const Shift centre = match.best();
                for (int k = 0; k < 9; ++k) {
                    match.consider({centre.x + k % 3 - 1, centre.y + k / 3 - 1}, slight_margin);
                }
                *out++ = {SearchImage::reduction * match.best().x, SearchImage::reduction * match.best().y};
            }
        }
        return regions;
    }

    /// Each block tries the shifts of the blocks and regions around it, and then walks downhill.
    static Grid follow(const Level& from, const Level& to, const Grid& regions) {
        constexpr std::array<Shift, 7> around{{{0, 0}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}, {0, -2}, {0, 2}}};
        Grid blocks{(from.width + block - 1) / block, (from.height + block - 1) / block};
        Shift* out = blocks.shifts.data();
        for (int row = 0; row < blocks.rows; ++row) {
            for (int column = 0; column < blocks.columns; ++column) {
                Match<block> match(from, to, column, row);
                for (const Shift step : {Shift{-1, 0}, Shift{0, -1}, Shift{1, -1}}) {
                    match.consider(blocks.at(column + step.x, row + step.y), slight_margin);
                }
                for (const Shift step : std::span(around).first<5>()) {
                    match.consider(regions.at(column / SearchImage::reduction + step.x,
                                              row * block / (SearchImage::reduction * region_rows) + step.y),
                                   clear_margin);
                }
                for (int walked = 0; walked < most_steps; ++walked) {
                    const Shift centre = match.best();
                    for (const Shift step : std::span(around).subspan<1>()) {
                        match.consider({centre.x + step.x, centre.y + step.y}, clear_margin);
                    }
                    if (match.best() == centre) {
                        break;
                    }
                }
                *out++ = match.best();
            }
        }
        return blocks;
    }

    Grid blocks_;
};

} // namespace chromacomb::restore
