#include "canvas.hpp"

#include <stb_easy_font.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

namespace cli {
namespace {

constexpr int text_scale = 2;

std::string as_ascii(std::string words) {
    std::replace_if(
        words.begin(), words.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
    return words;
}

std::uint16_t code_of(double level) {
    return static_cast<std::uint16_t>(std::lrint(65535 * std::clamp(level, 0.0, 1.0)));
}

} // namespace

Canvas::Canvas(int width, int height) : frame_({width, height, PixelFormat::rgb48}) {
    fill({0, 0, width, height}, paper);
}

void Canvas::fill(Rectangle area, Rgb colour) {
    const std::array codes{code_of(colour.r), code_of(colour.g), code_of(colour.b)};
    for (int y = std::max(area.y, 0); y < std::min(area.y + area.height, frame_.format().height); ++y) {
        for (int x = std::max(area.x, 0); x < std::min(area.x + area.width, frame_.format().width); ++x) {
            std::copy(codes.begin(), codes.end(), frame_.row(y).begin() + 3 * x);
        }
    }
}

void Canvas::text(int x, int y, const std::string& words, Anchor anchor, Rgb colour) {
    // The font gives each stroke as a rectangle of four vertices.
    struct Vertex {
        float x, y, z, colour;
    };
    constexpr std::size_t most_strokes_a_letter = 16;
    std::string ascii = as_ascii(words);
    std::vector<std::array<Vertex, 4>> strokes(most_strokes_a_letter * ascii.size());
    strokes.resize(stb_easy_font_print(0, 0, ascii.data(), nullptr, strokes.data(),
                                       static_cast<int>(std::span(strokes).size_bytes())));

    const int left = x - width_of(words) * static_cast<int>(anchor) / 2;
    const auto scaled = [](float length) { return text_scale * static_cast<int>(length); };
    for (const auto& corners : strokes) {
        fill({left + scaled(corners[0].x), y + scaled(corners[0].y), scaled(corners[2].x - corners[0].x),
              scaled(corners[2].y - corners[0].y)},
             colour);
    }
}

int Canvas::width_of(const std::string& words) { return text_scale * stb_easy_font_width(as_ascii(words).data()); }

std::string fixed(double value, int decimals) {
    std::array<char, 32> text{};
    const bool rounds_to_zero = std::abs(value) * std::pow(10, decimals) < 0.5;
    std::snprintf(text.data(), text.size(), "%.*f", decimals, rounds_to_zero ? 0 : value);
    return text.data();
}

} // namespace cli
