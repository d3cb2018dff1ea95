#include "console.hpp"
#include "frame_output.hpp"
#include "open_source.hpp"
#include "picture_options.hpp"

#include <chromacomb/decode/decode_stream.hpp>
#include <chromacomb/presets/dispatched.hpp>

namespace cli {

class Decode final : public Command {
public:
    Decode() : Command("decode", "Decode a capture to frames, with the arguments of ld-chroma-decoder") {}

    void declare(Options& options) override {
        options.value("-f,--decoder", "NAME", decoder_, "One of the decoders below (default best)");
        options.value("-s,--start", "FRAME", start_, "The first frame, from 1");
        options.value("-l,--length", "FRAMES", length_, "How many frames (default: all)");
        options.value("-t,--threads", "N", threads_, "How many threads (default: one for each core)");
        options.flag("-q,--quiet", console.quiet, "Print errors only");
        options.flag("-d,--debug", console.debug, "Print what was chosen for the input");
        source_.declare(options);
        output_.declare(options);
        picture_.declare(options);
        options.footer = describe_decoders();
    }

    void run() override {
        DecoderSettings settings = picture_.settings();
        settings.pixels = output_.pixels(decoder_ == "mono" || picture_.is_black_and_white());
        check_flags(settings);
        source_.ignore_chroma = source_.ignore_chroma || decoder_ == "mono";
        const Source source = open_source(source_);
        const VideoFormat format = picture_.crop(source.fields->format());
        const StreamOptions range = choose_range(source.info);

        // The first decoder is made now, so that a wrong name or setting touches no output.
        std::unique_ptr<BandDecoder> first = dispatched::make_preset(decoder_, format, settings);
        const FrameFormat frame = first->frame_format();
        const auto make_decoder = [&] {
            return first ? std::move(first) : dispatched::make_preset(decoder_, format, settings);
        };
        trace(source.info, format, frame);

        std::vector<std::string> inputs = source.info.paths();
        for (const std::string& path : picture_.paths()) {
            inputs.push_back(path);
        }
        const std::unique_ptr<FrameWriter> writer = output_.open(format, start_, inputs);
        const FrameSink write =
            dispatch([&]<Isa Variant>() { return make_converter<Variant>(output_, format, frame, *writer); });
        stream(source, make_decoder, range, write, *writer);
    }

private:
    static std::string describe_decoders() {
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

    void check_flags(const DecoderSettings& settings) const {
        detail::require(start_ >= 1, "--start counts frames from 1");
        detail::require(length_.value_or(1) >= 1, "--length must be 1 or more");
        detail::require(threads_.value_or(1) >= 1, "--threads must be 1 or more");
        detail::require(!settings.separator.show_map || decoder_ == "ntsc3d", "--oftest needs the decoder ntsc3d");
        detail::require(!output_.is_one_picture() || length_.value_or(1) == 1,
                        "a PNG file holds one frame; for more, give a name such as frame-%05d.png");
    }

    [[nodiscard]] StreamOptions choose_range(const CaptureInfo& input) const {
        StreamOptions range{start_ - 1, length_.value_or(StreamOptions::all_frames), threads_.value_or(0)};
        if (input.frames && start_ > *input.frames) {
            detail::require(input.fault.empty(), input.fault.c_str());
            throw Error("there is no frame " + std::to_string(start_) + ": the input has " +
                        detail::counted(*input.frames, "whole frame"));
        }
        if (output_.is_one_picture()) {
            range.frame_count = 1;
        }
        return range;
    }

    void trace(const CaptureInfo& input, const VideoFormat& format, const FrameFormat& frame) const {
        using std::to_string;
        console.trace("input: " + input.kind + ", " + std::string(format.spec().name) + ", metadata " +
                      detail::in_quotes(input.metadata_path) + ", chroma " + detail::in_quotes(input.chroma_path));
        console.trace("picture: samples " + to_string(format.active.begin) + " to " + to_string(format.active.end) +
                      ", rows " + to_string(format.active_rows.begin) + " to " + to_string(format.active_rows.end) +
                      ", black " + to_string(format.levels.black) + ", white " + to_string(format.levels.white));
        console.trace("decoder: " + decoder_ + " on " + std::string(name_of(widest_isa())) + ", to frames of " +
                      to_string(frame.width) + " x " + to_string(frame.height));
    }

    void stream(const Source& source, const BandDecoderFactory& make_decoder, const StreamOptions& range,
                const FrameSink& write, FrameWriter& writer) const {
        const std::optional<std::int64_t> frames = source.info.frames;
        Progress progress(frames ? std::optional(std::min(range.frame_count, *frames - range.first_frame)) : length_,
                          start_);
        bool is_writing = false;
        const FrameSink sink = [&](const Frame& frame) {
            is_writing = true;
            write(frame);
            is_writing = false;
            progress.advance();
        };
        try {
            decode_stream(*source.fields, make_decoder, sink, range);
        } catch (const Error& error) {
            if (is_writing || progress.count() == 0) {
                throw;
            }
            // The input failed, and the frames before the fault are good.
            const std::string kept = writer.salvage();
            throw Error(std::string(error.what()) + "; wrote " + detail::counted(progress.count(), "frame") +
                        (kept.empty() ? "" : " to " + detail::in_quotes(kept)));
        }
        if (progress.count() == 0) {
            throw Error("there is no frame " + std::to_string(start_) + ": the input ends before it");
        }
        writer.commit();
        progress.finish();
        if (output_.is_one_picture() && !length_ && frames.value_or(start_) > start_) {
            console.note("wrote frame " + std::to_string(start_) + " of " + std::to_string(*frames) +
                         "; for them all, give a name such as frame-%05d.png");
        }
    }

    std::string decoder_ = "best";
    std::int64_t start_ = 1;
    std::optional<std::int64_t> length_;
    std::optional<int> threads_;
    SourceOptions source_;
    OutputOptions output_;
    PictureOptions picture_;
};

template <>
std::unique_ptr<Command> make_command<Decode>() {
    return std::make_unique<Decode>();
}

} // namespace cli
