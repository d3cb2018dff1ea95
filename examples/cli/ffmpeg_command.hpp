#pragma once

#include "export_profile.hpp"
#include "export_tracks.hpp"

namespace cli {

/// The arguments with which ffmpeg turns the y4m on its standard input into a finished video. The frames' size, rate
/// and aspect reach it in the y4m header.
class FfmpegCommand {
public:
    /// The user's `extra` arguments come after the profile's, and so override them. Their filters follow its filters.
    FfmpegCommand(const std::string& program, const ExportProfile& profile, const Video& video,
                  const ExportTracks& tracks, Arguments extra);

    /// The whole command, which writes `path`. That is standard output if it is `-`.
    [[nodiscard]] Arguments writing(const std::string& path) const;

private:
    void add(const Arguments& more);
    void add_inputs(const ExportTracks& tracks, const Presentation& presentation);
    void add_video(const ExportProfile& profile, const Video& video, const std::string& user_filters);
    void add_sound(const ExportProfile& profile, const Video& video, const ExportTracks& tracks,
                   const std::string& user_filters);

    Arguments arguments_;
};

/// `command` as a POSIX shell would read it.
std::string shell_text(const Arguments& command);

} // namespace cli
