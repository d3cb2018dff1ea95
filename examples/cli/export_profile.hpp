#pragma once

#include <string>
#include <vector>

namespace cli {

using Arguments = std::vector<std::string>;

/// A kind of finished video.
struct ExportProfile {
    std::string name;
    std::string summary;
    std::string muxer; ///< ffmpeg's name for the container.
    Arguments video;
    Arguments interlaced_video; ///< More, for frames that keep their fields.
    bool is_for_playback;       ///< Deinterlaced, with square pixels and compressed sound.
    bool is_film = false;       ///< With 3:2 pull-down removed.

    /// Whether a file that ffmpeg could not finish is no use.
    [[nodiscard]] bool needs_index() const { return muxer == "mov" || muxer == "mp4"; }
};

/// The profile called `name`, or if that is empty the one for `output`'s extension. A known extension also chooses
/// the container.
ExportProfile choose_profile(const std::string& name, const std::string& output);

std::string describe_profiles();

} // namespace cli
