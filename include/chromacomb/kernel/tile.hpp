#pragma once

#include <chromacomb/kernel/fft.hpp>
#include <chromacomb/kernel/gather.hpp>
#include <chromacomb/signal/compiler.hpp>

#include <span>

/// Square tiles of a picture and their spectra, with a different tile in each lane.
namespace chromacomb::kernel::tile {

/// A tile's width and height.
inline constexpr std::size_t size = 16;
/// From one tile to the next.
inline constexpr std::size_t hop = size / 2;

/// A real tile needs only the horizontal frequencies from zero up. The vertical frequency runs fastest.
inline constexpr std::size_t columns = size / 2 + 1;
/// In a tile's spectrum.
inline constexpr std::size_t bins = columns * size;

/// One pack for each of `Count` places.
template <std::size_t Count>
struct alignas(64) Packs {
    std::array<float, Count * lanes<float>> values; ///< Pack after pack.

    [[nodiscard]] FloatPack operator[](std::size_t place) const { return load(values.data() + place * lanes<float>); }
    void set(std::size_t place, FloatPack x) { kernel::store(values.data() + place * lanes<float>, x); }
};

using Samples = Packs<size * size>; ///< Row after row.
using Powers = Packs<bins>;
using Spectrum = std::array<ComplexPack, bins>;

/// One number for each bin, alike in all lanes.
using Map = std::array<float, bins>;

/// Applied before the transform and after it. Its squares sum to one when tiles overlap by half.
inline constexpr std::array<float, size> window = [] {
    std::array<float, size> sine{};
    for (std::size_t n = 0; n < size; ++n) {
        sine[n] = static_cast<float>(chromacomb::detail::series_cosine(180 * (n + 0.5) / size - 90));
    }
    return sine;
}();

/// White noise has its variance times this as its power in every bin.
inline constexpr float white_gain = hop * hop;

/// A flat tile has its level times this in bin 0. The window sums to one over its first value.
inline constexpr float flat_gain = 1 / (window[0] * window[0]);

/// Tiles of 16-bit codes.
struct Source {
    LaneCodes corners;     ///< Where each lane's tile starts.
    std::ptrdiff_t stride; ///< From one row to the next.
    bool is_wide;          ///< Whether they take every second code of rows twice as long.
};

/// The upper or the lower half of some tiles. Its even rows and its odd rows are of different fields, which can have
/// moved apart.
struct Strip {
    std::array<LaneCodes, 2> corners; ///< Where each lane's row 0 starts, and its row 1.
    std::ptrdiff_t stride;            ///< From one row of the picture to the next.
    bool is_wide;                     ///< As in `Source`.
};

/// Tiles that move down a picture by `hop`. The lower half of one is the upper half of the next, so it is read and
/// transformed along its rows only once.
struct Descent {
    ComplexPack* upper; ///< From `transform_strip`. `forward` replaces it with the lower half.
    Strip lower;
};

namespace detail {

using Line = std::array<ComplexPack, size>;

/// Codes are taken from the middle of their range, which keeps the most precision.
inline constexpr float middle_code = 32768;

/// The transform of `window`, as real and imaginary parts.
inline constexpr auto window_bins = [] {
    std::array<std::array<float, 2>, size> sums{};
    for (std::size_t k = 0; k < size; ++k) {
        for (std::size_t n = 0; n < size; ++n) {
            const double degrees = -360.0 * static_cast<double>(k * n % size) / size;
            sums[k][0] += static_cast<float>(window[n] * chromacomb::detail::series_cosine(degrees));
            sums[k][1] += static_cast<float>(window[n] * chromacomb::detail::series_cosine(degrees - 90));
        }
    }
    return sums;
}();

/// Two rows under the window, as the real and the imaginary part.
template <std::size_t Step>
CHROMACOMB_NOINLINE CHROMACOMB_FLATTEN void read_rows(const Strip& in, std::ptrdiff_t y, Line& out) {
    // Halving here saves it when the two rows' transforms are parted.
    const auto windowed = [](std::size_t x, FloatPack code) {
        return fma(code, FloatPack(window[x] / 2), FloatPack(-middle_code * window[x] / 2));
    };
    gather_row<Step, size>(in.corners[0], y * in.stride,
                           [&](std::size_t x, FloatPack code) { out[x].re = windowed(x, code); });
    gather_row<Step, size>(in.corners[1], y * in.stride,
                           [&](std::size_t x, FloatPack code) { out[x].im = windowed(x, code); });
}

inline Strip strip_of(const Source& tiles, std::ptrdiff_t top) {
    Strip strip{{}, tiles.stride, tiles.is_wide};
    for (std::size_t lane = 0; lane < tiles.corners.size(); ++lane) {
        strip.corners[0][lane] = tiles.corners[lane] + top * tiles.stride;
        strip.corners[1][lane] = strip.corners[0][lane] + tiles.stride;
    }
    return strip;
}

} // namespace detail

/// The windowed transform of each row of a strip. `out` gets the first `wanted` columns, each of `hop` rows.
CHROMACOMB_NOINLINE CHROMACOMB_FLATTEN inline void transform_strip(const Strip& in, ComplexPack* out,
                                                                   std::size_t wanted) {
    // Two real rows share one complex transform, and its symmetry parts them again.
    detail::Line pair;
    for (std::size_t y = 0; y < hop; y += 2) {
        (in.is_wide ? detail::read_rows<2> : detail::read_rows<1>)(in, static_cast<std::ptrdiff_t>(y), pair);
        const detail::Line both = fft<-1>(pair);
        unroll<columns>([&](auto k) {
            const ComplexPack& a = both[k];
            const ComplexPack& b = both[(size - k) % size];
            if (k < wanted) {
                out[k * hop + y] = {a.re + b.re, a.im - b.im};
                out[k * hop + y + 1] = {a.im + b.im, b.re - a.re};
            }
        });
    }
}

/// The windowed transform of tiles less `level`, in the first `wanted` columns.
CHROMACOMB_NOINLINE CHROMACOMB_FLATTEN inline void forward(const Descent& in, FloatPack level, Spectrum& out,
                                                           std::size_t wanted = columns) {
    // The lower half waits in the part of `out` that is written last.
    ComplexPack* lower = out.data() + wanted * hop;
    transform_strip(in.lower, lower, wanted);
    const FloatPack rest = level - FloatPack(detail::middle_code);
    for (std::size_t column = 0; column < wanted; ++column) {
        const ComplexPack flat(rest * FloatPack(detail::window_bins[column][0]),
                               rest * FloatPack(detail::window_bins[column][1]));
        detail::Line rows;
        unroll<hop>([&](auto y) {
            ComplexPack& upper = in.upper[column * hop + y];
            const ComplexPack next = lower[column * hop + y];
            rows[y] = (upper - flat) * FloatPack(window[y]);
            rows[hop + y] = (next - flat) * FloatPack(window[hop + y]);
            upper = next;
        });
        const detail::Line bins_down = fft<-1>(rows);
        unroll<size>([&](auto k) { out[column * size + k] = bins_down[k]; });
    }
}

/// The same for tiles on their own.
inline void forward(const std::array<Strip, 2>& halves, FloatPack level, Spectrum& out, std::size_t wanted = columns) {
    std::array<ComplexPack, columns * hop> upper;
    transform_strip(halves[0], upper.data(), wanted);
    forward(Descent{upper.data(), halves[1]}, level, out, wanted);
}

inline void forward(const Source& in, FloatPack level, Spectrum& out, std::size_t wanted = columns) {
    forward(std::array{detail::strip_of(in, 0), detail::strip_of(in, hop)}, level, out, wanted);
}

/// Transforms back and windows again, so that overlapping tiles add up to the picture. It overwrites `in`, whose
/// columns after the first `filled` are zero.
CHROMACOMB_NOINLINE CHROMACOMB_FLATTEN inline void inverse(Spectrum& in, Samples& out, std::size_t filled = columns) {
    for (std::size_t column = 0; column < filled; ++column) {
        detail::Line rows;
        kernel::detail::butterflies<size, 1, 1>(&in[column * size], rows.data());
        unroll<size>([&](auto y) { in[column * size + y] = rows[y] * FloatPack(window[y] / (size * size)); });
    }
    for (std::size_t y = 0; y < size; y += 2) {
        detail::Line both;
        unroll<columns>([&](auto k) {
            const ComplexPack a = in[k * size + y];
            const ComplexPack b = in[k * size + y + 1];
            both[(size - k) % size] = {a.re + b.im, b.re - a.im};
            both[k] = {a.re - b.im, a.im + b.re};
        });
        const detail::Line pair = fft<1>(both);
        unroll<size>([&](auto x) {
            out.set(y * size + x, pair[x].re * FloatPack(window[x]));
            out.set((y + 1) * size + x, pair[x].im * FloatPack(window[x]));
        });
    }
}

/// Adds tiles that lie side by side, overlapping by half, to rows that are dealt into `hop` runs `stride` apart.
/// `runs_of(y)` gives the first tile's place in the first run of a row.
template <class RunsOf>
void overlap_add(const Samples& tiles, std::size_t stride, RunsOf runs_of) {
    // A tile's right half falls on the next tile's left. The halves go in turn, so that no load waits on a store.
    for (std::size_t half = 0; half < 2; ++half) {
        for (std::size_t y = 0; y < size; ++y) {
            float* sum = runs_of(y) + half;
            for (std::size_t x = 0; x < hop; ++x) {
                kernel::store(sum + x * stride, load(sum + x * stride) + tiles[y * size + half * hop + x]);
            }
        }
    }
}

/// Calls `take(bin, sum)` for each bin of the first `count` columns, with the sum of the three by three around it.
/// Frequencies wrap, and negative horizontal ones are mirror images. The last column stands in for the one after it.
/// It overwrites `powers`.
template <class Take>
CHROMACOMB_ALWAYS_INLINE inline void for_each_neighbourhood(Powers& powers, std::size_t count, Take take) {
    for (std::size_t start = 0; start < count * size; start += size) {
        const FloatPack first = powers[start];
        FloatPack before = powers[start + size - 1];
        FloatPack here = first;
        unroll<size>([&](auto k) {
            const FloatPack after = k + 1 < size ? powers[start + (k + 1) % size] : first;
            powers.set(start + k, before + here + after);
            before = here;
            here = after;
        });
    }
    for (std::size_t k = 0; k < size; ++k) {
        take(k, powers[size + (size - k) % size] + powers[k] + powers[size + k]);
    }
    const std::size_t last = (count - 1) * size;
    for (std::size_t k = size; k < count * size; ++k) {
        take(k, powers[k - size] + powers[k] + powers[k < last ? k + size : k]);
    }
}

/// As `weave<hop>`, but at twice the rate: a cubic fills in every second sample. It reads one column to each side.
inline void weave_doubled(const float* runs, std::size_t stride, std::size_t count, float* samples) {
    const auto doubled = [=](std::size_t n, std::size_t column) {
        // Counted from the column before.
        const auto at = [=](std::size_t k) { return load(runs + k % hop * stride + column + k / hop - 1); };
        const std::size_t k = hop + n / 2;
        return n % 2 == 0 ? at(k)
                          : (at(k) + at(k + 1)) * FloatPack(9.0F / 16) - (at(k - 1) + at(k + 2)) * FloatPack(1.0F / 16);
    };
    weave<2 * hop>(doubled, count, samples);
}

} // namespace chromacomb::kernel::tile
