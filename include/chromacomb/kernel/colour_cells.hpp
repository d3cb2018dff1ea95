#pragma once

#include <chromacomb/kernel/gather.hpp>
#include <chromacomb/kernel/pixels.hpp>
#include <chromacomb/signal/carrier.hpp>

#include <complex>

// A line as cells: the means of Y, U and V over every two cycles of the carrier, in halves of a field's codes.
namespace chromacomb::kernel {

/// The samples in a cell.
inline constexpr std::size_t cell_size = 8;

/// Fills `count` cells, a whole number of packs. `carrier` is that of the first sample, and `black` becomes 0.
inline void to_cells(const std::uint16_t* luma, int black, const std::uint16_t* chroma, LineCarrier carrier,
                     Channels<std::int16_t> cells, std::size_t count) {
    LaneCodes luma_cells{};
    LaneCodes chroma_cells{};
    for (std::size_t lane = 0; lane < lanes<float>; ++lane) {
        luma_cells[lane] = luma + cell_size * lane;
        chroma_cells[lane] = chroma + cell_size * lane;
    }
    const auto u_axis = broadcast<float>(carrier.u_axis());
    const auto v_axis = broadcast<float>(carrier.v_axis());
    for_each_whole_pack<float>(count, [&](auto at) {
        const auto offset = static_cast<std::ptrdiff_t>(cell_size * at.index);
        std::array<FloatPack, cell_size> x;
        gather_row<1, cell_size>(chroma_cells, offset, [&](std::size_t n, FloatPack code) { x[n] = code; });
        const FloatPack even = (x[0] - x[2] + x[4] - x[6]) * FloatPack(1.0F / 8);
        const FloatPack odd = (x[1] - x[3] + x[5] - x[7]) * FloatPack(1.0F / 8);
        FloatPack level(-8.0F * static_cast<float>(black));
        gather_row<1, cell_size>(luma_cells, offset, [&](std::size_t, FloatPack code) { level += code; });
        at.store(cells[0], round_to_int(level * FloatPack(1.0F / 16)));
        at.store(cells[1], round_to_int(fma(even, u_axis[0], odd * u_axis[1])));
        at.store(cells[2], round_to_int(fma(even, v_axis[0], odd * v_axis[1])));
    });
}

/// Adds `weight` times the cells' colour, on its carrier, to `cell_size × count` samples. It joins the cells' middles
/// with straight lines, and so reads one cell past each end.
inline void add_cells(Channels<const std::int16_t> cells, float weight, LineCarrier carrier, float* samples,
                      std::size_t count) {
    const std::array u_axis = carrier.u_axis();
    const std::array v_axis = carrier.v_axis();
    for_each_whole_pack<float>(count, [&](auto at) {
        std::array<float, cell_size * lanes<float>> woven{};
        const auto sample_at = [&](std::size_t n, std::size_t) {
            const float from_middle = (static_cast<float>(n) + 0.5F) / cell_size - 0.5F;
            const auto between = [&](const std::int16_t* line) {
                const FloatPack own = to_float(at(line));
                return fma(to_float(at(from_middle < 0 ? line - 1 : line + 1)) - own, FloatPack(std::abs(from_middle)),
                           own);
            };
            return fma(between(cells[1]), FloatPack(u_axis[n % 4]), between(cells[2]) * FloatPack(v_axis[n % 4]));
        };
        weave<cell_size>(sample_at, lanes<float>, woven.data());
        float* to = samples + cell_size * at.index;
        for_each_whole_pack<float>(
            woven.size(), [&](auto part) { part.store(to, fma(part(woven.data()), FloatPack(2 * weight), part(to))); });
    });
}

/// Sums over two lines of cells, in which each cell counts as far as its luma is the same in both.
struct CellSums {
    float weight = 0;             ///< How many cells count.
    float own_luma = 0;           ///< Y, in the first line.
    float other_luma = 0;         ///< Likewise in the second.
    float own_power = 0;          ///< U² + V², in the first line.
    float other_power = 0;        ///< Likewise in the second.
    std::complex<double> cross{}; ///< U + jV in the first, times its conjugate in the second.

    CellSums& operator+=(const CellSums& more) {
        weight += more.weight;
        own_luma += more.own_luma;
        other_luma += more.other_luma;
        own_power += more.own_power;
        other_power += more.other_power;
        cross += more.cross;
        return *this;
    }
};

/// A cell's weight falls along a parabola, to 0 where luma differs by `tolerance`. `count` is a whole number of packs.
inline CellSums compare_cells(Channels<const std::int16_t> own, Channels<const std::int16_t> other, float tolerance,
                              std::size_t count) {
    std::array<FloatPack, 7> sums = broadcast<float>(std::array<float, 7>{});
    const FloatPack curve(-1 / (tolerance * tolerance));
    for_each_whole_pack<float>(count, [&](auto at) {
        std::array<FloatPack, 3> a;
        std::array<FloatPack, 3> b;
        unroll<3>([&](auto k) {
            a[k] = to_float(at(own[k]));
            b[k] = to_float(at(other[k]));
        });
        const FloatPack weight = max(fma((a[0] - b[0]) * (a[0] - b[0]), curve, FloatPack(1.0F)), FloatPack(0.0F));
        const std::array terms{FloatPack(1.0F),
                               a[0],
                               b[0],
                               fma(a[1], a[1], a[2] * a[2]),
                               fma(b[1], b[1], b[2] * b[2]),
                               fma(a[1], b[1], a[2] * b[2]),
                               a[2] * b[1] - a[1] * b[2]};
        unroll<7>([&](auto k) { sums[k] = fma(weight, terms[k], sums[k]); });
    });
    return {sum_lanes(sums[0]), sum_lanes(sums[1]), sum_lanes(sums[2]),
            sum_lanes(sums[3]), sum_lanes(sums[4]), {sum_lanes(sums[5]), sum_lanes(sums[6])}};
}

} // namespace chromacomb::kernel
