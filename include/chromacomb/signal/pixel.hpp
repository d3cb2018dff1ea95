#pragma once

#include <chromacomb/signal/colour.hpp>
#include <chromacomb/signal/frame.hpp>

#include <algorithm>
#include <array>
#include <cmath>

// One pixel at a time, for drawing and measuring. Decoders convert whole rows with `kernel::to_channel`.
namespace chromacomb {

/// The three values that stand for `colour` in a frame, before rounding.
constexpr std::array<double, 3> pixel_codes(Yuv colour, PixelFormat pixels) {
    if (pixels == PixelFormat::rgb48) {
        const Rgb rgb = to_rgb(colour);
        return {65535 * rgb.r, 65535 * rgb.g, 65535 * rgb.b};
    }
    return {Frame::luma_black + Frame::luma_range * colour.y,
            Frame::chroma_zero + Frame::chroma_range * colour::cb_per_u * colour.u,
            Frame::chroma_zero + Frame::chroma_range * colour::cr_per_v * colour.v};
}

/// The inverse of `pixel_codes`.
constexpr Yuv colour_of(const std::array<double, 3>& codes, PixelFormat pixels) {
    if (pixels == PixelFormat::rgb48) {
        return to_yuv({codes[0] / 65535, codes[1] / 65535, codes[2] / 65535});
    }
    const double y = (codes[0] - Frame::luma_black) / Frame::luma_range;
    if (pixels == PixelFormat::gray16) {
        return {y, 0, 0};
    }
    return {y, (codes[1] - Frame::chroma_zero) / Frame::chroma_range / colour::cb_per_u,
            (codes[2] - Frame::chroma_zero) / Frame::chroma_range / colour::cr_per_v};
}

namespace detail {

/// Where one channel of a pixel is kept. A gray frame has one channel, which stands for all three.
template <class AnyFrame>
auto& channel_at(AnyFrame& frame, int x, int y, int channel) {
    if (frame.format().pixels == PixelFormat::rgb48) {
        return frame.row(y)[3 * static_cast<std::size_t>(x) + static_cast<std::size_t>(channel)];
    }
    return frame.row(y, channel % frame.format().planes())[static_cast<std::size_t>(x)];
}

} // namespace detail

inline Yuv pixel_at(const Frame& frame, int x, int y) {
    const auto code = [&](int channel) -> double { return detail::channel_at(frame, x, y, channel); };
    return colour_of({code(0), code(1), code(2)}, frame.format().pixels);
}

/// Sets one pixel, to the nearest codes.
inline void set_pixel(Frame& frame, int x, int y, Yuv colour) {
    const std::array<double, 3> codes = pixel_codes(colour, frame.format().pixels);
    // Luma goes last, so that it is what a gray frame keeps.
    for (const int channel : {2, 1, 0}) {
        const double code = std::clamp(codes[static_cast<std::size_t>(channel)], 0.0, 65535.0);
        detail::channel_at(frame, x, y, channel) = static_cast<std::uint16_t>(std::lrint(code));
    }
}

} // namespace chromacomb
