#pragma once

#include <chromacomb/signal/carrier.hpp>
#include <chromacomb/signal/pixel.hpp>
#include <chromacomb/signal/video_format.hpp>

#include <array>
#include <string_view>

namespace chromacomb {

/// The test pictures that `make_pattern` draws.
enum class Pattern {
    bars,       ///< White, then six colours at 75%, then black.
    multiburst, ///< Gratings from 0.5 to 5.8 MHz, which show a separator's luma response.
    zoneplate,  ///< Moving rings at every spatial frequency, where false colour shows plainly.
    edges,      ///< Blocks of colour and grey, for horizontal and vertical transitions.
    card,       ///< All of them on one screen.
};

/// In the order of `Pattern`.
inline constexpr std::array<std::string_view, 5> pattern_names{"bars", "multiburst", "zoneplate", "edges", "card"};

/// The colours of `Pattern::bars`, from left to right.
inline constexpr std::array<Rgb, 8> bar_colours{{{1, 1, 1},
                                                 {0.75, 0.75, 0},
                                                 {0, 0.75, 0.75},
                                                 {0, 0.75, 0},
                                                 {0.75, 0, 0.75},
                                                 {0.75, 0, 0},
                                                 {0, 0, 0.75},
                                                 {0, 0, 0}}};

/// A frame the size of the picture, in which pixel (`x`, `y`) is `colour_at(x, y)`.
template <class Painter>
Frame paint_frame(const VideoFormat& format, Painter colour_at) {
    Frame frame(
        {format.active.size(), format.active_rows.size(), PixelFormat::yuv444, format.active_rows.begin % 2 == 0});
    for (int y = 0; y < frame.format().height; ++y) {
        for (int x = 0; x < frame.format().width; ++x) {
            set_pixel(frame, x, y, colour_at(x, y));
        }
    }
    return frame;
}

namespace detail {

/// Draws the patterns in a box of `width` by `height` pixels.
struct PatternBox {
    int width;
    int height;
    double sample_rate;

    /// The gratings' mean and peak, as shares of white.
    static constexpr double grey = 0.5;
    static constexpr double swing = 0.3;

    [[nodiscard]] Yuv bars(int x) const { return to_yuv(bar_colours[static_cast<std::size_t>(8 * x / width)]); }

    [[nodiscard]] Yuv multiburst(int x) const {
        // The frequencies of test line 18 in ITU-T J.63.
        constexpr std::array megahertz{0.5, 1.0, 2.0, 4.0, 4.8, 5.8};
        const int packet = 6 * x / width;
        const int place = x - packet * width / 6;
        const double cycles = place * megahertz[static_cast<std::size_t>(packet)] * 1e6 / sample_rate;
        return {place < width / 7 ? grey + swing * std::sin(radians(360 * cycles)) : grey, 0, 0};
    }

    /// The rings drift and swell with each field.
    [[nodiscard]] Yuv zoneplate(int x, int y, double field) const {
        constexpr double side_frequency = 0.35;  // In cycles a sample.
        constexpr double drift = 0.03;           // To each side, as a share of the width.
        constexpr double fields_per_radian = 16; // Of that drift.
        constexpr double fields_per_ring = 24;
        constexpr double samples_per_row = 1.2; // It makes the rings about round.
        const double across = x - width * (0.5 + drift * std::sin(field / fields_per_radian));
        const double down = (y - height / 2.0) * samples_per_row;
        const double cycles = side_frequency * (across * across + down * down) / width - field / fields_per_ring;
        return {grey + swing * std::cos(radians(360 * cycles)), 0, 0};
    }

    [[nodiscard]] static Yuv edges(int x, int y) {
        constexpr int block_width = 56;
        constexpr int block_height = 24;
        const auto column = static_cast<std::size_t>(x / block_width);
        const auto row = static_cast<std::size_t>(y / block_height);
        return to_yuv(bar_colours[(3 * column + 5 * row + row * column / 3) % bar_colours.size()]);
    }

    [[nodiscard]] Yuv card(int x, int y, double field) const {
        const int top = height / 5;
        const int bottom = height - height / 8;
        if (y < top) {
            return bars(x);
        }
        if (y >= bottom) {
            return multiburst(x);
        }
        const int left = width / 3;
        return x < left ? edges(x, y - top)
                        : PatternBox{width - left, bottom - top, sample_rate}.zoneplate(x - left, y - top, field);
    }
};

} // namespace detail

/// Frame `number` of a test pattern. What moves is drawn at each field's own time.
inline Frame make_pattern(Pattern pattern, const VideoFormat& format, std::int64_t number = 0) {
    const detail::PatternBox box{format.active.size(), format.active_rows.size(), format.spec().sample_rate()};
    return paint_frame(format, [&](int x, int y) {
        const auto field = static_cast<double>(2 * number + (y + format.active_rows.begin) % 2);
        switch (pattern) {
        case Pattern::bars: return box.bars(x);
        case Pattern::multiburst: return box.multiburst(x);
        case Pattern::zoneplate: return box.zoneplate(x, y, field);
        case Pattern::edges: return detail::PatternBox::edges(x, y);
        case Pattern::card: break;
        }
        return box.card(x, y, field);
    });
}

} // namespace chromacomb
