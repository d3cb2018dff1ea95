#pragma once

#include <chromacomb/kernel/line_transform.hpp>
#include <chromacomb/separate/settings.hpp>
#include <chromacomb/signal/error.hpp>

namespace chromacomb::detail {

/// One horizontal bin of a pack of tiles, through a tile's 16 lines or their 16 vertical frequencies.
using TileColumn = std::array<kernel::ComplexPack, 16>;
inline constexpr std::size_t tile_lines = std::tuple_size_v<TileColumn>;

/// Keeps a frequency and its mirror image about the carrier if the weaker has at least a threshold's share of
/// the stronger's power. A bin has two thresholds, and passes half for each that it meets.
inline void keep_if_symmetric(kernel::ComplexPack& bin, kernel::ComplexPack& mirror, std::array<float, 2> thresholds) {
    using kernel::FloatPack;
    const FloatPack weaker = kernel::min(bin.power(), mirror.power());
    const FloatPack stronger = kernel::max(bin.power(), mirror.power());
    const FloatPack gain =
        kernel::select(weaker >= stronger * FloatPack(thresholds[0]), FloatPack(0.5F), FloatPack(0.0F)) +
        kernel::select(weaker >= stronger * FloatPack(thresholds[1]), FloatPack(0.5F), FloatPack(0.0F));
    const kernel::ComplexPack kept_mirror = mirror * gain;
    bin = bin * gain;
    mirror = kept_mirror;
}

/// The heart of Transform PAL: in the spectrum of a tile `TileWidth` samples wide and `Depth` fields deep,
/// it keeps what is symmetric about the carrier.
///
/// A tile of one field has 16 vertical frequencies. A deeper one spans 32 frame rows and so has 32, but each
/// field holds only half of the rows, which makes bin (y + 16, z + 4) a copy of bin (y, z). Only 16 are computed.
template <std::size_t TileWidth, std::size_t Depth>
class SymmetryFilter {
public:
    static constexpr std::size_t bins = kernel::LineTransform<TileWidth>::bins;
    /// The horizontal bins up to the carrier's. The rest are their mirror images.
    static constexpr std::size_t lower_bins = bins / 2 + 1;
    static constexpr std::size_t rows = Depth == 1 ? tile_lines : 2 * tile_lines;
    /// How many values `SeparatorSettings::transform_thresholds` needs: by time, then vertical, then horizontal
    /// frequency.
    static constexpr std::size_t threshold_count = Depth * rows * lower_bins;

    using Block = std::array<TileColumn, Depth>;

    explicit SymmetryFilter(const SeparatorSettings& settings) {
        const std::vector<double>& each = settings.transform_thresholds;
        if (!each.empty() && each.size() != threshold_count) {
            fail("there are %zu transform thresholds, but this decoder needs %zu", each.size(), threshold_count);
        }
        const auto power_ratio = [&](std::size_t x, Bin bin) {
            const double ratio =
                each.empty() ? settings.transform_threshold : each[(bin.z * rows + bin.y) * lower_bins + x];
            return static_cast<float>(ratio * ratio);
        };
        for (std::size_t x = 0; x < lower_bins; ++x) {
            for (std::size_t z = 0; z < Depth; ++z) {
                for (std::size_t y = 0; y < tile_lines; ++y) {
                    for (std::size_t copy = 0; copy < 2; ++copy) {
                        const Bin bin = copy == 0 ? Bin{y, z} : twin_of({y, z});
                        // On the carrier's own horizontal bin, both of a pair have a threshold. Either keeps it.
                        thresholds_[x][z][y][copy] =
                            std::min(power_ratio(x, bin), power_ratio(x, x + 1 == lower_bins ? mirror_of(bin) : bin));
                    }
                }
            }
        }
    }

    /// Filters horizontal bin `x` in `lower`, and its mirror in `upper`. For the carrier's bin they are one block.
    void keep_symmetric(std::size_t x, Block& lower, Block& upper) const {
        for (std::size_t z = 0; z < Depth; ++z) {
            for (std::size_t y = 0; y < tile_lines; ++y) {
                Bin mirror = mirror_of({y, z});
                mirror = mirror.y < tile_lines ? mirror : twin_of(mirror);
                if (&lower != &upper || z * tile_lines + y < mirror.z * tile_lines + mirror.y) {
                    keep_if_symmetric(lower[z][y], upper[mirror.z][mirror.y], thresholds_[x][z][y]);
                }
            }
        }
    }

private:
    struct Bin {
        std::size_t y;
        std::size_t z;
    };

    /// Twice the carrier lies at half a cycle a line and, in a deep tile, a quarter of a cycle a field.
    static constexpr Bin mirror_of(Bin bin) {
        return {(rows + tile_lines / 2 - bin.y) % rows, (Depth + Depth / 4 - bin.z) % Depth};
    }
    static constexpr Bin twin_of(Bin bin) { return {(bin.y + tile_lines) % rows, (bin.z + Depth / 2) % Depth}; }

    std::array<std::array<std::array<std::array<float, 2>, tile_lines>, Depth>, lower_bins> thresholds_{};
};

} // namespace chromacomb::detail
