#pragma once

#include <chromacomb/decode/mend_listener.hpp>
#include <chromacomb/separate/settings.hpp>
#include <chromacomb/signal/frame.hpp>
#include <chromacomb/signal/video_format.hpp>

#include <memory>

namespace chromacomb {

/// What a decoder makes of its input, apart from its policies.
struct DecoderSettings {
    PixelFormat pixels = PixelFormat::yuv444; ///< The frames' layout.
    int padding = 8; ///< The frame's width and height are raised to multiples of this, from 1 to 32.

    double chroma_gain = 1;  ///< 0 gives a monochrome picture with the chroma filtered out.
    double chroma_phase = 0; ///< Turns chroma against the burst, in degrees: NTSC's hue, or PAL's phase error.
    int chroma_shift_x = 0;  ///< Moves colour right, in samples.
    int chroma_shift_y = 0;  ///< Moves colour down, in frame rows.
    bool simple_pal = false; ///< Leaves out the demodulator's averaging between lines.

    double luma_noise_reduction = 0;   ///< Fine detail below this level, in IRE, is removed.
    double chroma_noise_reduction = 0; ///< Likewise for U and V.

    SeparatorSettings separator{}; ///< What only some separators read.

    /// restore: scales the noise that it measures, in amplitude, from 0 to 4. At 0 its stages do nothing.
    double restore_strength = 1;
    /// restore, or any other `Staged` decoder: the names of stages to leave out.
    std::vector<std::string> skipped_stages{};
    /// Likewise: who is told what the stages mend, if anyone.
    std::shared_ptr<MendListener> mend_listener{};
    /// restore: also looks for dropouts that no list names.
    bool finds_dropouts = false;
    /// restore: measures noise in the picture alone, for a source whose blanking is cleaner than its picture.
    bool noise_from_picture = false;
};

namespace detail {

inline void require_between(double value, double low, double high, const char* name) {
    if (!(value >= low && value <= high)) {
        fail("the %s is %g, but must be from %g to %g", name, value, low, high);
    }
}

} // namespace detail

/// Throws an `Error` that names the first setting that is out of range, if there is one.
inline void validate(const DecoderSettings& settings) {
    using detail::require_between;
    require_between(settings.padding, 1, 32, "padding");
    require_between(settings.chroma_gain, 0, 100, "chroma gain");
    require_between(settings.chroma_phase, -3600, 3600, "chroma phase");
    require_between(settings.chroma_shift_x, -32, 32, "horizontal chroma shift");
    require_between(settings.chroma_shift_y, -16, 16, "vertical chroma shift");
    require_between(settings.luma_noise_reduction, 0, 1000, "luma noise reduction");
    require_between(settings.chroma_noise_reduction, 0, 1000, "chroma noise reduction");
    require_between(settings.restore_strength, 0, 4, "restore strength");
    require_between(settings.separator.adapt_threshold, 0, 1000, "adapt threshold");
    require_between(settings.separator.noise_share, 0, 1, "noise share");
    require_between(settings.separator.chroma_weight, 0, 1000, "chroma weight");
    require_between(settings.separator.transform_threshold, 0, 1, "transform threshold");
    for (const double threshold : settings.separator.transform_thresholds) {
        require_between(threshold, 0, 1, "transform threshold of a bin");
    }
}

/// The frame that a decoder gives for this input.
inline FrameFormat frame_format(const VideoFormat& format, const DecoderSettings& settings = {}) {
    FrameFormat frame{detail::round_up(format.active.size(), settings.padding),
                      detail::round_up(format.active_rows.size(), settings.padding), settings.pixels};
    frame.top_field_first = format.rows_under(frame.height).begin % 2 == 0;
    return frame;
}

} // namespace chromacomb
