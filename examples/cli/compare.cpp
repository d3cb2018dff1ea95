#include "contact_sheet.hpp"
#include "frame_output.hpp"
#include "input_options.hpp"
#include "open_pictures.hpp"

#include <chromacomb/bench/quality.hpp>
#include <chromacomb/io/png.hpp>
#include <chromacomb/io/y4m_reader.hpp>
#include <chromacomb/presets/dispatched.hpp>

#include <cstdio>
#include <sstream>

namespace cli {
namespace {

std::vector<std::string> split_at_commas(const std::string& text) {
    std::vector<std::string> words;
    std::istringstream in(text);
    for (std::string word; std::getline(in, word, ',');) {
        words.push_back(word);
    }
    return words;
}

/// Whether the input is to be encoded here, so that its source is known.
bool is_picture(const std::string& name) {
    if (std::find(pattern_names.begin(), pattern_names.end(), name) != pattern_names.end()) {
        return true;
    }
    if (!is_plain_file(name)) {
        return name.ends_with(".png") || name.ends_with(".y4m");
    }
    InputFile file(name);
    return is_png(file) || is_y4m(file);
}

} // namespace

class Compare final : public Command {
public:
    Compare() : Command("compare", "Decode one frame with several decoders, side by side in a PNG picture") {}

    void declare(Options& options) override {
        options.value("-f,--decoders", "NAMES", decoders_, "Decoders, between commas (default: all for the system)");
        options.value("-s,--start", "FRAME", frame_, "The frame, from 1 (default: 5, or the last of a shorter input)");
        options.value("--crop", "X,Y,W,H", crop_, "Show only this part of the picture, in pixels");
        options.value("--zoom", "N", layout_.zoom, "Enlarge each pixel N times, from 1 to 16");
        options.value("--columns", "N", columns_, "Pictures in a row (default: up to 4, in even rows)");
        options.flag("--no-figures", no_figures_, "Label the pictures with their names alone");
        source_.declare(options);
        options.value("output", "FILE", output_, "The PNG file; with none, only the figures are printed");
        options.footer = "The input may also be a PNG picture, a y4m clip or one of " + list_patterns() +
                         ".\nIt is then encoded first, and each decoder is measured against it.";
    }

    void run() override {
        require(frame_.value_or(1) >= 1, "--start counts frames from 1");
        require(layout_.zoom >= 1 && layout_.zoom <= most_zoom, "--zoom must be from 1 to 16");
        require(columns_.value_or(1) >= 1, "--columns must be 1 or more");
        refuse_terminal(output_);
        const std::vector<Panel> panels = is_picture(source_.path) ? measure_pictures() : decode_capture();
        if (!output_.empty()) {
            const auto count = static_cast<int>(panels.size());
            const int rows = (count + usual_columns - 1) / usual_columns;
            layout_.columns = columns_.value_or((count + rows - 1) / rows);
            write_png(output_, draw_contact_sheet(panels, layout_).frame());
        }
    }

private:
    /// Frames to each side of the one shown, which is more than any decoder reads.
    static constexpr std::int64_t context = 4;
    /// Frames in PAL's, which NTSC's divides.
    static constexpr std::int64_t colour_sequence = 4;
    /// These keep the sheet to a size that can be viewed, and the run short.
    static constexpr int usual_columns = 4;
    static constexpr int most_zoom = 16;
    static constexpr std::size_t most_decoders = 64;
    static constexpr std::int64_t latest_frame_of_a_still = 1000;

    /// Decoding starts on a whole colour sequence, so the picture is that of a decode from the start.
    [[nodiscard]] std::int64_t first_frame() const {
        return std::max<std::int64_t>(wanted() - context, 0) / colour_sequence * colour_sequence;
    }
    [[nodiscard]] std::int64_t wanted() const { return frame_.value_or(context + 1) - 1; }
    [[nodiscard]] std::size_t most_frames() const { return wanted() + context + 1 - first_frame(); }

    /// Which of the `count` frames read is to be shown.
    [[nodiscard]] std::size_t shown_of(std::size_t count) const {
        const auto shown = static_cast<std::size_t>(wanted() - first_frame());
        if (count == 0 || (frame_ && shown >= count)) {
            throw Error("there is no frame " + std::to_string(frame_.value_or(1)) + ": the input ends before it");
        }
        return std::min(shown, count - 1);
    }

