#pragma once

#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/kernel/tile_merge.hpp>
#include <chromacomb/restore/noise_meter.hpp>
#include <chromacomb/signal/line_store.hpp>

#include <memory>
#include <numeric>

namespace chromacomb::restore {

/// Reduces the noise of one plane across frames and within the frame, a row at a time. A row does not depend on
/// where the run started.
///
///     denoiser.start(series, meter.measure(series, blanking), 0);
///     denoiser.next_row(codes); // row 0, then row 1, ...
class Denoiser {
public:
    /// For planes up to `width` wide.
    explicit Denoiser(int width)
        : stride_(static_cast<std::size_t>(tiles_across(detail::checked_size(width), 1) + 2 * line_granule)),
          sums_(line_granule + detail::tile::size * detail::tile::hop * stride_),
          correction_(detail::tile::size * stride_) {}

    /// What `series` points to must last while rows are taken.
    void start(const PlaneSeries& series, const PlaneNoise& noise, int first_row) {
        chromacomb::detail::require(tiles_across(detail::checked(series.own).width, 1) + 2 * line_granule <=
                                        static_cast<int>(stride_),
                                    "a plane is wider than its denoiser");
        series_ = series;
        noise_ = noise;
        for (std::size_t distance = 0; distance < frame_reach; ++distance) {
            std::transform(noise.between[distance].begin(), noise.between[distance].end(), per_noise_[distance].begin(),
                           [](float power) { return 1 / power; });
        }
        rules_ = rules_for(series, noise);
        row_ = first_row;
        next_top_ = (first_row / detail::tile_hop - 1) * detail::tile_hop;
        if (rules_.filtered_columns > 0) {
            std::fill(sums_.begin(), sums_.end(), 0.0F);
            read_upper_halves(next_top_);
        }
    }

    /// Writes the next row, in the plane's codes.
    void next_row(float* out) {
        chromacomb::detail::require(row_ >= 0 && row_ < series_.own.height, "a denoiser has no more rows");
        if (rules_.filtered_columns == 0) {
            kernel::from_codes(series_.own.row(row_++), 0, 1,
                               std::span(out, static_cast<std::size_t>(series_.own.width)));
            return;
        }
        for (; next_top_ <= row_; next_top_ += detail::tile_hop) {
            filter_tiles(next_top_);
        }
        const auto count = static_cast<std::size_t>(tiles_across(series_.own.width, series_.step())) + 1;
        if (series_.is_chroma) {
            detail::tile::weave_doubled(sums_of(row_), stride_, count, correction_.data());
        } else {
            kernel::weave<detail::tile::hop>(sums_of(row_), stride_, count, correction_.data());
        }
        const float* change = correction_.data() + overhang * series_.step();
        const auto correct = [out, change, codes = series_.own.row(row_++)](auto at) {
            at.store(out, kernel::to_float(at(codes)) + at(change));
        };
        kernel::for_each_pack<float>(static_cast<std::size_t>(series_.own.width), correct);
    }

private:
    struct Work {
        detail::tile::Merger merger;
        detail::tile::Samples samples{};
    };

    // Found by coordinate descent on PSNR, over simulated discs and tapes with cuts and fades. `least` is set higher.
    static constexpr detail::tile::MergeRules luma_rules{.merged_columns = 7,
                                                         .aligns = true,
                                                         .bin_allowance = 2.2F,
                                                         .bin_slope = 0.3F,
                                                         .tile_allowance = 2,
                                                         .tile_slope = 1.5F,
                                                         .own = 0.18F,
                                                         .around = 0.65F,
                                                         .whole = 0.33F,
                                                         .offset = 2.15F,
                                                         .least = 0.25F};
    static constexpr detail::tile::MergeRules chroma_rules{.merged_columns = 4,
                                                           .aligns = false,
                                                           .bin_allowance = 1,
                                                           .bin_slope = 0.1F,
                                                           .tile_allowance = 2.5F,
                                                           .tile_slope = 0.5F,
                                                           .own = 0.19F,
                                                           .around = 0.4F,
                                                           .whole = 0.04F,
                                                           .offset = 1.25F,
                                                           .least = 0.15F};

    static constexpr float negligible_share = 0.002F; ///< Of the noise's power. Leaving it costs about 0.02 dB.
    static constexpr float faintest_noise = 32;       ///< A deviation, in codes: an eighth of an 8-bit code.

    /// How far the outer tiles reach past the picture, at least. Half a tile would cover its edges fully, but the last
    /// two samples lack only a tenth of their correction, and NTSC's chroma then fits in a quarter fewer packs.
    static constexpr int overhang = detail::tile_hop - 2;

    static int tiles_across(int width, int step) {
        return (width + 2 * overhang * step - 1) / (step * detail::tile_hop);
    }

