#pragma once

#include <chromacomb/decode/settings.hpp>
#include <chromacomb/kernel/pixels.hpp>
#include <chromacomb/signal/line_store.hpp>
#include <chromacomb/signal/pixel.hpp>

namespace chromacomb {

/// One line's share of a row's colour.
struct ColourTerm {
    const float* u;
    const float* v;
    float weight; ///< For both.
};

/// Converts lines of Y, U and V to a row of a `Frame`, with the settings' chroma gain.
class RowWriter {
public:
    /// `write` takes up to `colour_terms` lines of colour.
    RowWriter(const FrameFormat& frame, const DecoderSettings& settings, std::size_t colour_terms)
        : frame_(frame), terms_(1 + 2 * colour_terms), planes_(3, frame.width) {
        // Each column of the matrix is what one input gives alone.
        const std::array inputs{Yuv{1, 0, 0}, Yuv{0, settings.chroma_gain, 0}, Yuv{0, 0, settings.chroma_gain}};
        const std::array<double, 3> black = pixel_codes({}, frame.pixels);
        for (std::size_t channel = 0; channel < 3; ++channel) {
            for (std::size_t input = 0; input < 3; ++input) {
                matrix_[channel][input] =
                    static_cast<float>(pixel_codes(inputs[input], frame.pixels)[channel] - black[channel]);
            }
            matrix_[channel][3] = static_cast<float>(black[channel]);
        }
    }

    /// Fills `row` of `frame` from a line of luma and the sum of the `colour` terms.
    void write(const float* luma, std::span<const ColourTerm> colour, Frame& frame, int row) {
        const bool is_packed = frame_.pixels == PixelFormat::rgb48;
        for (int channel = 0; channel < (is_packed ? 3 : frame_.planes()); ++channel) {
            const std::array<float, 4>& gains = matrix_[static_cast<std::size_t>(channel)];
            kernel::Term<float>* end = terms_.data();
            const auto add = [&](const float* line, float weight) {
                *end = {line, weight};
                end += weight != 0 ? 1 : 0;
            };
            add(luma, gains[0]);
            for (const ColourTerm& term : colour) {
                add(term.u, gains[1] * term.weight);
                add(term.v, gains[2] * term.weight);
            }
            // A field's next row is two further down.
            kernel::to_channel({terms_.data(), end}, gains[3], is_packed ? all_codes : video_codes,
                               is_packed ? planes_[channel] : frame.row(row, channel),
                               is_packed ? 0 : 2 * frame_.values_per_row());
        }
        if (is_packed) {
            kernel::interleave({planes_[0].data(), planes_[1].data(), planes_[2].data()}, frame.row(row));
        }
    }

private:
    static constexpr kernel::CodeLimits all_codes{0, 65535};
    /// BT.601 keeps the 8-bit codes 0 and 255 for timing.
    static constexpr kernel::CodeLimits video_codes{1 * 256, 254.75 * 256};

    FrameFormat frame_;
    std::vector<kernel::Term<float>> terms_;
    kernel::ColourMatrix matrix_{};
    LineStore<std::uint16_t> planes_;
};

} // namespace chromacomb
