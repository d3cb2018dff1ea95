#pragma once

#include <chromacomb/kernel/eight_bits.hpp>
#include <chromacomb/signal/byte_frame.hpp>
#include <chromacomb/signal/error.hpp>
#include <chromacomb/signal/frame.hpp>

namespace chromacomb {

/// Converts `PixelFormat::rgb48` values, such as one row's, into as many 8-bit pixels in your own memory.
inline void pack_bytes(std::span<const std::uint16_t> rgb48, BytePixels pixels, std::span<std::uint8_t> out) {
    const std::size_t size = rgb48.size() / 3 * bytes_per_pixel(pixels);
    detail::require(out.size() >= size, "there is too little room for the 8-bit pixels");
    if (pixels == BytePixels::rgb24) {
        kernel::to_eight_bits(rgb48.data(), out.first(size));
    } else {
        kernel::to_eight_bits_with_alpha(rgb48.data(), out.first(size));
    }
}

/// Converts R'G'B' frames to 8-bit pixels. It allocates only for the first frame of a size.
///
///     BytePacker pack(BytePixels::rgba32);
///     show(pack(frame));
class BytePacker {
public:
    explicit BytePacker(BytePixels pixels) { output_.pixels = pixels; }

    /// The result is valid until the next call.
    const ByteFrame& operator()(const Frame& frame) {
        detail::require(frame.format().pixels == PixelFormat::rgb48, "8-bit pixels are made from RGB, not Y'CbCr");
        output_.width = frame.format().width;
        output_.height = frame.format().height;
        output_.bytes.resize(frame.values().size() / 3 * bytes_per_pixel(output_.pixels));
        pack_bytes(frame.values(), output_.pixels, output_.bytes);
        return output_;
    }

private:
    ByteFrame output_;
};

} // namespace chromacomb
