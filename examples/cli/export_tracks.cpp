#include "export_tracks.hpp"

#include "console.hpp"

#include <chromacomb/io/input_file.hpp>
#include <chromacomb/io/laserdisc.hpp>
#include <chromacomb/io/rf_timing.hpp>

#include <cstdio>
#include <filesystem>

namespace cli {
namespace {

/// Relates the exported frames to the capture's stored fields.
class Timeline {
public:
    Timeline(const Video& video, const SoundOptions& options, const std::string& program)
        : options_(options), program_(program), source_(video.source()), start_time_(video.options().start_time),
          fields_per_frame_(video.presentation().progressive ? 1 : 2),
          field_rate_(fields_per_frame_ * video.presentation().frame_rate.value()),
          first_(fields_per_frame_ * video.options().start) {
        if (source_.info().has_piped_metadata) {
            console.warn("the metadata is a pipe, so its dropouts, chapters and counts of sound samples are not used");
        } else {
            notes_ = source_.field_notes();
        }
        if (!options.paths.empty()) {
            rf_ = RfTiming::of(notes_, field_rate_, options.rf_rate);
        }
        const std::int64_t noted = notes_.empty() ? 0 : 2 * source_.info().frames.value_or(0);
        end_ = std::max(first_ + 1, std::min(noted, first_ + fields_per_frame_ * frames_to_write(video).value_or(0)));
    }

    [[nodiscard]] SoundTrack sound_track(const std::string& path, bool is_captures_own) const {
        SoundTrack track{path, static_cast<double>(source_.stored_index(first_)) / field_rate_};
        track.start += start_time_;
        // Opening a pipe here would use up its sound.
        track.is_pipe = path_exists(path) && !is_plain_file(path);
        const std::int64_t bytes = track.is_pipe ? 0 : InputFile(path).size().value_or(0);
        if (extension_of(path) == ".pcm") {
            describe_pcm(track, bytes, is_captures_own);
        } else if (!track.is_pipe) {
            track.facts = probe_sound(program_, path);
        }
        if (!is_captures_own && track.pieces.empty() && is_in_real_time(track)) {
            follow_capture(track);
        }
        return track;
    }

