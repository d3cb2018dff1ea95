#pragma once

#include <chromacomb/kernel/codes.hpp>
#include <chromacomb/signal/line_store.hpp>
#include <chromacomb/signal/measured_field.hpp>
#include <chromacomb/signal/quantile.hpp>
#include <chromacomb/sync/sync_meter.hpp>

#include <numeric>

namespace chromacomb::restore {

/// The levels of one field's luma or composite, in codes.
struct FieldLevels {
    static constexpr std::size_t tiles_across = 4; ///< And as many down.

    double blanking = unmeasured; ///< As most lines have it. It is `unmeasured` in a field without sync.
    double depth = unmeasured;    ///< Of sync. Likewise.
    /// How far each row lies above `blanking`, if stripes or hum clearly move the rows, and otherwise empty.
    std::vector<double> offsets{};
    std::array<double, tiles_across * tiles_across> tiles{}; ///< The means of the picture's parts.

    [[nodiscard]] bool has_sync() const { return depth > 0; }

    /// The mean of the picture.
    [[nodiscard]] double picture() const {
        return std::accumulate(tiles.begin(), tiles.end(), 0.0) / static_cast<double>(tiles.size());
    }
};

/// Measures `FieldLevels` with a `SyncMeter`. Noise moves each line's sync too, so changes from line to line count as
/// stripes only if the picture shares them, and slow ones as hum only if the tips and the porches do.
class LevelMeter {
public:
    explicit LevelMeter(const VideoFormat& format)
        : format_(format), sync_(format), lines_(lines_in(format.spec().active_rows, 1)) {}

    /// Throws an `Error` if the field does not have the format's size.
    [[nodiscard]] FieldLevels measure(const Field& field) {
        const SyncReading sync = sync_.measure(field);
        FieldLevels levels;
        const std::vector<double> means = read_picture(field, levels);

        std::vector<double> porches;
        std::vector<double> depths;
        for (const SyncedLine& line : sync.lines) {
            if (line.is_ordinary()) {
                porches.push_back(line.pulse.back_porch);
                depths.push_back(line.pulse.back_porch - line.pulse.tip);
            }
        }
        if (std::ssize(porches) < format_.height / 2) {
            return levels;
        }
        levels.blanking = median_of(porches);
        levels.depth = median_of(depths);

        std::vector<double> offsets = offsets_of(sync.lines, levels, std::max(spread_of(depths), 1.0));
        if (const double share = striped_share(offsets, means); share > 0) {
            levels.offsets = scaled(std::move(offsets), share);
        } else if (const double strength = hum_strength(offsets); strength > 0) {
            levels.offsets = scaled(trend_through(offsets, hum_step * format_.levels.range()), strength);
        }
        return levels;
    }

private:
    // As shares of white.
    static constexpr double faintest_stripes = 0.003; ///< A line's distance from its neighbours' mean.
    static constexpr double faintest_hum = 0.015;     ///< Between the quartiles. A tape's own tilt is up to half of it.
    static constexpr double hum_step = 0.03;          ///< A change between lines that is kept sharp.

    /// The distance between the quartiles.
    static double spread_of(std::vector<double> values) { return quantile(values, 0.75) - quantile(values, 0.25); }

    static std::vector<double> scaled(std::vector<double> offsets, double gain) {
        for (double& offset : offsets) {
            offset = std::isnan(offset) ? 0 : gain * offset;
        }
        return offsets;
    }

    /// Fills the tiles, and returns the mean of each row of the picture.
    std::vector<double> read_picture(const Field& field, FieldLevels& levels) const {
        constexpr int across = FieldLevels::tiles_across;
        const Interval columns = format_.spec().active;
        const int width = columns.size() / across / line_granule * line_granule;
        const int height = lines_.size() / across;
        std::vector<double> means(static_cast<std::size_t>(format_.height));
        for (int line = 0; line < across * height; ++line) {
            const int row = lines_.begin + line;
            for (int column = 0; column < across; ++column) {
                const double mean = kernel::mean_code(
                    {field.samples.data() + row * format_.width + columns.begin + column * (columns.size() / across),
                     static_cast<std::size_t>(width)});
                means[static_cast<std::size_t>(row)] += mean / across;
                levels.tiles[static_cast<std::size_t>(line / height * across + column)] += mean / height;
            }
        }
        return means;
    }

    /// Where a line's tip and porch disagree by more than their usual `spread` allows, one is spoilt, and the line has
    /// only the offset that they share.
    static std::vector<double> offsets_of(std::span<const SyncedLine> lines, const FieldLevels& levels, double spread) {
        constexpr double most_spreads = 3; // Four deviations of Gaussian noise.
        std::vector<double> offsets;
        for (const SyncedLine& line : lines) {
            const double porch = line.pulse.back_porch - levels.blanking;
            const double tip = line.pulse.tip + levels.depth - levels.blanking;
            const double offset = std::abs(porch - tip) < most_spreads * spread
                                      ? (porch + tip) / 2
                                      : std::clamp(0.0, std::min(porch, tip), std::max(porch, tip));
            offsets.push_back(line.is_ordinary() ? offset : unmeasured);
        }
        return offsets;
    }

    /// How much of sync's change from line to line is in the picture too, or 0 if that is not clearly most of it.
    [[nodiscard]] double striped_share(std::span<const double> offsets, std::span<const double> means) const {
        constexpr double doubters = 0.3; // The share of lines on which the picture's own detail may say otherwise.
        const auto bump = [](std::span<const double> values, int line) {
            const double* at = values.data() + line;
            return at[0] - (at[-1] + at[1]) / 2;
        };
        std::vector<double> ratios;
        for (int line = lines_.begin + 1; line + int{FieldLevels::tiles_across} < lines_.end; ++line) {
            if (std::abs(bump(offsets, line)) > faintest_stripes * format_.levels.range()) {
                ratios.push_back(bump(means, line) / bump(offsets, line));
            }
        }
        constexpr int fewest_lines = 40;   // With fewer, chance could outvote the doubters.
        constexpr double most_ratio = 1.5; // Beyond it, the picture is leaking into sync.
        if (std::ssize(ratios) < fewest_lines || quantile(ratios, doubters) < 0.5) {
            return 0;
        }
        const double ratio = median_of(ratios);
        return ratio < most_ratio ? std::min(ratio, 1.0) : 0;
    }

    /// It rises from 0 to 1 as the hum grows by half, so that one near the limit does not come and go.
    [[nodiscard]] double hum_strength(std::span<const double> offsets) const {
        std::vector<double> bands;
        for (int first = lines_.begin; first + trend_reach <= lines_.end; first += trend_reach) {
            const double* band = offsets.data() + first;
            if (const double mean = std::accumulate(band, band + trend_reach, 0.0) / trend_reach; !std::isnan(mean)) {
                bands.push_back(mean);
            }
        }
        const double hum = bands.empty() ? 0 : spread_of(bands) / format_.levels.range();
        return std::clamp(2 * (hum / faintest_hum - 1), 0.0, 1.0);
    }

    VideoFormat format_;
    SyncMeter sync_;
    Interval lines_;
};

} // namespace chromacomb::restore
