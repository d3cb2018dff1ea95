#pragma once

#include <chromacomb/restore/blanking_noise.hpp>
#include <chromacomb/restore/tile_reader.hpp>

#include <limits>

namespace chromacomb::restore {

/// The noise in one plane, as power in each bin of a tile.
struct PlaneNoise {
    /// What noise alone adds to the difference from the frames at each distance. A separator that combs across frames
    /// makes it less for the nearer ones.
    std::array<kernel::tile::Map, frame_reach> between{};
    kernel::tile::Map fresh{};   ///< What averaging frames divides.
    kernel::tile::Map lasting{}; ///< What it leaves.
};

namespace detail {

/// The power spectra of some tiles.
class TileSurvey {
public:
    void clear() {
        totals_.clear();
        powers_.clear();
    }

    [[nodiscard]] bool empty() const { return totals_.empty(); }

    /// Adds a pack of tiles, whose bins are `bin_at(k)`.
    template <class BinAt>
    void add(BinAt bin_at) {
        tile::Powers& powers = powers_.emplace_back();
        kernel::FloatPack total(0.0F);
        for (std::size_t k = 0; k < tile::bins; ++k) {
            powers.set(k, bin_at(k).power());
            total += powers[k];
        }
        totals_.resize(totals_.size() + lanes);
        kernel::store(&totals_[totals_.size() - lanes], total);
    }

    /// The whole power that this share of the tiles stays under.
    [[nodiscard]] float total_at(double share) const {
        std::vector<float> sorted = totals_;
        return quantile(sorted, share);
    }

    /// Adds up the spectra of the tiles whose whole power is at most `limit`, and counts them.
    int sum_under(float limit, tile::Map& sums) const {
        using kernel::FloatPack;
        for (std::size_t k = 0; k < tile::bins; ++k) {
            FloatPack sum(0.0F);
            for (std::size_t pack = 0; pack < powers_.size(); ++pack) {
                sum += kernel::select(kernel::load(&totals_[pack * lanes]) <= FloatPack(limit), powers_[pack][k],
                                      FloatPack(0.0F));
            }
            sums[k] += kernel::sum_lanes(sum);
        }
        return static_cast<int>(std::count_if(totals_.begin(), totals_.end(), [=](float x) { return x <= limit; }));
    }

private:
    static constexpr std::size_t lanes = kernel::lanes<float>;

    std::vector<tile::Powers> powers_;
    std::vector<float> totals_;
};

} // namespace detail

/// Measures noise in the picture itself, from the tiles that change least once motion is followed. Detail, still or
/// moving, cancels there.
class NoiseMeter {
public:
    /// `blanking` is `luma_noise` or `chroma_noise`. It bounds the result, for a picture that changes everywhere or has
    /// no other frame. `strength` scales the noise's amplitude.
    PlaneNoise measure(const PlaneSeries& series, const LineSpectrum& blanking, float strength = 1) {
        detail::checked(series.own);
        const Allowances& allow = series.is_chroma ? for_chroma : for_luma;
        const bool is_alone = series.neighbours[0].plane.empty() && series.neighbours[1].plane.empty();
        survey(series, is_alone);
        PlaneNoise noise;
        for (std::size_t distance = 0; distance < frame_reach; ++distance) {
            noise.between[distance] = mean_of_quietest(distance, series.is_chroma);
        }
        const float headroom = is_alone ? least_headroom : series.is_chroma ? chroma_headroom : luma_headroom();
        const float scale = strength * strength;
        for (std::size_t k = 0; k < detail::tile::bins; ++k) {
            // Alone, the survey is of the tiles themselves. Otherwise it has two frames' noise.
            const float nearest = noise.between[0][k] / (is_alone ? 1.0F : 2.0F);
            const float power = std::min({std::max(nearest, noise.between.back()[k] / 2), allow.growth * nearest,
                                          headroom * detail::tile::white_gain * blanking[k / detail::tile::size]});
            for (detail::tile::Map& between : noise.between) {
                between[k] = scale * std::min(between[k], 2 * power) + least_power;
            }
            noise.fresh[k] = scale * power + least_power;
            // What adjacent frames share lasts too.
            noise.lasting[k] = scale * (std::max(power - nearest, 0.0F) + allow.lasting * power);
        }
        return noise;
    }

    /// The same with no bound, for a picture that is noisier than its blanking: a camera's own noise, or a tape's
    /// behind a time-base corrector. It takes whatever cannot be followed, such as rain or water, for noise too.
    PlaneNoise measure_in_picture(const PlaneSeries& series, float strength = 1) {
        LineSpectrum unbounded{};
        unbounded.fill(static_cast<float>(Frame::luma_range) * Frame::luma_range);
        return measure(series, unbounded, strength);
    }

private:
    struct Allowances {
        float growth;  ///< How many times the change to the nearest frame a further one's may be, and still be noise.
        float lasting; ///< The share of noise that no averaging removes, such as what the separator got wrong.
    };
    static constexpr Allowances for_luma{3.5F, 0.16F};
    static constexpr Allowances for_chroma{2.5F, 0.02F};

