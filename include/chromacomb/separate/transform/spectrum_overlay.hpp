#pragma once

#include <chromacomb/kernel/line_transform.hpp>
#include <chromacomb/separate/window/field_window.hpp>
#include <chromacomb/signal/line_store.hpp>

#include <complex>

namespace chromacomb::detail {

/// Draws pairs of spectra over the picture, on a grid: the input of the 32 by 16 tile under each pair on the left,
/// and the chroma that was kept on the right. Frequency rises to the right and down; brightness spans 60 dB.
class SpectrumOverlay {
public:
    explicit SpectrumOverlay(int line_width) : input_(height, line_width) {}

    /// `chroma_of(line)` gives any line's chroma.
    template <class ChromaOf>
    void draw(const FieldWindow& in, int line, ChromaOf chroma_of, std::span<float> luma, std::span<float> chroma) {
        const int top = line - line % row_spacing;
        const Interval picture = in.picture_lines(in.current().parity());
        if (line - top >= height || !picture.contains(top) || !picture.contains(top + height - 1)) {
            return;
        }
        std::array<Tile, 2> tiles{};
        for (int y = 0; y < height; ++y) {
            in.load(0, top + y, input_[y]);
            tiles[0][static_cast<std::size_t>(y)] = input_[y].data();
            tiles[1][static_cast<std::size_t>(y)] = chroma_of(top + y);
        }
        for (std::size_t left = 2 * width; left + 2 * width <= luma.size(); left += column_spacing) {
            for (std::size_t x = 0; x < 2 * width; x += 2) {
                const float level = brightness(tiles[x / width], left, x % width / 2, line - top);
                std::fill_n(&luma[left + x], 2, level);
                std::fill_n(&chroma[left + x], 2, 0.0F);
            }
        }
    }

private:
    static constexpr std::size_t width = 32;
    static constexpr int height = 16;
    static constexpr std::size_t column_spacing = 160;
    static constexpr int row_spacing = 48;
    using Tile = std::array<const float*, height>;

    static float brightness(const Tile& tile, std::size_t left, std::size_t across, int down) {
        std::array<std::complex<double>, width> along{};
        for (std::size_t x = 0; x < width; ++x) {
            along[x] = std::polar(kernel::TileWindow::at(x, width).analysis,
                                  -radians(360.0 * static_cast<double>(x * across) / width));
        }
        std::complex<double> sum;
        for (std::size_t y = 0; y < tile.size(); ++y) {
            std::complex<double> row;
            for (std::size_t x = 0; x < width; ++x) {
                row += along[x] * static_cast<double>(tile[y][left + x]);
            }
            sum += row * std::polar(kernel::TileWindow::at(y, height).analysis,
                                    -radians(360.0 * static_cast<double>(y) * down / height));
        }
        constexpr double decades_shown = 3; // 60 dB.
        constexpr double silence = 1e-9;
        constexpr double full_scale = width * height / 8.0;
        return static_cast<float>(
            std::clamp(1 + std::log10(std::abs(sum) / full_scale + silence) / decades_shown, 0.0, 1.0));
    }

    LineStore<float> input_;
};

} // namespace chromacomb::detail
