#pragma once

#include <chromacomb/decode/band_decoder.hpp>

#include <span>
#include <vector>

namespace chromacomb {

/// A separator's two outputs, before demodulation, on the pixels of a decoded frame. Black is 0 and white is 1. From
/// composite video the two add up to the signal, unless the separator discards some of it.
struct SeparatedFrame {
    /// All zero, and the size of such a frame.
    explicit SeparatedFrame(const FrameFormat& frame)
        : width(frame.width), height(frame.height), luma(start_of(frame.height)), chroma(luma.size()) {}

    int width;                 ///< In samples.
    int height;                ///< In rows.
    std::vector<float> luma;   ///< Row after row, with no gaps.
    std::vector<float> chroma; ///< Likewise. It is still on its carrier.

    /// One row of `luma`.
    [[nodiscard]] std::span<float> luma_row(int y) { return std::span(luma).subspan(start_of(y), start_of(1)); }
    /// One row of `chroma`.
    [[nodiscard]] std::span<float> chroma_row(int y) { return std::span(chroma).subspan(start_of(y), start_of(1)); }

private:
    [[nodiscard]] std::size_t start_of(int y) const {
        return static_cast<std::size_t>(y) * static_cast<std::size_t>(width);
    }
};

/// A decoder that can stop after separation, as those of `Decoder` and `secam::Decoder` can.
class SeparatingDecoder : public BandDecoder {
public:
    /// `fields` is as for `decode`.
    [[nodiscard]] virtual SeparatedFrame separate_frame(std::span<const MeasuredField* const> fields) = 0;
};

} // namespace chromacomb
