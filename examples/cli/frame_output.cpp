#include "frame_output.hpp"

#include <chromacomb/io/png_writer.hpp>
#include <chromacomb/io/y4m_writer.hpp>

#include <algorithm>
#include <cctype>

namespace cli {

void OutputOptions::declare(Options& options, VideoOptions& video) {
    options.group("Output");
    options.value("output", "FILE", path, "Where the frames go (default: standard output); f%05d.png numbers pictures");
    options.value("-p,--output-format", "NAME", format,
                  "rgb, rgb24, rgba, yuv, y4m or png (default: by the output's name, or rgb)");
    declare_conversions(options, video);
}

void OutputOptions::declare_conversions(Options& options, VideoOptions& video) {
    options.named(NamedOption::Group::frames, video);
    options.flag("--yuv422p10", yuv422p10, "Write 10-bit 4:2:2, for yuv and y4m");
}

Container OutputOptions::container() const {
    const std::string extension = extension_of(path);
    if (format == "png" || (extension == ".png" && (format.empty() || format == "rgb"))) {
        return Container::png;
    }
    if (format == "y4m" || (extension == ".y4m" && (format.empty() || format == "yuv"))) {
        return Container::y4m;
    }
    if (format == "yuv" || (format.empty() && yuv422p10)) {
        return Container::yuv;
    }
    if (format == "rgb" || format.empty()) {
        return Container::rgb;
    }
    if (format == "rgb24" || format == "rgba") {
        return format == "rgba" ? Container::rgba : Container::rgb24;
    }
    throw Error("the output format " + excerpt(format) + " is not one of rgb, rgb24, rgba, yuv, y4m, png");
}

Pixels OutputOptions::pixels() const {
    const Container chosen = container();
    if (chosen == Container::yuv || chosen == Container::y4m) {
        return yuv422p10 ? Pixels::yuv422p10 : Pixels::yuv_or_gray;
    }
    require(!yuv422p10, "--yuv422p10 needs the output format yuv or y4m");
    return chosen == Container::rgb24 ? Pixels::rgb24 : chosen == Container::rgba ? Pixels::rgba : Pixels::rgb48;
}

bool OutputOptions::is_one_picture() const {
    return container() == Container::png && path != "-" && !numbered_path(path, 0);
}

std::unique_ptr<FrameWriter> OutputOptions::open(const Presentation& presentation, std::int64_t first_number,
                                                 const std::vector<std::string>& inputs) const {
    refuse_terminal(path);
    refuse_to_overwrite(path, inputs);
    switch (container()) {
    case Container::png: return std::make_unique<PngWriter>(path, presentation, first_number, inputs);
    case Container::y4m: return std::make_unique<Y4mWriter>(path, presentation);
    default: return std::make_unique<RawWriter>(path);
    }
}

std::string extension_of(const std::string& path) {
    std::string extension = path.substr(std::min(path.rfind('.'), path.size()));
    std::transform(extension.begin(), extension.end(), extension.begin(),
                   [](unsigned char c) { return std::tolower(c); });
    return extension;
}

void refuse_terminal(const std::string& path) {
    require(path != "-" || !prints_to_terminal(),
            "standard output is a terminal; name an output file, or pipe it to a program");
}

} // namespace cli
