#pragma once

#include <chromacomb/kernel/tile.hpp>
#include <chromacomb/signal/compiler.hpp>

namespace chromacomb::kernel::tile {

namespace detail {

/// A vertical frequency with its sign.
constexpr int signed_bin(std::size_t k) { return static_cast<int>((k + hop) % size) - static_cast<int>(hop); }

inline ComplexPack times(const ComplexPack& a, const ComplexPack& b) {
    return {fma(a.re, b.re, -a.im * b.im), fma(a.re, b.im, a.im * b.re)};
}

/// `cos + j sin` of each multiple of an angle under half a radian, from 0 up.
inline std::array<ComplexPack, columns> multiples_of(FloatPack angle) {
    const FloatPack one(1.0F);
    const FloatPack square = angle * angle;
    const ComplexPack step{fma(square, fma(square, FloatPack(1.0F / 24), FloatPack(-0.5F)), one),
                           angle * fma(square, FloatPack(-1.0F / 6), one)};
    std::array<ComplexPack, columns> turns;
    turns[0] = {one, FloatPack(0.0F)};
    for (std::size_t k = 1; k < columns; ++k) {
        turns[k] = times(turns[k - 1], step);
    }
    return turns;
}

} // namespace detail

/// Moves `other` onto `own` by up to one sample each way. A shift turns each bin in proportion to its frequency, so
/// it is found by least squares on the phases of the lower bins. Neither tile may have a mean. `per_noise` is one over
/// each bin's noise, and a tile with nothing above its noise hardly moves. It turns the first `count` columns, which
/// are at least five.
CHROMACOMB_NOINLINE CHROMACOMB_FLATTEN inline void align(const Spectrum& own, const Map& per_noise, Spectrum& other,
                                                         std::size_t count) {
    constexpr std::size_t last_column = 4;
    constexpr int last_row = 6;
    constexpr float reluctance = 1300;         // Power that pulls towards no shift, in units of a bin's noise.
    constexpr float sine_shortfall = 1.2F;     // The sums see the sine of each angle.
    constexpr float least_determinant = 1e-3F; // As a share of what it is with no slant.
    constexpr auto one_sample = static_cast<float>(radians(360) / size);

    const FloatPack zero(0.0F);
    FloatPack xx(reluctance);
    FloatPack yy(reluctance);
    FloatPack xy = zero;
    FloatPack turn_x = zero;
    FloatPack turn_y = zero;
    for (std::size_t column = 0; column <= last_column; ++column) {
        FloatPack power = zero;
        FloatPack power_y = zero;
        FloatPack turn = zero;
        unroll<size>([&](auto row) {
            if constexpr (constexpr int y = detail::signed_bin(decltype(row)::value);
                          - last_row <= y && y <= last_row) {
                const std::size_t k = column * size + row;
                // The first column holds each frequency twice.
                const FloatPack weight(column == 0 ? per_noise[k] / 2 : per_noise[k]);
                const FloatPack both = (own[k].power() + other[k].power()) * weight;
                const FloatPack behind = (other[k].re * own[k].im - other[k].im * own[k].re) * weight;
                power += both;
                power_y = fma(both, FloatPack(float{y}), power_y);
                yy = fma(both, FloatPack(float{y * y}), yy);
                turn += behind;
                turn_y = fma(behind, FloatPack(float{y}), turn_y);
            }
        });
        const FloatPack x(static_cast<float>(column));
        xx = fma(power, x * x, xx);
        xy = fma(power_y, x, xy);
        turn_x = fma(turn, x, turn_x);
    }
    // A single slanted edge leaves the determinant to rounding, unless it has a floor.
    const FloatPack scale =
        FloatPack(2 * sine_shortfall) / max(xx * yy - xy * xy, xx * yy * FloatPack(least_determinant));
    const auto turns = [&](FloatPack angle) {
        return detail::multiples_of(clamp(angle * scale, FloatPack(-one_sample), FloatPack(one_sample)));
    };
    const std::array across = turns(turn_x * yy - turn_y * xy);
    const std::array down = turns(turn_y * xx - turn_x * xy);
    for (std::size_t row = 0; row < size; ++row) {
        const ComplexPack turn = row < hop ? down[row] : ComplexPack(down[size - row].re, -down[size - row].im);
        for (std::size_t column = 0; column < count; ++column) {
            ComplexPack& bin = other[column * size + row];
            bin = detail::times(bin, detail::times(across[column], turn));
        }
    }
}

} // namespace chromacomb::kernel::tile
