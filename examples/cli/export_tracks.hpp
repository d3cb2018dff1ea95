#pragma once

#include "decoding.hpp"
#include "ffmpeg_process.hpp"

#include <chromacomb/io/pcm_timing.hpp>

namespace cli {

/// In hertz, the bounds of any sound format in use.
inline constexpr int lowest_sound_rate = 1000;
inline constexpr int highest_sound_rate = 768'000;

/// The flags that say what sound to add.
struct SoundOptions {
    std::vector<std::string> paths;
    bool leaves_own = false;
    std::string timing = "auto";
    std::optional<double> rf_rate;

    void declare(Options& options);
    void check() const;
};

/// A sound file, and how it lies against the exported frames.
struct SoundTrack {
    std::string path;
    double start = 0;                 ///< The time in the file that goes with the first frame, in seconds.
    std::optional<PcmFormat> pcm{};   ///< For a file with no header.
    std::vector<SoundPiece> pieces{}; ///< Of that, from `start` on. Empty if it plays straight through.
    bool follows_capture = false;     ///< It was recorded in real time, so it is resampled to the `FieldClock`.
    bool is_pipe = false;
    SoundFacts facts{};

    /// The arguments with which ffmpeg reads it from this time on.
    [[nodiscard]] Arguments as_input(double seconds) const;
};

/// When each exported field was captured.
struct FieldClock {
    double field_rate = 0;
    int fields_per_frame = 2;
    std::int64_t first_field = 0; ///< Its position in the order of reading.
    double speed = 1;             ///< As in `RfTiming`.
    std::vector<double> times{};  ///< In seconds, if metadata tells. Raw samples tell as they are read.
};

struct ChapterMark {
    int number;
    std::int64_t begin; ///< In exported frames.
    std::int64_t end;
};

/// What goes into an exported file beside the picture.
struct ExportTracks {
    std::vector<SoundTrack> sounds;
    FieldClock clock;
    std::vector<ChapterMark> chapters;
    std::optional<std::int64_t> disc_time; ///< Of the first frame, in fields.
    int fields_a_second = 0;               ///< As a timecode counts them: 50 or 60.
};

/// Lines up the sound, and the disc's chapters and time, with the frames of `video`. `program` is ffmpeg.
ExportTracks find_tracks(const Video& video, const SoundOptions& sounds, const std::string& program);

} // namespace cli
