#pragma once

#include <chromacomb/separate/separator.hpp>
#include <chromacomb/separate/transform/spectrum_overlay.hpp>
#include <chromacomb/separate/transform/strip_filter.hpp>

#include <optional>

namespace chromacomb {

/// Transform PAL, the method that Jim Easterbrook devised at the BBC. Modulation makes chroma's spectrum
/// symmetric about the carrier, and luma's seldom is. So the picture is cut into overlapped, windowed tiles,
/// `TileWidth` samples by 16 lines by `Depth` fields, and a frequency is kept as chroma only if its mirror
/// image is about as strong. It suits PAL, PAL-M and PAL-N.
///
///     Decoder<Pal, Transform3d> decoder;
template <std::size_t TileWidth, std::size_t Depth>
class TransformPal {
    using Strips = detail::StripFilter<TileWidth, Depth>;

public:
    /// In lines of PAL. It reads whole fields, through `LineWindow::fields()`.
    static constexpr int reach = Strips::field_reach * Pal::spec.lines_per_field();
    /// How many values a list of per-bin thresholds needs.
    static constexpr std::size_t threshold_count = Strips::threshold_count;

    /// Reads its thresholds from `setup.settings`. Throws an `Error` for NTSC.
    explicit TransformPal(const SeparatorSetup& setup) : strips_(setup.width, setup.format.height, setup.settings) {
        detail::require(setup.format.spec().has_v_switch, "Transform PAL needs a standard with a V switch");
        if (setup.settings.show_spectra) {
            overlay_.emplace(setup.width);
        }
    }

    /// It needs the whole field.
    [[nodiscard]] static constexpr int lines_ahead() { return VideoFormat::max_height; }

    void split(const LineWindow<float>& in, std::span<float> luma, std::span<float> chroma) {
        const auto chroma_of = [&](int line) { return strips_.chroma(in.fields(), line); };
        std::copy_n(chroma_of(in.line_number()), chroma.size(), chroma.begin());
        kernel::subtract<float>(in.line(0), chroma.data(), luma);
        if (overlay_) {
            overlay_->draw(in.fields(), in.line_number(), chroma_of, luma, chroma);
        }
    }

private:
    Strips strips_;
    std::optional<detail::SpectrumOverlay> overlay_;
};

/// Tiles of 32 samples by 16 lines, within one field.
using Transform2d = TransformPal<32, 1>;
/// Tiles of 16 samples by 16 lines by 8 fields.
using Transform3d = TransformPal<16, 8>;

} // namespace chromacomb
