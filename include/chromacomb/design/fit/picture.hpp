#pragma once

#include <chromacomb/signal/colour.hpp>
#include <chromacomb/signal/interval.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace chromacomb::fit {

/// Y, U and V, each already multiplied by the fourth value, which is opacity.
using Pixel = Eigen::Array4f;

inline Pixel opaque(Yuv yuv) { return Eigen::Array4d(yuv.y, yuv.u, yuv.v, 1).cast<float>(); }
inline Pixel opaque(Rgb rgb) { return opaque(to_yuv(rgb)); }

/// A picture to make scenes from. It starts transparent.
struct Picture {
    int width = 0;
    int height = 0;
    std::vector<Pixel> pixels; ///< Row after row.

    Picture() = default;
    Picture(int columns, int rows)
        : width(columns), height(rows), pixels(static_cast<std::size_t>(columns) * rows, Pixel::Zero()) {}

    Pixel& at(int x, int y) { return pixels[static_cast<std::size_t>(y) * width + x]; }
    [[nodiscard]] const Pixel& at(int x, int y) const { return pixels[static_cast<std::size_t>(y) * width + x]; }

    /// Any coordinate, folded back into `size` as if by mirrors at the edges.
    static int reflect(int index, int size) {
        const int folded = index >= 0 && index < size ? index : chromacomb::detail::wrap(index, 2 * size);
        return std::min(folded, 2 * size - 1 - folded);
    }

    /// As `at`, with the picture mirrored past its edges.
    [[nodiscard]] const Pixel& reflected(int x, int y) const { return at(reflect(x, width), reflect(y, height)); }
};

namespace detail {

inline float lanczos(float x) {
    const float turn = std::numbers::pi_v<float> * x;
    if (std::abs(x) >= 3) {
        return 0;
    }
    return std::abs(x) < 1e-4F ? 1 : 3 * std::sin(turn) * std::sin(turn / 3) / (turn * turn);
}

/// Resamples each row to `width`, and transposes.
inline Picture resize_rows(const Picture& from, int width, float softness) {
    const float step = static_cast<float>(from.width) / static_cast<float>(width);
    const float spread = std::max(step, 1.0F) * softness;
    const int taps = 2 * static_cast<int>(3 * spread + 1);
    Eigen::ArrayXXf weights(taps, width);
    Eigen::ArrayXXi sources(taps, width);
    for (int x = 0; x < width; ++x) {
        const float centre = (static_cast<float>(x) + 0.5F) * step - 0.5F;
        for (int k = 0; k < taps; ++k) {
            const int source = static_cast<int>(std::floor(centre)) + 1 - taps / 2 + k;
            weights(k, x) = lanczos((static_cast<float>(source) - centre) / spread);
            sources(k, x) = Picture::reflect(source, from.width);
        }
        weights.col(x) /= weights.col(x).sum();
    }
    Picture to(from.height, width);
    for (int y = 0; y < from.height; ++y) {
        for (int x = 0; x < width; ++x) {
            Pixel sum = Pixel::Zero();
            for (int k = 0; k < taps; ++k) {
                sum += weights(k, x) * from.at(sources(k, x), y);
            }
            to.at(y, x) = sum;
        }
    }
    return to;
}

} // namespace detail

/// Lanczos resampling. A `softness` above 1 lowers the cut-off by that factor.
inline Picture resize(const Picture& from, int width, int height, float softness = 1) {
    return detail::resize_rows(detail::resize_rows(from, width, softness), height, softness);
}

} // namespace chromacomb::fit
