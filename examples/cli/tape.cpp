#include "tape.hpp"

#include "console.hpp"
#include "frame_output.hpp"
#include "input_options.hpp"

#include <chromacomb/encode/encoded_source.hpp>
#include <chromacomb/encode/patterns.hpp>
#include <chromacomb/io/input_file.hpp>
#include <chromacomb/io/tbc_writer.hpp>
#include <chromacomb/tape/plan.hpp>

#include <filesystem>

namespace cli {

class Tape final : public Command {
public:
    Tape() : Command("tape", "Record a capture's chroma as colour-under, add crosstalk, and play it back") {}

    void declare(Options& options) override {
        options.value("--embodiment", "N", settings_.embodiment, "Which of the five chains, 1 to 5 (default 1)");
        options.value("--crosstalk", "DB", settings_.crosstalk, "The level of the next track, such as -12");
        options.flag("--no-comb", no_comb_, "Play back without the crosstalk comb");
        options.flag("--no-acc", no_control_, "Leave the chroma's level as it is, whatever the burst's");
        options.flag("--integer", in_integers_, "Run the chain in 16-bit integers");
        options.flag("--swap-tracks", settings_.swaps_tracks, "Give first fields the rotation of second fields");
        options.value("--save", "FILE", saved_, "Also write the colour-under samples, as f32");
        options.value("--play", "FORMAT", played_format_,
                      "The input is colour-under samples: u8, s8, u16, s16 or f32, at --rate or the chain's own");
        options.value("--luma", "FILE", luma_, "With --play, the capture that gives the luma (default: grey)");
        options.value("-l,--length", "FRAMES", length_, "How many frames (default: all)");
        options.flag("-q,--quiet", console.quiet, "Print errors only");
        source_.declare(options);
        options.group("Output");
        options.value("output", "FILE", output_, "x.tbc, which gets x_chroma.tbc beside it").required = true;
    }

    void run() override {
        require(length_.value_or(1) >= 1, "--length must be 1 or more");
        settings_.comb = !no_comb_;
        settings_.control = !no_control_;
        const std::unique_ptr<VideoSource> capture =
            played_format_.empty() ? open_capture_to_record() : open_recording();
        const std::unique_ptr<FieldSource> grey = capture ? nullptr : grey_luma();
        FieldSource& source = capture ? *capture : *grey;
        const CaptureInfo info = capture ? capture->info() : CaptureInfo();
        const VideoFormat& format = source.format();
        std::vector<std::string> inputs = info.paths();
        inputs.push_back(source_.path);
        if (!saved_.empty()) {
            settings_.monitor = [this](std::span<const float> samples) { saved_file_->write(std::as_bytes(samples)); };
        }
        const std::unique_ptr<FieldSource> tape =
            dispatch([&]<Isa Variant>() { return make_tape<Variant>(source, recording_, settings_, in_integers_); });

        TbcWriter writer(output_, format, {true, "", inputs});
        open_saved_file(inputs);
        write_frames(*tape, writer, info.frames);
        if (saved_file_) {
            const double rate = embodiment(settings_.embodiment, format.spec()).sample_rate(format.spec());
            console.note("saved the colour-under samples as f32 at " + std::to_string(std::llround(rate)) + " Hz");
        }
        if (capture) {
            report_findings(*capture);
        }
    }

private:
    [[nodiscard]] std::unique_ptr<VideoSource> open_capture_to_record() const {
        require(luma_.empty(), "--luma needs --play");
        return source_.open();
    }

    /// Opens the colour-under samples, and returns the capture that gives the luma, if there is one.
    std::unique_ptr<VideoSource> open_recording() {
        require(!settings_.crosstalk && saved_.empty() && !source_.video.raw && !source_.video.flac,
                "--play cannot go with --crosstalk, --save or --raw");
        require(!luma_.empty() || source_.video.system, "--play needs --system or --luma");
        settings_.format = parse_raw_format(played_format_);
        settings_.sample_rate = source_.video.rate;
        recording_ = [file = std::make_shared<InputFile>(source_.path)](std::span<std::byte> bytes) {
            return file->read(bytes);
        };
        if (luma_.empty()) {
            return nullptr;
        }
        // The flags for raw samples describe the recording.
        InputOptions luma = source_;
        luma.path = luma_;
        luma.video.rate = luma.video.black = luma.video.white = std::nullopt;
        luma.video.levels = std::nullopt;
        luma.no_auto_colour = false;
        return luma.open();
    }

    [[nodiscard]] std::unique_ptr<FieldSource> grey_luma() const {
        const VideoFormat format = VideoFormat::of(source_.video.system.value_or(System::pal));
        const auto grey = [frame = paint_frame(format, [](int, int) { return Yuv{0.5}; })](std::int64_t) {
            return frame;
        };
        const EncoderSettings luma_only{.colour = false, .separate_chroma = true};
        return std::make_unique<EncodedSource>(format, std::numeric_limits<int>::max(), grey, luma_only);
    }

    void open_saved_file(const std::vector<std::string>& inputs) {
        if (saved_.empty()) {
            return;
        }
        for (const std::string& other : {output_, tbc_chroma_path(output_), output_ + ".db", output_ + ".json"}) {
            require(std::filesystem::weakly_canonical(std::filesystem::absolute(native_path(saved_))) !=
                        std::filesystem::weakly_canonical(std::filesystem::absolute(native_path(other))),
                    "--save needs a file that is not part of the output");
        }
        refuse_terminal(saved_);
        refuse_to_overwrite(saved_, inputs);
        saved_file_ = std::make_unique<OutputFile>(saved_);
    }

    /// If the input fails, its whole frames are kept, unless they would replace older files.
    void write_frames(FieldSource& tape, TbcWriter& writer, std::optional<std::int64_t> frames) {
        Progress progress(length_ ? length_ : frames);
        std::array<Field, 2> fields;
        const auto read_frame = [&] {
            try {
                return tape.read(fields[0]) && tape.read(fields[1]);
            } catch (const Error& error) {
                if (progress.count() == 0 || writer.would_replace()) {
                    throw;
                }
                writer.commit();
                throw Error(std::string(error.what()) + "; wrote " + counted(progress.count(), "frame"));
            }
        };
        while (progress.count() != length_ && read_frame()) {
            writer.write(fields[0]);
            writer.write(fields[1]);
            progress.advance();
        }
        require(progress.count() > 0, "the input ends before its first whole frame");
        if (saved_file_) {
            saved_file_->commit();
        }
        writer.commit();
        progress.finish();
    }

    InputOptions source_;
    TapeSettings settings_;
    std::string output_;
    std::string saved_;
    std::string played_format_;
    std::string luma_;
    std::optional<std::int64_t> length_;
    bool no_comb_ = false;
    bool no_control_ = false;
    bool in_integers_ = false;
    ByteReader recording_;
    std::unique_ptr<OutputFile> saved_file_;
};

template <>
std::unique_ptr<Command> make_command<Tape>() {
    return std::make_unique<Tape>();
}

} // namespace cli
