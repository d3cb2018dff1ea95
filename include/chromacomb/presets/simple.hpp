#pragma once

#include <chromacomb/presets/preset.hpp>
#include <chromacomb/separate/band_pass.hpp>
#include <chromacomb/separate/no_chroma.hpp>
#include <chromacomb/stream/comb.hpp>

// The presets that look at one line.
namespace chromacomb::preset {

/// For monochrome sources, and a tape's luma alone.
struct Mono : ForAnyStandard {
    static constexpr std::string_view name = "mono";
    static constexpr std::string_view summary = "no separation: the whole signal is luma";

    template <Standard>
    using Separator = NoChroma;
    /// There is no colour to average between lines.
    template <Standard>
    using Demodulator = EqualBand<2200, 3>;
};

/// For a source whose lines do not comb, such as one with no stable carrier from line to line.
struct Notch : ForAnyStandard {
    static constexpr std::string_view name = "notch";
    static constexpr std::string_view summary = "a band-pass for chroma and the matching notch for luma";

    template <Standard>
    using Separator = BandPass<6, 20>;
};

/// A wider and shorter `Notch`, in place of the decoder of that name in ld-chroma-decoder.
struct Ntsc1d : ForNtsc {
    static constexpr std::string_view name = "ntsc1d";
    static constexpr std::string_view summary = "a short horizontal filter";

    template <Standard>
    using Separator = ChromaBandPass;
};

} // namespace chromacomb::preset
