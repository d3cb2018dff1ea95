#include "console.hpp"
#include "frame_output.hpp"
#include "open_pictures.hpp"

#include <chromacomb/encode/encoder.hpp>
#include <chromacomb/io/tbc_writer.hpp>

namespace cli {

class Encode final : public Command {
public:
    Encode() : Command("encode", "Encode a test pattern, a PNG picture or a y4m clip as a TBC file") {}

    void declare(Options& options) override {
        options.value("input", "SOURCE", input_, "PNG, y4m, - for standard input, or one of " + list_patterns())
            .required = true;
        options.value("output", "FILE", output_, "The TBC file, or - for standard output").required = true;
        options
            .value("--system", "NAME", system_,
                   "pal, ntsc, ntsc-j, pal-m, pal-n, pal-60, ntsc-4.43 or secam (default: by a clip's rate, or pal)")
            .explains_itself = true;
        options.value("-l,--length", "FRAMES", length_, "How many frames (default: all of a clip, or 4)");
        options.flag("--widescreen", widescreen_, "Mark the picture as 16:9");
        options.flag("--separate-chroma", settings_.separate_chroma, "Write a pair, x.tbc and x_chroma.tbc");
        options.flag("-b,--blackandwhite", black_and_white_, "Leave out the chroma and the burst");
        options.value("--sampling-phase", "DEGREES", settings_.sampling_phase,
                      "Turn the carrier against the samples (default 0)");
        options.value("--output-metadata", "FILE", metadata_,
                      "Where the metadata goes; JSON if it ends in .json (default: x.tbc.db and x.tbc.json)");
        options.flag("-q,--quiet", console.quiet, "Print errors only");
    }

    void run() override {
        require(length_.value_or(1) >= 1, "--length must be 1 or more");
        if (2 * std::int64_t{length_.value_or(0)} > limits::fields) {
            throw Error("--length: it has more than the limit of " + counted(limits::fields, "field"));
        }
        refuse_terminal(output_);
        Pictures pictures = open_pictures(input_, system_);
        pictures.format.widescreen = widescreen_;
        if (pictures.is_endless && !length_) {
            length_ = whole_colour_sequence;
        }
        settings_.colour = !black_and_white_;
        Encoder encoder(pictures.format, settings_);
        TbcWriter writer(output_, pictures.format, {settings_.separate_chroma, metadata_, {pictures.path}});

        Progress progress(length_);
        Field field;
        while (const Frame* frame = next_frame(pictures, progress.count(), writer)) {
            for (const int parity : {0, 1}) {
                encoder.encode(*frame, 2 * progress.count() + parity, field);
                writer.write(field);
            }
            progress.advance();
        }
        require(progress.count() > 0, "the clip has no frames");
        writer.commit();
        progress.finish();
    }

private:
    static constexpr int whole_colour_sequence = 4;

    /// If a clip fails, its whole frames are kept, unless they would replace older files.
    const Frame* next_frame(const Pictures& pictures, std::int64_t done, TbcWriter& writer) const {
        try {
            return length_ && done == *length_ ? nullptr : pictures.next();
        } catch (const Error& error) {
            if (done == 0 || writer.would_replace()) {
                throw;
            }
            writer.commit();
            throw Error(std::string(error.what()) + "; wrote " + counted(done, "frame"));
        }
    }

    std::string input_;
    std::string output_;
    std::optional<System> system_;
    std::string metadata_;
    std::optional<int> length_;
    bool widescreen_ = false;
    bool black_and_white_ = false;
    EncoderSettings settings_;
};

template <>
std::unique_ptr<Command> make_command<Encode>() {
    return std::make_unique<Encode>();
}

} // namespace cli
