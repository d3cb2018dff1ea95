#include "ffmpeg_command.hpp"

#include "platform.hpp"

#include <algorithm>

namespace cli {
namespace {

/// Each of these is spelt out within one argument, whose length the system limits.
constexpr std::size_t most_sound_pieces = 1500;
constexpr std::size_t most_chapters = 1000;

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

/// The filters that splice a track's pieces, ending in a comma. They move its times, and ffmpeg then fills the holes
/// with silence and drops what overlaps.
std::string splicing_filters(const SoundTrack& track) {
    using std::to_string;
    const std::vector<SoundPiece>& pieces = track.pieces;
    if (pieces.size() > most_sound_pieces) {
        throw Error("the sound in " + in_quotes(track.path) + " leaves the picture " + to_string(pieces.size() - 1) +
                    " times, past a printed command's limit of " + to_string(most_sound_pieces - 1) +
                    "; print it in parts, or give --no-audio");
    }
    // ffmpeg limits the depth of an expression, so the terms are summed in groups.
    constexpr std::size_t terms_in_group = 40;
    std::string shifts;
    for (std::size_t terms = 0; const SoundPiece& piece : pieces) {
        if (const std::int64_t shift = piece.silence - piece.skipped; shift != 0) {
            const double time = static_cast<double>(piece.start - pieces.front().start) / track.facts.rate;
            shifts.append(++terms % terms_in_group == 0 ? ")+(0" : "").append(shift > 0 ? "+" : "");
            shifts.append(to_string(shift)).append("*gte(T,").append(with_decimals(time, 2)).append(")");
        }
    }
    return shifts.empty() ? ""
                          : "asetnsamples=128:0,asetpts='(N+(0" + shifts +
                                "))/SR/TB',aresample=async=1:min_hard_comp=0.001:first_pts=0,";
}

/// A FLAC block's header gives a rate above 65,535 Hz in tens, and ffmpeg 5 refuses any other.
bool suits_flac(int rate) {
    constexpr int highest_in_units = 65'535;
    return rate <= highest_in_units || (rate % 10 == 0 && rate / 10 <= highest_in_units);
}

std::string sound_codec(const ExportProfile& profile, const SoundTrack& track) {
    if (profile.muxer == "mp4" || (profile.is_for_playback && profile.muxer != "mxf")) {
        return "aac";
    }
    if (profile.muxer == "matroska" && suits_flac(track.facts.rate)) {
        return "flac";
    }
    const bool keeps_depth = track.pcm || profile.muxer == "matroska";
    return keeps_depth && track.facts.fits_16_bits ? "pcm_s16le" : "pcm_s24le";
}

/// The options with which `lut` or `lut2` applies `expression` to all three planes.
std::string on_each_plane(const std::string& expression) {
    return "=c0='" + expression + "':c1='" + expression + "':c2='" + expression + "'";
}

/// Pairs the fields of each film frame, deinterlaces any that are left combed, and drops one frame in five.
std::string film_filters(FieldOrder order, bool keeps_10_bits) {
    const std::string first = order == FieldOrder::top_first ? "tff" : "bff";
    std::string matching = "format=yuv422p,fieldmatch=order=" + first + ":combmatch=full";
    if (keeps_10_bits) {
        // `fieldmatch` takes 8 bits, and its `ppsrc` for more crashes ffmpeg 5.1 and 7.1. So the two low bits go
        // through it beside the picture, where they are too faint to sway it.
        matching =
            "split[a][b];[a]lut" + on_each_plane("bitand(val,1020)") + "[high];[b]lut" +
            on_each_plane("4*bitand(val,3)") + "[low];[high][low]hstack," + matching +
            ",format=yuv422p10le,split[c][d];[c]crop=iw/2:ih:0[left];[d]crop=iw/2:ih:iw/2[right];[left][right]lut2" +
            on_each_plane("x+y/4");
    }
    return "," + matching + ",bwdif=send_frame:" + first + ":interlaced,decimate,setfield=prog";
}

} // namespace

FfmpegCommand::FfmpegCommand(const std::string& program, const ExportProfile& profile, const Video& video,
                             const ExportTracks& tracks, Sound sound, Arguments extra)
    : is_sound_piped_(sound == Sound::piped && !tracks.sounds.empty()), arguments_{program, "-nostdin", "-v", "error",
                                                                                   "-y"} {
    add_inputs(tracks, video.presentation());
    add(take_inputs(extra));
    add_video(profile, video, take_filters(extra, {"-vf", "-filter:v"}));
    add_sound(profile, video, tracks, take_filters(extra, {"-af", "-filter:a"}));
    add({"-map_chapters", tracks.chapters.empty() ? "-1" : std::to_string(1 + tracks.sounds.size())});
    if (tracks.disc_time && profile.is_film) {
        constexpr int film_rate = 24;
        add({"-timecode", timecode_text(*tracks.disc_time * film_rate / tracks.fields_a_second, film_rate)});
    } else if (tracks.disc_time) {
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
    if (is_sound_piped_) {
        const Fraction rate = presentation.frame_rate;
        add({"-f", "nut", "-r", std::to_string(rate.numerator) + "/" + std::to_string(rate.denominator), "-i",
             "pipe:0"});
    } else {
        add({"-f", "yuv4mpegpipe", "-i", "pipe:0"});
    }
    for (const SoundTrack& track : tracks.sounds) {
        if (is_sound_piped_ && track.is_pipe) {
            // It cannot be opened twice, so an empty input keeps its number.
            add({"-f", "ffmetadata", "-i", chapters_url({}, presentation.frame_rate)});
        } else {
            add(track.as_input(track.start));
        }
    }
    if (!tracks.chapters.empty()) {
        add({"-f", "ffmetadata", "-i", chapters_url(tracks.chapters, presentation.frame_rate)});
    }
}

void FfmpegCommand::add_video(const ExportProfile& profile, const Video& video, const std::string& user_filters) {
    const FieldOrder order = video.presentation().field_order(video.frame_format().top_field_first);
    const bool is_interlaced = order != FieldOrder::progressive && !profile.is_film;
    const std::string colours = video.format().spec().lines_per_frame == 625 ? "bt470bg" : "smpte170m";

    // Some versions of ffmpeg take these tags from the frames, and some from the options below.
    std::string filters =
        "setparams=range=tv:colorspace=" + colours + ":color_primaries=" + colours + ":color_trc=bt709";
    if (is_sound_piped_) {
        // NUT does not carry it, as y4m does.
        filters += order == FieldOrder::progressive ? ":field_mode=prog"
                   : order == FieldOrder::top_first ? ":field_mode=tff"
                                                    : ":field_mode=bff";
    }
    filters += profile.is_film ? film_filters(order, !profile.is_for_playback) : "";
    if (profile.is_for_playback) {
        filters += is_interlaced ? ",bwdif=send_field" : "";
        // A single field has rows twice as tall. Narrowing it to square pixels would halve its detail.
        filters += order == FieldOrder::progressive ? ",scale=iw:2*ih:flags=neighbor" : "";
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
    if (!user_filters.empty()) {
        // For the sound of the user's own inputs. Each track's filters take the place of these.
        add({"-filter:a", user_filters.substr(1)});
    }
    const std::optional<std::int64_t> frames = frames_to_write(video);
    bool has_aac = false;
    for (std::size_t i = 0; i < tracks.sounds.size(); ++i) {
        const SoundTrack& track = tracks.sounds[i];
        const std::string stream = ":a:" + std::to_string(i);
        std::string filters;
        if (is_sound_piped_) {
            // NUT carries only a count of channels.
            filters = track.facts.layout.empty() ? "anull" : "channelmap=channel_layout=" + track.facts.layout;
        } else {
            // Silence with no end can fill ffmpeg's memory before the first frame comes, so only a known length has
            // any.
            const double seconds = static_cast<double>(frames.value_or(0)) / video.presentation().frame_rate.value();
            filters = splicing_filters(track) + (frames ? "apad,atrim=end=" + std::to_string(seconds) : "anull");
        }
        const std::string codec = sound_codec(profile, track);
        add({"-map", is_sound_piped_ ? "0" + stream : std::to_string(i + 1) + ":a:0", "-filter" + stream,
             filters.append(codec == "flac" && track.facts.fits_16_bits ? ",aformat=s16" : "") + user_filters,
             "-c" + stream, codec});
        has_aac = has_aac || codec == "aac";
    }
    if (has_aac && profile.is_for_playback) {
        add({"-b:a", "256k"});
    }
    if (!tracks.sounds.empty() && profile.muxer == "mxf") {
        add({"-ar", "48000"});
    }
    const CaptureInfo& input = video.info();
    const bool may_end_early = !input.frames || !input.fault.empty() || input.samples_path == "-";
    if (!tracks.sounds.empty() && !is_sound_piped_ && frames && may_end_early) {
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
