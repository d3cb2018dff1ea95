#pragma once

namespace chromacomb {

/// Gamma-corrected primaries, each from 0 to 1.
struct Rgb {
    double r = 0;
    double g = 0;
    double b = 0;
};

/// Luma from 0 to 1, and the colour differences at the amplitudes that modulate the carrier.
struct Yuv {
    double y = 0; ///< Luma.
    double u = 0; ///< The scaled difference of blue from luma.
    double v = 0; ///< The scaled difference of red from luma.
};

namespace colour {

// Luma weights, from ITU-R BT.601.
inline constexpr double red_weight = 0.299;
inline constexpr double blue_weight = 0.114;
inline constexpr double green_weight = 1 - red_weight - blue_weight;

// U and V are B - Y and R - Y reduced by these factors, from SMPTE 170M annex A.
inline constexpr double u_reduction = 0.492111;
inline constexpr double v_reduction = 0.877283;

// Cb and Cr each run from -0.5 to 0.5.
inline constexpr double cb_per_u = 0.5 / (1 - blue_weight) / u_reduction;
inline constexpr double cr_per_v = 0.5 / (1 - red_weight) / v_reduction;

} // namespace colour

/// By the standard's weights.
constexpr Yuv to_yuv(Rgb rgb) {
    const double y = colour::red_weight * rgb.r + colour::green_weight * rgb.g + colour::blue_weight * rgb.b;
    return {y, colour::u_reduction * (rgb.b - y), colour::v_reduction * (rgb.r - y)};
}

/// The inverse of `to_yuv`.
constexpr Rgb to_rgb(Yuv yuv) {
    const double r = yuv.y + yuv.v / colour::v_reduction;
    const double b = yuv.y + yuv.u / colour::u_reduction;
    return {r, (yuv.y - colour::red_weight * r - colour::blue_weight * b) / colour::green_weight, b};
}

} // namespace chromacomb
