#include "open_pictures.hpp"

#include "console.hpp"

#include <chromacomb/encode/patterns.hpp>
#include <chromacomb/encode/picture_fitter.hpp>
#include <chromacomb/io/png.hpp>
#include <chromacomb/io/y4m_reader.hpp>

namespace cli {
namespace {

Pictures open_pattern(Pattern pattern, const VideoFormat& format) {
    const bool moves = pattern == Pattern::zoneplate || pattern == Pattern::card;
    return {format, true, "", [=, frame = Frame(), number = std::int64_t{0}]() mutable {
                if (moves || number == 0) {
                    frame = make_pattern(pattern, format, number++);
                }
                return &frame;
            }};
}

Pictures open_still(InputFile file, const VideoFormat& format) {
    const std::string path = file.path();
    const Frame picture = read_png(std::move(file));
    return {format, true, path, [frame = PictureFitter(format, picture.format())(picture)] { return &frame; }};
}

Pictures open_clip(InputFile file, std::optional<System> system) {
    const std::string path = file.path();
    const auto clip = std::make_shared<Y4mReader>(std::move(file));
    const auto has_rate_of = [rate = clip->presentation().frame_rate.value()](System other) {
        // As a share, which takes 30 frames a second for 29.97.
        constexpr double tolerance = 0.01;
        return std::abs(rate / spec_of(other).frame_rate.value() - 1) < tolerance;
    };
    const VideoFormat format = VideoFormat::of(system.value_or(has_rate_of(System::ntsc) ? System::ntsc : System::pal));
    if (!has_rate_of(format.system)) {
        console.warn("the clip does not have the frame rate of " + std::string(format.spec().name) +
                     ", so its speed will change");
    }
    return {format, false, path,
            [clip, frame = Frame(), fit = PictureFitter(format, clip->format(), clip->is_interlaced())]() mutable {
                return clip->read(frame) ? &fit(frame) : nullptr;
            }};
}

} // namespace

Pictures open_pictures(const std::string& name, std::optional<System> system) {
    const VideoFormat format = VideoFormat::of(system.value_or(System::pal));
    for (std::size_t i = 0; i < pattern_names.size(); ++i) {
        if (name == pattern_names[i]) {
            return open_pattern(static_cast<Pattern>(i), format);
        }
    }
    if (name != "-" && !path_exists(name)) {
        throw Error(in_quotes(name) + " is neither a file nor one of the patterns " + list_patterns());
    }
    InputFile file(name);
    if (is_png(file)) {
        return open_still(std::move(file), format);
    }
    if (is_y4m(file)) {
        return open_clip(std::move(file), system);
    }
    throw Error(file.name() + " is neither PNG nor y4m");
}

std::string list_patterns() {
    std::string text;
    for (const std::string_view name : pattern_names) {
        text.append(text.empty() ? "" : ", ").append(name);
    }
    return text;
}

} // namespace cli
