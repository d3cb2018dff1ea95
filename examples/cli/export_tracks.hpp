#pragma once

#include "decoding.hpp"

#include <chromacomb/io/pcm_timing.hpp>

namespace cli {

/// A sound file, and how it lies against the exported frames.
struct SoundTrack {
    std::string path;
    double start = 0;                 ///< The time in the file that goes with the first frame, in seconds.
    std::optional<PcmFormat> pcm{};   ///< For a file with no header.
    std::vector<SoundPiece> pieces{}; ///< Of that, from `start` on. Empty if it plays straight through.
};

struct ChapterMark {
    int number;
    std::int64_t begin; ///< In exported frames.
    std::int64_t end;
};

/// What goes into an exported file beside the picture.
struct ExportTracks {
    std::vector<SoundTrack> sounds;
    std::vector<ChapterMark> chapters;
    std::optional<std::int64_t> disc_time; ///< Of the first frame, in fields.
    int fields_a_second = 0;               ///< As a timecode counts them: 50 or 60.
};

/// Lines up the capture's own sound if `with_own_sound`, the files in `given_sounds`, and the disc's chapters and
/// time, with the frames that `decoding` will write.
ExportTracks find_tracks(const Video& video, bool with_own_sound, const std::vector<std::string>& given_sounds);

} // namespace cli
