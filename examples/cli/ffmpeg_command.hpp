#pragma once

#include "export_profile.hpp"
#include "export_tracks.hpp"

namespace cli {

/// The arguments with which ffmpeg turns the frames on its standard input into a finished video. Their size and aspect
/// reach it in the stream's header.
class FfmpegCommand {
public:
    /// How the sound reaches ffmpeg. The inputs have the same numbers either way.
    enum class Sound {
        piped,     ///< With the frames, from a `FfmpegWriter`.
        from_files ///< The frames are y4m, as `decode` writes them, and filters cut the sound.
    };

    /// The user's `extra` arguments come after the profile's, and so override them. Their filters follow its filters.
    FfmpegCommand(const std::string& program, const ExportProfile& profile, const Video& video,
                  const ExportTracks& tracks, Sound sound, Arguments extra);

    /// The whole command, which writes `path`. That is standard output if it is `-`.
    [[nodiscard]] Arguments writing(const std::string& path) const;

private:
    void add(const Arguments& more);
    void add_inputs(const ExportTracks& tracks, const Presentation& presentation);
    void add_video(const ExportProfile& profile, const Video& video, const std::string& user_filters);
    void add_sound(const ExportProfile& profile, const Video& video, const ExportTracks& tracks,
                   const std::string& user_filters);

    bool is_sound_piped_;
    Arguments arguments_;
};

/// `command` as a POSIX shell would read it.
std::string shell_text(const Arguments& command);

} // namespace cli
