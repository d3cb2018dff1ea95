#pragma once

#include "command.hpp"

#include <chromacomb/signal/frame.hpp>
#include <chromacomb/signal/video_format.hpp>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

namespace cli {

/// A test pattern, a PNG picture or a y4m clip, as frames that fit a raster.
struct Pictures {
    VideoFormat format;
    bool is_endless = true; ///< Only a clip ends.
    std::string path;       ///< Empty for a pattern.

    /// The next frame, which is valid until the next call, or null at the end.
    std::function<const Frame*()> next;
};

/// `name` is a pattern, a file or `-`. With no `system`, a clip at about 30 frames a second is NTSC, and all else PAL.
Pictures open_pictures(const std::string& name, std::optional<System> system);

/// "bars, multiburst, ...".
std::string list_patterns();

} // namespace cli
