#pragma once

#include <chromacomb/restore/detail/field_search.hpp>

#include <limits>

namespace chromacomb::restore {

/// Where each block of one frame lies in another, to the nearest sample and row. Each field has its own shifts, where
/// that matches clearly better.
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
        detail::FieldSearch(from.fine(), to.fine(), blocks_).run();
    }

    /// Of the even rows and of the odd rows, at any place in the picture or outside it.
    [[nodiscard]] const std::array<Shift, 2>& fields_at(int x, int y) const {
        return blocks_.at(x / block, y / block).fields;
    }

    /// Of the field that has row `y`.
    [[nodiscard]] Shift at(int x, int y) const { return fields_at(x, y)[y % 2 == 0 ? 0 : 1]; }

private:
    using Level = SearchImage::Level;
    using Regions = detail::BlockGrid<Shift>;
    using Blocks = detail::BlockGrid<detail::BlockMotion>;

    /// A region is one block wide and this high in the quarter-size image, where the search covers `range`.
    static constexpr int region_rows = 8;
    static constexpr Shift range{12, 6};

    static Regions survey(const Level& from, const Level& to) {
        constexpr int scale = SearchImage::reduction;
        Regions regions = Regions::over(from, region_rows);
        for (int row = 0; row < regions.rows(); ++row) {
            for (int column = 0; column < regions.columns(); ++column) {
                detail::BlockMatch<region_rows> match(from, to, column, row);
                match.scan(range);
                regions.set(column, row, {scale * match.best().x, scale * match.best().y});
            }
        }
        return regions;
    }

    /// Each block tries the shifts of the blocks and regions around it, and then walks downhill.
    static Blocks follow(const Level& from, const Level& to, const Regions& regions) {
        constexpr int scale = SearchImage::reduction;
        Blocks blocks = Blocks::over(from, block);
        for (int row = 0; row < blocks.rows(); ++row) {
            for (int column = 0; column < blocks.columns(); ++column) {
                detail::BlockMatch<block> match(from, to, column, row);
                for (const Shift step : detail::earlier_blocks) {
                    match.consider(blocks.at(column + step.x, row + step.y).fields[0], detail::slight_margin);
                }
                for (const Shift step : detail::nearest_blocks) {
                    match.consider(regions.at(column / scale + step.x, row * block / (scale * region_rows) + step.y),
                                   detail::clear_margin);
                }
                match.walk();
                blocks.set(column, row, {{match.best(), match.best()}, match.cost()});
            }
        }
        return blocks;
    }

    Blocks blocks_;
};

} // namespace chromacomb::restore
