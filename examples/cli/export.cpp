#include "console.hpp"
#include "ffmpeg_command.hpp"
#include "ffmpeg_writer.hpp"

namespace cli {

class Export final : public Command {
public:
    Export() : Command("export", "Decode a capture to a finished video with sound, through ffmpeg") {}

    void declare(Options& options) override {
        input_.declare(options);
        options.group("Input");
        options.flag("--no-dropouts", keep_dropouts_, "Leave the dropouts, which are otherwise concealed");
        sounds_.declare(options);

        options.group("Output");
        options.value("output", "FILE", path_, "x.mkv, x.mov or x.mp4").required = true;
        options.value("arguments", "ARGUMENT", extra_, "After --, more arguments for ffmpeg");
        options.value("--profile", "NAME", profile_, "One of the profiles below (default: by the output's name)");
        frames_.declare_conversions(options, input_.video);
        options.flag("--film", is_film_, "Remove 3:2 pull-down, for 23.976 progressive frames a second");
        captions_.declare(options);
        options.flag("--no-captions", no_captions_, "Do not write captions, which otherwise go to x.scc beside x.mkv");
        options.value("--ffmpeg", "PROGRAM", program_, "The ffmpeg to run (default: the one on the path)");
        options.flag("--print-command,--dry-run", only_print_, "Print the ffmpeg command, and do not run it");
        options.footer = describe_profiles() + "\n\n" + options.footer;
    }

    void run() override {
        console.reports_interruption = true;
        if (!extra_.empty() && !extra_.front().starts_with('-')) {
            throw Error(in_quotes(extra_.front()) + " is one name too many: export takes an input and an output");
        }
        require(!keep_dropouts_ || !input_.video.dropouts, "--dropouts cannot go with --no-dropouts");
        require(!no_captions_ || !captions_.is_named(), "--captions cannot go with --no-captions");
        require(!is_film_ || !input_.video.progressive, "--film cannot go with --progressive");
        sounds_.check();
        ExportProfile profile = choose_profile(profile_, path_);
        profile.is_film = is_film_;
        input_.video.dropouts_if_any = !keep_dropouts_;
        frames_.format = "y4m";
        frames_.yuv422p10 = true;
        input_.video.field_listener = sounds_.paths.empty() ? nullptr : raw_times_.listener();
        captions_.listen(input_.video, no_captions_ ? "" : captions_beside_output());
        Video video = open_for_output(input_, frames_);
        // ffmpeg's FFV1 loses data in slices of one row.
        require(video.height() >= 8, "export needs frames of 8 rows or more");
        require(!is_film_ || video.format().spec().lines_per_frame == 525,
                "--film removes 3:2 pull-down, which only 525-line video has");
        guard(video.paths());

        ExportTracks tracks = find_tracks(video, sounds_, program_);
        if (only_print_) {
            print_command(profile, video, tracks);
        } else {
            write(profile, video, tracks);
        }
    }

private:
    void print_command(const ExportProfile& profile, const Video& video, const ExportTracks& tracks) const {
        const FfmpegCommand command(program_, profile, video, tracks, FfmpegCommand::Sound::from_files, extra_);
        if (std::any_of(tracks.sounds.begin(), tracks.sounds.end(), std::mem_fn(&SoundTrack::follows_capture))) {
            console.warn("only export itself resamples the sound: in this command it runs evenly from the first frame");
        }
        std::puts(shell_text(command.writing(path_)).c_str());
    }

    void write(const ExportProfile& profile, Video& video, ExportTracks& tracks) {
        refuse_terminal(path_);
        SoundFeeds feeds(program_, tracks, raw_times_);
        // A pipe's rate is known only now.
        for (std::size_t i = 0; const SoundShape& shape : feeds.shapes()) {
            tracks.sounds[i++].facts.rate = shape.rate;
        }
        const FfmpegCommand command(program_, profile, video, tracks, FfmpegCommand::Sound::piped, extra_);
        std::vector<std::string> others = sounds_.paths;
        others.push_back(path_);
        captions_.open(video, others);
        OutputFile output(path_);
        const Arguments arguments = command.writing(output.draft().empty() ? path_ : output.draft());
        console.trace(shell_text(arguments));
        FfmpegWriter writer(arguments, video.presentation(), feeds, output, profile.needs_index());
        write_video(input_, video, writer, captions_, [&] { return writer.frames_kept(); });
        feeds.report();
    }

    /// Empty for a pipe or a device.
    [[nodiscard]] std::string captions_beside_output() const {
        if (path_ == "-" || path_.starts_with("/dev/") || (path_exists(path_) && !is_plain_file(path_))) {
            return {};
        }
        return path_text(native_path(path_).replace_extension(".scc"));
    }

    void guard(std::vector<std::string> inputs) const {
        inputs.insert(inputs.end(), sounds_.paths.begin(), sounds_.paths.end());
        refuse_to_overwrite(path_, inputs);
        // ffmpeg takes any stray word for one more output.
        for (std::size_t i = 1; i < extra_.size(); ++i) {
            if (extra_[i - 1] != "-i" && extra_[i - 1] != "-attach") {
                refuse_to_overwrite(extra_[i], inputs);
            }
        }
    }

    DecodingOptions input_;
    bool keep_dropouts_ = false;
    SoundOptions sounds_;
    FieldLog<double> raw_times_;
    CaptionFile captions_;
    bool no_captions_ = false;
    bool is_film_ = false;
    std::string path_;
    Arguments extra_;
    std::string profile_;
    OutputOptions frames_;
    std::string program_ = "ffmpeg";
    bool only_print_ = false;
};

template <>
std::unique_ptr<Command> make_command<Export>() {
    return std::make_unique<Export>();
}

} // namespace cli
