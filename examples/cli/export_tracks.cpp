#include "export_tracks.hpp"

#include "console.hpp"

#include <chromacomb/io/input_file.hpp>
#include <chromacomb/io/laserdisc.hpp>

#include <filesystem>

namespace cli {
namespace {

/// Relates the exported frames to the capture's stored fields.
class Timeline {
public:
    explicit Timeline(const Video& video)
        : source_(video.source()), fields_per_frame_(video.presentation().progressive ? 1 : 2),
          field_rate_(fields_per_frame_ * video.presentation().frame_rate.value()),
          first_(fields_per_frame_ * video.options().start) {
        if (source_.info().has_piped_metadata) {
            console.warn("the metadata is a pipe, so its dropouts, chapters and counts of sound samples are not used");
        } else {
            notes_ = source_.field_notes();
        }
        const std::int64_t noted = notes_.empty() ? 0 : 2 * source_.info().frames.value_or(0);
        end_ = std::max(first_ + 1, std::min(noted, first_ + fields_per_frame_ * frames_to_write(video).value_or(0)));
    }

    [[nodiscard]] SoundTrack sound_track(const std::string& path, bool is_captures_own) const {
        // Opening a pipe here would take the sound from ffmpeg.
        std::error_code ignored;
        const std::int64_t bytes =
            std::filesystem::is_fifo(native_path(path), ignored) ? 0 : InputFile(path).size().value_or(0);
        SoundTrack track{path, static_cast<double>(source_.stored_index(first_)) / field_rate_};
        if (extension_of(path) != ".pcm") {
            return track;
        }
        const PcmFormat& stated = source_.info().pcm;
        const bool is_known = stated.bits % 8 == 0 && stated.bits <= most_sound_bits &&
                              stated.rate >= lowest_sound_rate && stated.rate <= highest_sound_rate;
        if (!is_known) {
            throw Error("the metadata gives " + in_quotes(path) + " " + counted(stated.bits, "bit") + " at " +
                        std::to_string(stated.rate) + " Hz, which is no form of sound; --no-audio leaves it out");
        }
        track.pcm = stated;
        const PcmTiming timing(notes_, stated.rate / field_rate_, bytes / stated.sample_bytes());
        // Another file of just this length is the capture's own, moved or cleaned. Any other runs evenly.
        if (is_captures_own || timing.misfit() < 1) {
            std::vector<std::int64_t> shown;
            for (std::int64_t position = first_; position < end_; ++position) {
                shown.push_back(source_.stored_index(position));
            }
            track.pieces = timing.follow(shown);
            track.start = static_cast<double>(track.pieces.front().start) / stated.rate;
        }
        return track;
    }

    void add_disc_codes(ExportTracks& tracks) const {
        std::vector<FieldNotes> shown;
        for (std::int64_t position = 0; !notes_.empty() && position < 2 * source_.info().frames.value_or(0);
             ++position) {
            shown.push_back(notes_[static_cast<std::size_t>(source_.stored_index(position))]);
        }
        const auto exported = [&](std::int64_t position) {
            return (std::clamp(position, first_, end_) - first_) / fields_per_frame_;
        };
        const std::vector<Chapter> chapters = find_chapters(shown);
        for (std::size_t i = 0; i < chapters.size(); ++i) {
            const ChapterMark mark{chapters[i].number, exported(2 * chapters[i].first_frame),
                                   exported(i + 1 < chapters.size() ? 2 * chapters[i + 1].first_frame : end_)};
            if (mark.begin < mark.end) {
                tracks.chapters.push_back(mark);
            }
        }
        tracks.fields_a_second = static_cast<int>(std::lround(field_rate_));
        if (const auto time = disc_time_at(shown, first_ / 2, tracks.fields_a_second / 2)) {
            tracks.disc_time = 2 * *time + first_ % 2;
        }
    }

private:
    /// What ffmpeg reads as PCM, and in hertz, the bounds of any sound format in use.
    static constexpr int most_sound_bits = 32;
    static constexpr int lowest_sound_rate = 1000;
    static constexpr int highest_sound_rate = 768'000;

    const VideoSource& source_;
    int fields_per_frame_;
    double field_rate_;
    std::int64_t first_; ///< The first field that is exported, in the order of reading.
    std::int64_t end_;   ///< After the last that has notes.
    std::vector<FieldNotes> notes_;
};

} // namespace

ExportTracks find_tracks(const Video& video, bool with_own_sound, const std::vector<std::string>& given_sounds) {
    const Timeline timeline(video);
    const std::vector<std::string>& own_sounds = video.info().sound_paths;
    const auto is_among = [](const std::vector<std::string>& paths, const std::string& path) {
        return std::any_of(paths.begin(), paths.end(), [&](const std::string& other) {
            std::error_code ignored;
            return std::filesystem::equivalent(native_path(path), native_path(other), ignored);
        });
    };
    ExportTracks tracks;
    for (const std::string& path : own_sounds) {
        // ld-decode leaves an empty file when it is told to decode no sound.
        if (with_own_sound && !is_among(given_sounds, path) && InputFile(path).size() != 0) {
            tracks.sounds.push_back(timeline.sound_track(path, true));
        }
    }
    for (const std::string& path : given_sounds) {
        require(path != "-", "--audio cannot be standard input");
        tracks.sounds.push_back(timeline.sound_track(path, is_among(own_sounds, path)));
    }
    timeline.add_disc_codes(tracks);
    return tracks;
}

} // namespace cli
