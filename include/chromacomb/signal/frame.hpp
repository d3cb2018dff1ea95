#pragma once

#include <chromacomb/signal/error.hpp>

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace chromacomb {

/// How a frame's 16-bit values are laid out. Y'CbCr is BT.601 limited range: 8-bit codes times 256.
enum class PixelFormat {
    rgb48,  ///< Packed full-range R'G'B'.
    yuv444, ///< Planar Y', Cb, Cr.
    gray16, ///< Y' alone.
};

struct FrameFormat {
    int width = 0;
    int height = 0;
    PixelFormat pixels = PixelFormat::yuv444;
    bool top_field_first = true; ///< Whether row 0 is of the earlier field.
    bool progressive = false;    ///< All of its rows are from one moment, and `top_field_first` means nothing.

    /// 3 for Y'CbCr, and otherwise 1.
    [[nodiscard]] constexpr int planes() const { return pixels == PixelFormat::yuv444 ? 3 : 1; }
    /// In one plane.
    [[nodiscard]] constexpr std::size_t values_per_row() const {
        return static_cast<std::size_t>(width) * (pixels == PixelFormat::rgb48 ? 3 : 1);
    }
    /// How many values a frame holds.
    [[nodiscard]] constexpr std::size_t size() const {
        return values_per_row() * static_cast<std::size_t>(height * planes());
    }
    constexpr bool operator==(const FrameFormat&) const = default;
};

/// A picture: a decoder's output, or an encoder's input. It starts black.
class Frame {
public:
    static constexpr int luma_black = 16 * 256;    ///< The code of black in Y'.
    static constexpr int luma_range = 219 * 256;   ///< From black to white.
    static constexpr int chroma_zero = 128 * 256;  ///< The code of grey in Cb and Cr.
    static constexpr int chroma_range = 224 * 256; ///< From their lowest to their highest.

    Frame() = default;

    explicit Frame(const FrameFormat& format) : format_(format) {
        detail::require(format.width >= 0 && format.height >= 0, "a frame cannot have a negative size");
        values_.reserve(format.size());
        values_.resize(format.size() / static_cast<std::size_t>(format.planes()),
                       format.pixels == PixelFormat::rgb48 ? 0 : luma_black);
        values_.resize(format.size(), chroma_zero);
    }

    [[nodiscard]] const FrameFormat& format() const { return format_; }

    /// Every value, plane after plane, with no gaps.
    [[nodiscard]] std::span<std::uint16_t> values() { return values_; }
    [[nodiscard]] std::span<const std::uint16_t> values() const { return values_; }

    /// One row of one plane.
    [[nodiscard]] std::span<std::uint16_t> row(int y, int plane = 0) {
        return values().subspan(offset(y, plane), format_.values_per_row());
    }
    [[nodiscard]] std::span<const std::uint16_t> row(int y, int plane = 0) const {
        return values().subspan(offset(y, plane), format_.values_per_row());
    }

    bool operator==(const Frame&) const = default;

private:
    [[nodiscard]] std::size_t offset(int y, int plane) const {
        return static_cast<std::size_t>(plane * format_.height + y) * format_.values_per_row();
    }

    FrameFormat format_;
    std::vector<std::uint16_t> values_;
};

} // namespace chromacomb
