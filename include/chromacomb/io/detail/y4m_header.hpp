#pragma once

#include <chromacomb/io/detail/number_text.hpp>
#include <chromacomb/io/frame_writer.hpp>
#include <chromacomb/io/limits.hpp>

#include <algorithm>
#include <string>
#include <string_view>

namespace chromacomb::detail {

/// The first line of a YUV4MPEG2 stream. The defaults are the format's own: 8-bit 4:2:0, sited as in JPEG.
struct Y4mHeader {
    FrameFormat format;
    Presentation presentation;
    int bits = 8;
    int planes = 3;
    int columns_per_chroma = 2;
    int rows_per_chroma = 2;
    bool centred_chroma = true; ///< Chroma lies between luma samples, not on the first of each group.
    bool interlaced = false;
    bool full_range = false;

    [[nodiscard]] int chroma_width() const { return (format.width + columns_per_chroma - 1) / columns_per_chroma; }
    [[nodiscard]] int chroma_height() const { return (format.height + rows_per_chroma - 1) / rows_per_chroma; }

    static Y4mHeader parse(std::string_view line) {
        Y4mHeader header;
        while (!line.empty()) {
            const std::size_t end = std::min(line.find_first_of(" \r\n"), line.size());
            if (end > 0) {
                header.set(line[0], line.substr(1, end - 1));
            }
            line.remove_prefix(std::min(end + 1, line.size()));
        }
        const FrameFormat& size = header.format;
        require(size.width > 0 && size.height > 0, "its header gives no width and height");
        if (std::max(size.width, size.height) > limits::picture_side) {
            throw Error("it is " + std::to_string(size.width) + " x " + std::to_string(size.height) +
                        ", past the limit of " + std::to_string(limits::picture_side) + " a side");
        }
        return header;
    }

private:
    void set(char tag, std::string_view value) {
        switch (tag) {
        case 'W': format.width = parse_number<int>(value).value_or(0); break;
        case 'H': format.height = parse_number<int>(value).value_or(0); break;
        case 'F': set_ratio(presentation.frame_rate, value); break;
        case 'A': set_ratio(presentation.pixel_aspect, value); break;
        case 'C': set_layout(value); break;
        case 'X': full_range = full_range || value == "COLORRANGE=FULL"; break;
        case 'I':
            interlaced = value == "t" || value == "b";
            format.top_field_first = value != "b";
            break;
        default: break;
        }
    }

    /// `0:0` means unknown, and leaves the default.
    static void set_ratio(Fraction& ratio, std::string_view text) {
        const std::size_t colon = text.find(':');
        const int numerator = parse_number<int>(text.substr(0, colon)).value_or(0);
        const int denominator = parse_number<int>(text.substr(colon + 1)).value_or(0);
        if (colon != std::string_view::npos && numerator > 0 && denominator > 0) {
            ratio = {numerator, denominator};
        }
    }

    void set_layout(std::string_view name) {
        const bool is_mono = name.starts_with("mono");
        const std::string_view family = name.substr(0, is_mono ? 4 : 3);
        const std::string_view variant = name.substr(family.size());
        const bool is_sited = family == "420" && (variant == "jpeg" || variant == "mpeg2" || variant == "paldv");
        planes = is_mono ? 1 : name == "444alpha" ? 4 : 3;
        columns_per_chroma = family == "444" ? 1 : family == "411" ? 4 : 2;
        rows_per_chroma = family == "420" ? 2 : 1;
        centred_chroma = name == "420jpeg" || name == "420";
        bits = variant.empty() || is_sited || planes == 4
                   ? 8
                   : parse_number<int>(variant.substr(variant.starts_with('p') ? 1 : 0)).value_or(0);
        const bool is_known = is_mono || family == "420" || family == "411" || family == "422" || family == "444";
        if (!is_known || bits < 8 || bits > 16) {
            throw Error("its colour layout " + excerpt(name) + " is not known");
        }
    }
};

} // namespace chromacomb::detail