    /// Checks the flags that depend on the input, and returns the decoders' names.
    std::vector<std::string> prepare(const VideoFormat& format, const std::vector<std::string>& inputs) {
        refuse_to_overwrite(output_, inputs);
        layout_.crop = parse_crop(format.active.size(), format.active_rows.size());
        const std::vector<PresetInfo> presets = dispatched::list_presets();
        std::vector<std::string> names = split_at_commas(decoders_);
        for (const PresetInfo& preset : presets) {
            if (decoders_.empty() && preset.suits(format.spec())) {
                names.emplace_back(preset.name);
            }
        }
        require(names.size() <= most_decoders, "compare takes 64 decoders at most");
        for (const std::string& decoder : names) {
            require_preset(presets, decoder, format.spec());
        }
        return names;
    }

    [[nodiscard]] Rectangle parse_crop(int width, int height) const {
        if (crop_.empty()) {
            return {0, 0, width, height};
        }
        std::vector<int> n;
        for (const std::string& word : split_at_commas(crop_)) {
            n.push_back(parse_number<int>(word).value_or(-1));
        }
        if (n.size() != 4 || n[0] < 0 || n[1] < 0 || n[2] < 1 || n[3] < 1 || n[2] > width - n[0] ||
            n[3] > height - n[1]) {
            throw Error("--crop must be X,Y,WIDTH,HEIGHT within the picture of " + std::to_string(width) + " x " +
                        std::to_string(height));
        }
        return {n[0], n[1], n[2], n[3]};
    }

    static std::unique_ptr<BandDecoder> make_decoder(const std::string& decoder, const VideoFormat& format) {
        DecoderSettings settings;
        settings.padding = 1;
        return dispatched::make_preset(decoder, format, settings);
    }

    std::vector<Panel> decode_capture() {
        const std::unique_ptr<VideoSource> source = source_.open();
        require(!output_.empty(), "a capture has no source to measure against, so name a PNG file to write");
        const VideoFormat& format = source->format();
        const std::vector<std::string> names = prepare(format, source->info().paths());
        source->skip_frames(first_frame());
        std::vector<Field> fields;
        for (Field field; fields.size() < 2 * most_frames() && source->read(field);) {
            fields.push_back(field);
        }
        const std::size_t shown = shown_of(fields.size() / 2);
        std::vector<Panel> panels;
        panels.reserve(names.size());
        for (const std::string& decoder : names) {
            panels.push_back({bench::decode_frame(make_decoder(decoder, format), fields, shown), {decoder}});
        }
        report_findings(*source);
        return panels;
    }

    std::vector<Panel> measure_pictures() {
        const Pictures pictures = open_pictures(source_.path, source_.video.system);
        const std::vector<std::string> names = prepare(pictures.format, {pictures.path});
        require(!pictures.is_endless || wanted() < latest_frame_of_a_still,
                "--start must be 1000 or less for a pattern or still");
        std::vector<Frame> frames;
        const Frame* frame = nullptr;
        for (std::int64_t n = 0; frames.size() < most_frames() && (frame = pictures.next()) != nullptr; ++n) {
            if (n >= first_frame()) {
                frames.push_back(*frame);
            }
        }
        const bench::QualityMeter meter(pictures.format, frames, shown_of(frames.size()));

        std::FILE* table = output_ == "-" ? stderr : stdout;
        std::fprintf(table, "%-14s %10s %12s %13s %16s\n", "dB", "luma PSNR", "chroma PSNR", "cross-colour",
                     "cross-luminance");
        std::vector<Panel> panels{{meter.source(), {"source"}}};
        for (const std::string& decoder : names) {
            bench::Quality quality = meter.measure([&] { return make_decoder(decoder, pictures.format); });
            std::fprintf(table, "%-14s %10.1f %12.1f %13.1f %16.1f\n", decoder.c_str(), quality.psnr.luma,
                         quality.psnr.chroma, quality.cross_colour, quality.cross_luminance);
            std::vector caption{decoder,
                                "PSNR  Y " + fixed(quality.psnr.luma, 1) + "  C " + fixed(quality.psnr.chroma, 1),
                                "cross-colour " + fixed(quality.cross_colour, 1) + " dB",
                                "cross-luma " + fixed(quality.cross_luminance, 1) + " dB"};
            caption.resize(no_figures_ ? 1 : caption.size());
            panels.push_back({std::move(quality.picture), std::move(caption)});
        }
        return panels;
    }

    InputOptions source_;
    std::string output_;
    std::string decoders_;
    std::string crop_;
    std::optional<int> frame_;
    std::optional<int> columns_;
    bool no_figures_ = false;
    SheetLayout layout_;
};

template <>
std::unique_ptr<Command> make_command<Compare>() {
    return std::make_unique<Compare>();
}

} // namespace cli