    static constexpr int across = 16;
    static constexpr int down = 10;

    /// The quiet tiles are this share of all, less any with over `widest_spread` times the power of the very quiet.
    static constexpr double quiet = 0.4;
    static constexpr double very_quiet = 0.1;
    static constexpr float widest_spread = 1.6F;
    /// Likewise for luma, where a moving texture can leave only a few tiles that show the noise alone.
    static constexpr double rarely_quiet = 0.025;
    static constexpr float widest_luma_spread = 1.8F;

    /// How many times the blanking's noise a picture may have. A disc is noisier in bright colour than in black.
    static constexpr float least_headroom = 1.3F;
    static constexpr float most_headroom = 6;
    static constexpr float chroma_headroom = 8;

    static constexpr float least_power = 1; ///< Below the rounding of the codes.

    /// Takes a grid of tiles' changes to each neighbour, or the tiles themselves.
    void survey(const PlaneSeries& series, bool is_alone) {
        for (detail::TileSurvey& survey : surveys_) {
            survey.clear();
        }
        const int width = series.own.width - series.step() * detail::tile_size;
        const int height = series.own.height - detail::tile_size;
        kernel::tile::Spectrum& own = spectra_[0];
        kernel::tile::Spectrum& other = spectra_[1];
        for (int first = 0; first < across * down; first += kernel::lanes<float>) {
            detail::Corners corners;
            for (int index = first; Shift & corner : corners) {
                corner = {width * (index % across + 1) / (across + 1), height * (index / across + 1) / (down + 1)};
                ++index;
            }
            const auto tiles_of = [&](const PlaneSeries::Neighbour& from) {
                return std::array{readers_[0].locate(from, series.step(), corners),
                                  readers_[1].locate(from, series.step(), corners, detail::tile_hop)};
            };
            const std::array tiles = tiles_of({series.own});
            const kernel::FloatPack none(0.0F);
            detail::tile::forward(tiles, none, own);
            if (is_alone) {
                detail::tile::forward(tiles, own[0].re / kernel::FloatPack(detail::tile::flat_gain), own);
                surveys_[0].add([&](std::size_t k) { return own[k]; });
            }
            for (std::size_t n = 0; n < surveys_.size(); ++n) {
                if (!series.neighbours[n].plane.empty()) {
                    detail::tile::forward(tiles_of(series.neighbours[n]), none, other);
                    surveys_[n].add([&](std::size_t k) { return own[k] - other[k]; });
                }
            }
        }
    }

    /// The side that changes less sets the limit, since a cut may lie on the other.
    [[nodiscard]] detail::tile::Map mean_of_quietest(std::size_t distance, bool is_chroma) const {
        const std::span sides = std::span(surveys_).subspan(2 * distance, 2);
        float limit = std::numeric_limits<float>::max();
        for (const detail::TileSurvey& side : sides) {
            if (!side.empty()) {
                limit = std::min({limit, side.total_at(quiet), widest_spread * side.total_at(very_quiet)});
                limit = is_chroma ? limit : std::min(limit, widest_luma_spread * side.total_at(rarely_quiet));
            }
        }
        detail::tile::Map mean{};
        const int count = std::max(sides[0].sum_under(limit, mean) + sides[1].sum_under(limit, mean), 1);
        for (float& power : mean) {
            power /= static_cast<float>(count);
        }
        return mean;
    }

    /// Noise changes all tiles about alike, and detail that could not be followed does not.
    [[nodiscard]] float luma_headroom() const {
        constexpr float spread_of_noise = 1.3F; // From the very quiet tiles to the quiet, as white noise gives it.
        constexpr float steepness = 8;          // A fifth more spread leaves only the least headroom.
        float headroom = least_headroom;
        for (const detail::TileSurvey& survey : surveys_) {
            if (!survey.empty()) {
                const float spread = (survey.total_at(quiet) + 1) / (survey.total_at(very_quiet) + 1);
                headroom =
                    std::max(headroom, most_headroom * std::pow(std::min(spread_of_noise / spread, 1.0F), steepness));
            }
        }
        return headroom;
    }

    std::array<detail::TileReader, 2> readers_; ///< For each half of a tile.
    std::vector<kernel::tile::Spectrum> spectra_ = std::vector<kernel::tile::Spectrum>(2);
    std::array<detail::TileSurvey, 2 * frame_reach> surveys_;
};

} // namespace chromacomb::restore
