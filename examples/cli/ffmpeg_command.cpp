#include "ffmpeg_command.hpp"

#include "platform.hpp"

#include <algorithm>

namespace cli {
namespace {

/// Each of these is spelt out within one argument, whose length the system limits.
constexpr std::size_t most_sound_pieces = 1500;
constexpr std::size_t most_chapters = 1000;

/// With the prefix, a name is never taken for an option or for another protocol.
std::string as_file(const std::string& path) { return "file:" + path; }

/// Removes the options called `names` from `arguments`, and returns their values, each after a comma.
std::string take_filters(Arguments& arguments, std::initializer_list<std::string_view> names) {
    std::string filters;
    for (auto at = arguments.begin(); arguments.end() - at >= 2;) {
        if (std::find(names.begin(), names.end(), *at) == names.end()) {
            ++at;
        } else {
            filters += "," + at[1];
            at = arguments.erase(at, at + 2);
        }
    }
    return filters;
}

/// Removes and returns `arguments` up to their last input, which must come before any option of the output.
Arguments take_inputs(Arguments& arguments) {
    const auto option = std::find(arguments.rbegin(), arguments.rend(), "-i");
    if (option == arguments.rend()) {
        return {};
    }
    require(option != arguments.rbegin(), "ffmpeg's -i needs a file");
    const auto end = option.base() + 1;
    Arguments inputs(arguments.begin(), end);
    arguments.erase(arguments.begin(), end);
    return inputs;
}

std::string demuxer_for(const PcmFormat& pcm) {
    return (pcm.is_signed ? "s" : "u") + std::to_string(pcm.bits) +
           (pcm.bits == 8          ? ""
            : pcm.is_little_endian ? "le"
                                   : "be");
}

/// A URL that holds the chapters itself, so that the command needs no file of ours.
std::string chapters_url(const std::vector<ChapterMark>& chapters, Fraction frame_rate) {
    using std::to_string;
    std::string text = ";FFMETADATA1\n";
    for (const ChapterMark& mark : std::span(chapters).first(std::min(chapters.size(), most_chapters))) {
        text += "[CHAPTER]\nTIMEBASE=" + to_string(frame_rate.denominator) + "/" + to_string(frame_rate.numerator) +
                "\nSTART=" + to_string(mark.begin) + "\nEND=" + to_string(mark.end) + "\ntitle=Chapter " +
                to_string(mark.number) + "\n";
    }
    // Blank lines make a whole number of base64's groups.
    text.append((3 - text.size() % 3) % 3, '\n');
    constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string url = "data:text/plain;base64,";
    for (std::size_t i = 0; i < text.size(); i += 3) {
        const auto group = static_cast<std::size_t>(text[i] << 16 | text[i + 1] << 8 | text[i + 2]);
        url += {digits[group >> 18], digits[group >> 12 & 63], digits[group >> 6 & 63], digits[group & 63]};
    }
    return url;
}

/// HH:MM:SS:FF, with no dropped frames. A time before zero counts back from midnight.
std::string timecode_text(std::int64_t frames, int rate) {
    const std::int64_t day = std::int64_t{24} * 3600 * rate;
    frames = (frames % day + day) % day;
    const auto two_digits = [](std::int64_t value) { return std::to_string(100 + value).substr(1); };
    const std::int64_t seconds = frames / rate;
    return two_digits(seconds / 3600) + ":" + two_digits(seconds / 60 % 60) + ":" + two_digits(seconds % 60) + ":" +
           two_digits(frames % rate);
}

/// The filters that cut a track into its pieces and join them again, ending in a comma.
std::string splicing_filters(const SoundTrack& track) {
    using std::to_string;
    const std::vector<SoundPiece>& pieces = track.pieces;
    if (pieces.size() > most_sound_pieces) {
        throw Error("the sound in " + in_quotes(track.path) + " leaves the picture " + to_string(pieces.size() - 1) +
                    " times, past the limit of " + to_string(most_sound_pieces - 1) +
                    "; export it in parts, or give --no-audio");
    }
    const auto adjust = [](const SoundPiece& piece) {
        return (piece.skipped > 0 ? "atrim=start_sample=" + to_string(piece.skipped) + "," : "") + "asetpts=N/SR/TB" +
               (piece.silence > 0 ? ",adelay=" + to_string(piece.silence) + "S:1" : "");
    };
    if (pieces.size() < 2) {
        return pieces.empty() || pieces.front() == SoundPiece{pieces.front().start} ? "" : adjust(pieces.front()) + ",";
    }
    std::string points;
    std::string cut;
    std::string chains;
    std::string adjusted;
    for (std::size_t i = 0; i < pieces.size(); ++i) {
        if (i > 0) {
            points.append(i > 1 ? "|" : "").append(to_string(pieces[i].start - pieces.front().start));
        }
        const std::string in = "[a" + to_string(i) + "]";
        const std::string out = "[b" + to_string(i) + "]";
        cut += in;
        chains.append(in).append(adjust(pieces[i])).append(out).append(";");
        adjusted += out;
    }
    return "asegment=samples=" + points + cut + ";" + chains + adjusted + "concat=" + to_string(pieces.size()) +
           ":0:1,";
}

const char* sound_codec(const ExportProfile& profile, const SoundTrack& track) {
    if (profile.is_for_playback || profile.muxer == "mp4") {
        return "aac";
    }
    if (profile.muxer == "matroska") {
        return "flac";
    }
    return track.pcm && track.pcm->bits <= 16 ? "pcm_s16le" : "pcm_s24le";
}

} // namespace

FfmpegCommand::FfmpegCommand(const std::string& program, const ExportProfile& profile, const Video& video,
                             const ExportTracks& tracks, Arguments extra)
    : arguments_{program, "-nostdin", "-v", "error", "-y"} {
    add_inputs(tracks, video.presentation());
    add(take_inputs(extra));
    add_video(profile, video, take_filters(extra, {"-vf", "-filter:v"}));
    add_sound(profile, video, tracks, take_filters(extra, {"-af", "-filter:a"}));
    add({"-map_chapters", tracks.chapters.empty() ? "-1" : std::to_string(1 + tracks.sounds.size())});
    if (tracks.disc_time) {
        const int fields = profile.is_for_playback || video.presentation().progressive ? 1 : 2;
        add({"-timecode", timecode_text(*tracks.disc_time / fields, tracks.fields_a_second / fields)});
    }
    if (profile.muxer == "mp4") {
        add({"-movflags", "+faststart"});
    }
    add({"-f", profile.muxer});
    add(extra);
}

Arguments FfmpegCommand::writing(const std::string& path) const {
    Arguments whole = arguments_;
    whole.push_back(path == "-" ? "pipe:1" : as_file(path));
    return whole;
}

void FfmpegCommand::add(const Arguments& more) { arguments_.insert(arguments_.end(), more.begin(), more.end()); }

void FfmpegCommand::add_inputs(const ExportTracks& tracks, const Presentation& presentation) {
    add({"-f", "yuv4mpegpipe", "-i", "pipe:0"});
    for (const SoundTrack& track : tracks.sounds) {
        if (track.pcm) {
            add({"-f", demuxer_for(*track.pcm), "-ar", std::to_string(track.pcm->rate), "-ac", "2"});
        }
        if (track.start > 0) {
            add({"-ss", std::to_string(track.start)});
        }
        add({"-i", as_file(track.path)});
    }
    if (!tracks.chapters.empty()) {
        add({"-f", "ffmetadata", "-i", chapters_url(tracks.chapters, presentation.frame_rate)});
    }
}

void FfmpegCommand::add_video(const ExportProfile& profile, const Video& video, const std::string& user_filters) {
    const FieldOrder order = video.presentation().field_order(video.frame_format().top_field_first);
    const bool is_interlaced = order != FieldOrder::progressive;
    const std::string colours = video.format().spec().lines_per_frame == 625 ? "bt470bg" : "smpte170m";

    // Some versions of ffmpeg take these tags from the frames, and some from the options below.
    std::string filters =
        "setparams=range=tv:colorspace=" + colours + ":color_primaries=" + colours + ":color_trc=bt709";
    if (profile.is_for_playback) {
        filters += is_interlaced ? ",bwdif=send_field" : "";
        // 4:2:0 needs an even width and height.
        filters += ",scale=2*round(iw*sar/2):ih:flags=lanczos,setsar=1,pad=iw:2*ceil(ih/2)";
    }
    add({"-map", "0:v", "-vf", filters + user_filters});
    add(profile.video);
    if (profile.is_for_playback) {
        add({"-pix_fmt", "yuv420p"});
    } else if (is_interlaced) {
        add(profile.interlaced_video);
        add({"-field_order", order == FieldOrder::top_first ? "tt" : "bb"});
    } else {
        add({"-field_order", "progressive"});
    }
    add({"-color_range", "tv", "-colorspace", colours, "-color_primaries", colours, "-color_trc", "bt709"});
}

void FfmpegCommand::add_sound(const ExportProfile& profile, const Video& video, const ExportTracks& tracks,
                              const std::string& user_filters) {
    // Sound is padded with silence, and then cut where the picture ends.
    std::string fit = "apad";
    if (const std::optional<std::int64_t> frames = frames_to_write(video)) {
        fit += ",atrim=end=" + std::to_string(static_cast<double>(*frames) / video.presentation().frame_rate.value());
    }
    for (std::size_t i = 0; i < tracks.sounds.size(); ++i) {
        const SoundTrack& track = tracks.sounds[i];
        const std::string stream = ":a:" + std::to_string(i);
        add({"-map", std::to_string(i + 1) + ":a:0", "-filter" + stream,
             splicing_filters(track).append(fit + user_filters)});
        add({"-c" + stream, sound_codec(profile, track)});
    }
    if (!tracks.sounds.empty() && profile.is_for_playback) {
        add({"-b:a", "256k"});
    }
    if (!tracks.sounds.empty() && profile.muxer == "mxf") {
        add({"-ar", "48000"});
    }
    const CaptureInfo& input = video.info();
    if (!tracks.sounds.empty() && (!input.frames || !input.fault.empty() || input.samples_path == "-")) {
        add({"-shortest"});
    }
}

std::string shell_text(const Arguments& command) {
    std::string text;
    for (const std::string& argument : command) {
        text += (text.empty() ? "" : " ") + platform::quoted(argument);
    }
    return text;
}

} // namespace cli