    /// A row's corrections, dealt into runs. One column before them may be read.
    float* sums_of(int row) {
        const auto slot = static_cast<std::size_t>(chromacomb::detail::wrap(row, detail::tile_size));
        return sums_.data() + line_granule + slot * detail::tile::hop * stride_;
    }

    /// Leaves out the highest frequencies, as far as they hold no noise worth the work. That is about half of them
    /// on a tape, and all of them in a clean picture.
    static detail::tile::MergeRules rules_for(const PlaneSeries& series, const PlaneNoise& noise) {
        namespace tile = detail::tile;
        constexpr std::size_t fewest_columns = 5; // `tile::align` reads so many.
        const auto variance_from = [&](std::size_t column) {
            return std::accumulate(noise.fresh.begin() + column * tile::size, noise.fresh.end(), 0.0F) /
                   (tile::bins * tile::white_gain);
        };
        tile::MergeRules rules = series.is_chroma ? chroma_rules : luma_rules;
        const float variance = variance_from(0);
        while (rules.filtered_columns > (rules.aligns ? fewest_columns : 2) &&
               variance_from(rules.filtered_columns - 1) < negligible_share * variance) {
            --rules.filtered_columns;
        }
        rules.filtered_columns = variance < faintest_noise * faintest_noise ? 0 : rules.filtered_columns;
        rules.merged_columns = std::min(rules.merged_columns, rules.filtered_columns);
        return rules;
    }

    /// Calls `visit(first, corners)` for each pack of a row of tiles.
    template <class Visit>
    void for_each_pack_of_tiles(int top, Visit visit) const {
        const int step = series_.step();
        const int count = tiles_across(series_.own.width, step);
        for (int first = 0; first < count; first += kernel::lanes<float>) {
            detail::Corners corners;
            for (int column = first; Shift & corner : corners) {
                // Spare lanes take a tile that is quick to read.
                corner = {column < count ? (column * detail::tile_hop - overhang) * step : series_.own.width / 2, top};
                ++column;
            }
            visit(first, corners);
        }
    }

    /// In the order in which `filter_tiles` takes them.
    void read_upper_halves(int top) {
        upper_halves_.clear();
        for_each_pack_of_tiles(top, [&](int /*first*/, const detail::Corners& corners) {
            const auto read = [&](const PlaneSeries::Neighbour& from, std::size_t columns) {
                const std::size_t place = upper_halves_.size();
                upper_halves_.resize(place + columns * detail::tile::hop);
                detail::tile::transform_strip(reader_.locate(from, series_.step(), corners), &upper_halves_[place],
                                              columns);
            };
            read({series_.own}, rules_.filtered_columns);
            for (const PlaneSeries::Neighbour& neighbour : series_.neighbours) {
                if (!neighbour.plane.empty()) {
                    read(neighbour, rules_.merged_columns);
                }
            }
        });
    }

    void filter_tiles(int top) {
        std::fill_n(sums_of(top + detail::tile_hop), detail::tile::hop * detail::tile::hop * stride_, 0.0F);
        kernel::ComplexPack* upper = upper_halves_.data();
        for_each_pack_of_tiles(top, [&](int first, const detail::Corners& corners) {
            const auto descend = [&](const PlaneSeries::Neighbour& from, std::size_t columns) {
                return detail::tile::Descent{std::exchange(upper, upper + columns * detail::tile::hop),
                                             reader_.locate(from, series_.step(), corners, detail::tile_hop)};
            };
            work_->merger.start(descend({series_.own}, rules_.filtered_columns), rules_);
            for (std::size_t n = 0; n < series_.neighbours.size(); ++n) {
                if (!series_.neighbours[n].plane.empty()) {
                    work_->merger.add(descend(series_.neighbours[n], rules_.merged_columns), per_noise_[n / 2]);
                }
            }
            work_->merger.finish(noise_.fresh, noise_.lasting, work_->samples);
            detail::tile::overlap_add(work_->samples, stride_,
                                      [&](std::size_t y) { return sums_of(top + static_cast<int>(y)) + first; });
        });
    }

    std::unique_ptr<Work> work_ = std::make_unique<Work>();
    detail::TileReader reader_;
    std::size_t stride_;
    AlignedVector<float> sums_; ///< A ring of one tile's rows.
    AlignedVector<float> correction_;
    std::vector<kernel::ComplexPack> upper_halves_; ///< Of the next row of tiles, in each frame.
    PlaneSeries series_;
    PlaneNoise noise_;
    detail::tile::MergeRules rules_{};
    std::array<detail::tile::Map, frame_reach> per_noise_{};
    int row_ = 0;
    int next_top_ = 0;
};

} // namespace chromacomb::restore
