#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace chromacomb {

/// A picture as studios store it: planes of 10-bit Y', Cb and Cr, with chroma on every other luma sample
/// (4:2:2). A `ChromaSubsampler` makes one from a `Frame`, and the y4m and raw writers take it.
struct Frame422 {
    static constexpr int bt601_width = 720;      ///< Samples in a row of ITU-R BT.601.
    static constexpr double bt601_rate = 13.5e6; ///< Their rate, in hertz.

    int width = 0;
    int height = 0;
    bool top_field_first = true;       ///< As in `FrameFormat`.
    std::vector<std::uint16_t> values; ///< Plane after plane, with no gaps.
    bool progressive = false;          ///< As in `FrameFormat`.

    [[nodiscard]] int chroma_width() const { return (width + 1) / 2; }
};

} // namespace chromacomb
