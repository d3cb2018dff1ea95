#include "decoding.hpp"

#include "console.hpp"
#include "interruption.hpp"

#include <chromacomb/presets/dispatched.hpp>

namespace cli {
namespace {

std::string describe_decoders() {
    std::string text = "Decoders:";
    for (const PresetInfo& preset : dispatched::list_presets()) {
        const bool pal = preset.suits(Pal::spec);
        const bool ntsc = preset.suits(Ntsc::spec);
        std::string line = "\n  " + std::string(preset.name);
        line.resize(std::max<std::size_t>(line.size() + 1, 18), ' ');
        text.append(line).append(pal == ntsc ? "" : pal ? "PAL: " : "NTSC: ").append(preset.summary);
    }
    return text;
}

void refuse_start_past_end(const Video& video) {
    if (video.frame_count() == 0) {
        require(video.info().fault.empty(), video.info().fault.c_str());
        throw Error("there is no frame " + std::to_string(video.options().start + 1) + ": the input has " +
                    counted(video.frames_in_input().value_or(0), "whole frame"));
    }
}

void report_mends(const Video& video) {
    std::string mends;
    for (const auto& [stage, fields] : video.mends()) {
        mends += (mends.empty() ? "" : ", ") + stage + " in " +
                 (mends.empty() ? counted(fields, "field") : std::to_string(fields));
    }
    if (!mends.empty()) {
        console.note("mended " + mends + "; --skip leaves a stage out");
    }
}

void trace_choices(const Video& video) {
    using std::to_string;
    const CaptureInfo& input = video.info();
    const VideoFormat& format = video.format();
    console.trace("input: " + input.kind + ", " + std::string(format.spec().name) + ", metadata " +
                  in_quotes(input.metadata_path) + ", chroma " + in_quotes(input.chroma_path));
    console.trace("picture: samples " + to_string(format.active.begin) + " to " + to_string(format.active.end) +
                  ", rows " + to_string(format.active_rows.begin) + " to " + to_string(format.active_rows.end) +
                  ", black " + to_string(format.levels.black) + ", white " + to_string(format.levels.white));
    console.trace("decoder: " + video.plan().decoder() + " on " + std::string(name_of(widest_isa())) +
                  ", to frames of " + to_string(video.width()) + " x " + to_string(video.height()));
}

/// Whether the samples come from a pipe or a device, and so cannot be had again.
bool is_live(const Video& video) {
    const std::string& path = video.info().samples_path;
    return path == "-" ? !InputFile(path).size() : !is_plain_file(path);
}

std::string wrote(std::int64_t frames, const std::string& path) {
    return "; wrote " + counted(frames, "frame") + (path.empty() ? "" : " to " + in_quotes(path));
}

/// Why a run ended early.
struct Stop {
    std::string cause;
    bool is_end_of_input = false; ///< Nothing more could have been written.
};

std::optional<Stop> write_frames(Video& video, FrameWriter& writer, CaptionFile& captions, Progress& progress) {
    // An interruption ends a pipe, and the frames that are on their way are still written.
    const bool drains = is_live(video);
    bool is_writing = false;
    try {
        video.decode([&](const VideoFrame& frame) {
            is_writing = true;
            interruption.defer();
            require(drains || !interruption.is_heard(), "interrupted");
            frame.write_to(writer);
            captions.add(progress.count());
            is_writing = false;
            progress.advance();
        });
    } catch (const Error& error) {
        if (progress.count() == 0) {
            throw;
        }
        if (is_writing || !interruption.is_heard()) {
            return Stop{error.what(), !is_writing};
        }
        return Stop{"interrupted", drains};
    }
    const bool is_cut_short = drains && interruption.is_heard() && progress.count() != frames_to_write(video);
    return is_cut_short ? std::optional(Stop{"interrupted", true}) : std::nullopt;
}

/// Keeps the frames so far as a part, and words that for the end of an error.
std::string keep_part(const DecodingOptions& flags, const Video& video, FrameWriter& writer, std::int64_t written,
                      const std::function<std::int64_t()>& frames_kept) {
    const std::string path = writer.keep_part();
    const std::int64_t frames = frames_kept ? frames_kept() : written;
    if (path.empty()) {
        return {};
    }
    if (frames == 0) {
        return "; " + in_quotes(path) + " is kept, but it has no index, and plays only once that is rebuilt";
    }
    return wrote(frames, path) +
           (is_live(video) ? "" : "; -s " + std::to_string(flags.start + frames) + " goes on from there");
}

} // namespace

void DecodingOptions::declare(Options& options) {
    options.named(NamedOption::Group::general, video);
    options.value("-s,--start", "FRAME", start, "The first frame, from 1");
    options.value("-t,--threads", "N", threads, "How many threads (default: one for each core)");
    options.flag("-q,--quiet", console.quiet, "Print errors only");
    options.flag("-d,--debug", console.debug, "Print what was chosen for the input");
    InputOptions::declare(options);

    options.group("Picture");
    options.named(NamedOption::Group::picture, video);
    options.value("--ffll,--first_active_field_line", "LINE", unused_field_line,
                  "No effect on the frames, as in ld-chroma-decoder");
    options.value("--lfll,--last_active_field_line", "LINE", unused_field_line, "Likewise");

    options.group("For some decoders");
    options.named(NamedOption::Group::some_decoders, video);
    options.flag("--ntsc-phase-comp", unused_phase_compensation, "NTSC: follow the burst's phase (always done)");
    options.footer = describe_decoders();
}

Video open_for_output(const DecodingOptions& flags, const OutputOptions& output) {
    require(flags.start >= 1, "--start counts frames from 1");
    require(flags.threads.value_or(1) >= 1, "--threads must be 1 or more");
    require(!output.is_one_picture() || flags.video.length.value_or(1) <= 1,
            "a PNG file holds one frame; for more, give a name such as frame-%05d.png");

    VideoOptions options = flags.for_opening();
    options.start = flags.start - 1;
    options.threads = flags.threads.value_or(0);
    options.pixels = output.pixels();
    options.saved_settings_if_any = console.imitates_ld_tools;
    // tbc-video-export can name no decoder for SECAM.
    options.secam_if_needed = console.imitates_ld_tools;
    if (output.is_one_picture() && !options.length) {
        options.length = 1;
    }
    Video video = open_video(flags.path, std::move(options));
    refuse_start_past_end(video);
    trace_choices(video);
    return video;
}

std::optional<std::int64_t> frames_to_write(const Video& video) {
    return video.frame_count() ? video.frame_count() : video.options().length;
}

void write_video(const DecodingOptions& flags, Video& video, FrameWriter& writer, CaptionFile& captions,
                 const std::function<std::int64_t()>& frames_kept) {
    const std::int64_t first = video.options().start + 1;
    Progress progress(frames_to_write(video), first);
    std::optional<Stop> stop = write_frames(video, writer, captions, progress);
    if (progress.count() == 0) {
        throw Error("there is no frame " + std::to_string(first) + ": the input ends before it");
    }
    try {
        if (!stop) {
            writer.commit();
        } else if (stop->is_end_of_input) {
            stop->cause += wrote(progress.count(), writer.salvage());
        }
    } catch (const Error& error) {
        stop = Stop{error.what()};
    }
    if (stop) {
        progress.erase();
        if (!stop->is_end_of_input) {
            stop->cause += keep_part(flags, video, writer, progress.count(), frames_kept);
        } else if (interruption.is_heard()) {
            report_findings(video.source());
        }
        try {
            captions.finish(false);
        } catch (const Error& error) {
            console.warn(error.what());
        }
        throw Error(stop->cause);
    }
    progress.finish();
    captions.finish(true);
    report_findings(video.source());
    report_mends(video);
}

} // namespace cli