    [[nodiscard]] FieldClock clock() const {
        FieldClock clock{field_rate_, fields_per_frame_, first_};
        if (rf_) {
            clock.speed = rf_->speed();
            for (std::int64_t position = first_; position < end_; ++position) {
                clock.times.push_back(rf_->time_of(source_.stored_index(position)));
            }
        }
        return clock;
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
    /// The most that ffmpeg reads as PCM.
    static constexpr int most_sound_bits = 32;

    void describe_pcm(SoundTrack& track, std::int64_t bytes, bool is_captures_own) const {
        const PcmFormat& stated = source_.info().pcm;
        const bool is_known = stated.bits % 8 == 0 && stated.bits <= most_sound_bits &&
                              stated.rate >= lowest_sound_rate && stated.rate <= highest_sound_rate;
        if (!is_known) {
            throw Error("the metadata gives " + in_quotes(track.path) + " " + counted(stated.bits, "bit") + " at " +
                        std::to_string(stated.rate) + " Hz, which is no form of sound; --no-audio leaves it out");
        }
        track.pcm = stated;
        const std::int64_t samples = bytes / stated.sample_bytes();
        track.facts = {track.is_pipe ? std::nullopt : std::optional(static_cast<double>(samples) / stated.rate),
                       stated.rate,
                       stated.bits <= 16,
                       {}};
        const PcmTiming timing(notes_, stated.rate / field_rate_, samples);
        // Another file of just this length is the capture's own, moved or cleaned.
        if (is_captures_own || (timing.misfit() < 1 && options_.timing == "auto")) {
            std::vector<std::int64_t> shown;
            for (std::int64_t position = first_; position < end_; ++position) {
                shown.push_back(source_.stored_index(position));
            }
            track.pieces = timing.follow(shown);
            track.start = static_cast<double>(track.pieces.front().start) / stated.rate;
        }
    }

    /// Whether it was recorded beside the samples or the RF, and has not been fitted to the fields since.
    [[nodiscard]] bool is_in_real_time(const SoundTrack& track) const {
        if (options_.timing == "even" || source_.raw_status() != nullptr) {
            return options_.timing != "even";
        }
        if (options_.timing == "capture") {
            require(rf_.has_value(), "--audio-timing capture needs raw samples, or metadata with each field's fileLoc");
            return true;
        }
        const std::optional<double>& seconds = track.facts.seconds;
        if (!rf_ || !source_.info().is_tape) {
            // A disc's sound is decoded from its RF, and keeps to the fields. Only its length can show otherwise.
            return rf_ && seconds && !rf_->is_aligned(*seconds) && rf_->spans(*seconds);
        }
        if (seconds && rf_->is_aligned(*seconds)) {
            console.note(in_quotes(track.path) + " is as long as the fields, so it is taken as aligned with them" +
                         "; --audio-timing capture overrides that");
            return false;
        }
        return true;
    }

    void follow_capture(SoundTrack& track) const {
        track.follows_capture = true;
        std::string basis = "the samples, and follows each field's place in them";
        if (rf_) {
            track.start = rf_->time_of(source_.stored_index(first_));
            const double slowness = 100 * (rf_->speed() - 1);
            const std::string rate = with_decimals(rf_->rf_rate() / 1e6, 3) + " MHz";
            basis = "the RF, and follows each field's fileLoc: at " + rate + ", the first came after " +
                    with_decimals(rf_->time_of(0), 2) + " s, and they ran " + with_decimals(std::abs(slowness), 3) +
                    (slowness < 0 ? "% fast" : "% slow");
            if (!rf_->knows_rate()) {
                console.warn("the RF's rate is about " + rate + ", which is no usual one; drift is corrected only " +
                             "if --rf-rate gives it");
            }
        } else {
            track.start = source_.raw_status()->first_field_at + static_cast<double>(first_) / field_rate_;
        }
        console.note(in_quotes(track.path) + " is taken to start with " + basis +
                     "; if it is aligned already, give --audio-timing even");
    }

    const SoundOptions& options_;
    const std::string& program_;
    const VideoSource& source_;
    double start_time_; ///< Of raw samples. For any other input it is counted in `first_`.
    int fields_per_frame_;
    double field_rate_;
    std::int64_t first_; ///< The first field that is exported, in the order of reading.
    std::int64_t end_;   ///< After the last that has notes.
    std::vector<FieldNotes> notes_;
    std::optional<RfTiming> rf_;
};

} // namespace

void SoundOptions::declare(Options& options) {
    options.value("--audio", "FILE", paths, "Add a sound track that starts with the capture; may be repeated");
    options.value("--audio-timing", "NAME", timing,
                  "capture: it was recorded beside the RF or the samples; even: it is aligned with the fields; auto");
    options.value("--rf-rate", "HZ", rf_rate, "The rate of the RF that a tape was decoded from (default: detected)");
    options.flag("--no-audio", leaves_own, "Leave out the sound that lies beside the capture");
}

void SoundOptions::check() const {
    require(timing == "auto" || timing == "capture" || timing == "even",
            "--audio-timing must be auto, capture or even");
    require(!rf_rate || (*rf_rate >= 1e6 && *rf_rate <= 1e9), "--rf-rate must lie between 1000000 and 1000000000 Hz");
    require(std::find(paths.begin(), paths.end(), "-") == paths.end(), "--audio cannot be standard input");
}

Arguments SoundTrack::as_input(double seconds) const {
    Arguments input;
    if (pcm) {
        const std::string order = pcm->is_little_endian ? "le" : "be";
        const std::string demuxer =
            (pcm->is_signed ? "s" : "u") + std::to_string(pcm->bits) + (pcm->bits == 8 ? "" : order);
        input = {"-f", demuxer, "-ar", std::to_string(pcm->rate), "-ac", "2"};
    }
    if (seconds > 0) {
        input.insert(input.end(), {"-ss", std::to_string(seconds)});
    }
    input.insert(input.end(), {"-i", as_file(path)});
    return input;
}

ExportTracks find_tracks(const Video& video, const SoundOptions& sounds, const std::string& program) {
    const Timeline timeline(video, sounds, program);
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
        if (!sounds.leaves_own && !is_among(sounds.paths, path) && InputFile(path).size() != 0) {
            tracks.sounds.push_back(timeline.sound_track(path, true));
        }
    }
    for (const std::string& path : sounds.paths) {
        tracks.sounds.push_back(timeline.sound_track(path, is_among(own_sounds, path)));
    }
    tracks.clock = timeline.clock();
    timeline.add_disc_codes(tracks);
    return tracks;
}

} // namespace cli
