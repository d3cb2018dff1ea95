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
        options.value("--audio", "FILE", sounds_, "Add a sound track that starts with the capture; may be repeated");
        options.flag("--no-audio", no_own_sound_, "Leave out the sound that lies beside the capture");

        options.group("Output");
        options.value("output", "FILE", path_, "x.mkv, x.mov or x.mp4").required = true;
        options.value("arguments", "ARGUMENT", extra_, "After --, more arguments for ffmpeg");
        options.value("--profile", "NAME", profile_, "One of the profiles below (default: by the output's name)");
        frames_.declare_conversions(options, input_.video);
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
        const ExportProfile profile = choose_profile(profile_, path_);
        input_.video.dropouts_if_any = !keep_dropouts_;
        frames_.format = "y4m";
        frames_.yuv422p10 = true;
        Video video = open_for_output(input_, frames_);
        // ffmpeg's FFV1 loses data in slices of one row.
        require(video.height() >= 8, "export needs frames of 8 rows or more");
        guard(video.paths());

        const FfmpegCommand command(program_, profile, video, find_tracks(video, !no_own_sound_, sounds_), extra_);
        if (only_print_) {
            std::puts(shell_text(command.writing(path_)).c_str());
            return;
        }
        refuse_terminal(path_);
        OutputFile output(path_);
        const Arguments arguments = command.writing(output.draft().empty() ? path_ : output.draft());
        console.trace(shell_text(arguments));
        FfmpegWriter writer(arguments, video.presentation(), output);
        write_video(video, writer);
    }

private:
    void guard(std::vector<std::string> inputs) const {
        inputs.insert(inputs.end(), sounds_.begin(), sounds_.end());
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
    std::vector<std::string> sounds_;
    bool no_own_sound_ = false;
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
