#pragma once

#include <chromacomb/restore/detail/block_search.hpp>

#include <optional>

namespace chromacomb::restore::detail {

/// Where a block lies in another frame.
struct BlockMotion {
    std::array<Shift, 2> fields{}; ///< Of its even rows and of its odd rows.
    int cost = 0;                  ///< Of the best shift for both together.
};

/// Gives the two fields of a block their own shifts, where they have moved differently, as a camera's do when it
/// shakes. Few pictures need that, so it first probes the blocks that match worst, and stops if they gain nothing.
class FieldSearch {
public:
    using Level = SearchImage::Level;

    FieldSearch(const Level& from, const Level& to, BlockGrid<BlockMotion>& blocks)
        : from_(from), to_(to), blocks_(blocks),
          regions_((blocks.columns() + region - 1) / region, (blocks.rows() + region - 1) / region) {}

    void run() {
        int found = 0;
        for (int tried = 0; const Place place : worst_of_each_region()) {
            if (tried++ == first_probes && found < fewest_found) {
                break;
            }
            found += probe(place) ? 1 : 0;
        }
        for (int row = 0; row < blocks_.rows() && found > 0; ++row) {
            for (int column = 0; column < blocks_.columns(); ++column) {
                spread_to({column, row});
            }
        }
    }

private:
    using Match = BlockMatch<kernel::block_width, 2>;
    using Fields = std::array<Shift, 2>;

    struct Place {
        int column;
        int row;
    };

    static constexpr int region = 6; ///< In blocks, each way.
    static constexpr int first_probes = 8;
    static constexpr int fewest_found = 2;
    /// From the frame's shift. A hand seldom moves the picture further than this between two fields.
    static constexpr Shift range{12, 12};
    /// A probe tries so many shifts that one would win by chance, so it must divide the cost by this.
    /// Tuned on camera footage through a simulated deck.
    static constexpr double probe_gain = 1.4;

    /// The worst first.
    [[nodiscard]] std::vector<Place> worst_of_each_region() const {
        const auto is_worse = [&](Place a, Place b) {
            return blocks_.at(a.column, a.row).cost > blocks_.at(b.column, b.row).cost;
        };
        std::vector<Place> worst;
        // What lies in the outer blocks may have left the picture.
        for (int top = 0; top + 2 < blocks_.rows(); top += region) {
            for (int left = 0; left + 2 < blocks_.columns(); left += region) {
                Place& place = worst.emplace_back(Place{left + 1, top + 1});
                for (int row = top + 1; row < std::min(top + region, blocks_.rows() - 1); ++row) {
                    for (int column = left + 1; column < std::min(left + region, blocks_.columns() - 1); ++column) {
                        place = is_worse({column, row}, place) ? Place{column, row} : place;
                    }
                }
            }
        }
        std::stable_sort(worst.begin(), worst.end(), is_worse);
        return worst;
    }

    [[nodiscard]] Match match_of(Place place, std::size_t field) const {
        return {from_,
                to_,
                place.column,
                place.row,
                static_cast<int>(field),
                blocks_.at(place.column, place.row).fields[field]};
    }

    bool probe(Place place) {
        Fields shifts{};
        int cost = 0;
        for (std::size_t field = 0; field < shifts.size(); ++field) {
            Match match = match_of(place, field);
            match.scan(range);
            shifts[field] = match.best();
            cost += match.cost();
        }
        const bool is_found = probe_gain * cost < blocks_.at(place.column, place.row).cost;
        if (is_found) {
            regions_.set(place.column / region, place.row / region, shifts);
        }
        return is_found;
    }

    /// Tries what the probes nearby found, and what earlier blocks took from them.
    void spread_to(Place place) {
        BlockMotion block = blocks_.at(place.column, place.row);
        for (std::size_t field = 0; field < block.fields.size(); ++field) {
            std::optional<Match> match;
            const auto consider = [&](Shift shift) {
                if (!match) {
                    match.emplace(match_of(place, field));
                }
                match->consider(shift, clear_margin);
            };
            for (const Shift step : earlier_blocks) {
                if (const Fields& other = blocks_.at(place.column + step.x, place.row + step.y).fields;
                    other[0] != other[1]) {
                    consider(other[field]);
                }
            }
            for (const Shift step : nearest_blocks) {
                if (const auto& probed = regions_.at(place.column / region + step.x, place.row / region + step.y)) {
                    consider((*probed)[field]);
                }
            }
            if (match && match->best() != block.fields[field]) {
                match->walk();
                block.fields[field] = match->best();
            }
        }
        blocks_.set(place.column, place.row, block);
    }

    const Level& from_;
    const Level& to_;
    BlockGrid<BlockMotion>& blocks_;
    BlockGrid<std::optional<Fields>> regions_;
};

} // namespace chromacomb::restore::detail
