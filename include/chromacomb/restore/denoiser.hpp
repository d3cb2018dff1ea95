#pragma once

#include <chromacomb/kernel/tile_merge.hpp>
#include <chromacomb/restore/noise_meter.hpp>
#include <chromacomb/signal/line_store.hpp>

#include <memory>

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
        std::fill(sums_.begin(), sums_.end(), 0.0F);
        row_ = first_row;
        next_top_ = (first_row / detail::tile_hop - 1) * detail::tile_hop;
    }

    /// Writes the next row, in the plane's codes.
    void next_row(float* out) {
        chromacomb::detail::require(row_ >= 0 && row_ < series_.own.height, "a denoiser has no more rows");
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

    void filter_tiles(int top) {
        const int step = series_.step();
        const int count = tiles_across(series_.own.width, step);
        std::fill_n(sums_of(top + detail::tile_hop), detail::tile::hop * detail::tile::hop * stride_, 0.0F);
        for (int first = 0; first < count; first += kernel::lanes<float>) {
            detail::Corners corners;
            for (int column = first; Shift & corner : corners) {
                // Spare lanes take a tile that is quick to read.
                corner = {column < count ? (column * detail::tile_hop - overhang) * step : series_.own.width / 2, top};
                ++column;
            }
            work_->merger.start(reader_.locate({series_.own}, step, corners),
                                series_.is_chroma ? chroma_rules : luma_rules);
            for (std::size_t n = 0; n < series_.neighbours.size(); ++n) {
                if (!series_.neighbours[n].plane.empty()) {
                    work_->merger.add(reader_.locate(series_.neighbours[n], step, corners), per_noise_[n / 2]);
                }
            }
            work_->merger.finish(noise_.fresh, noise_.lasting, work_->samples);
            detail::tile::overlap_add(work_->samples, stride_,
                                      [&](std::size_t y) { return sums_of(top + static_cast<int>(y)) + first; });
        }
    }

    std::unique_ptr<Work> work_ = std::make_unique<Work>();
    detail::TileReader reader_;
    std::size_t stride_;
    AlignedVector<float> sums_; ///< A ring of one tile's rows.
    AlignedVector<float> correction_;
    PlaneSeries series_;
    PlaneNoise noise_;
    std::array<detail::tile::Map, frame_reach> per_noise_{};
    int row_ = 0;
    int next_top_ = 0;
};

} // namespace chromacomb::restore
