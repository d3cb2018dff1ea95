#pragma once

#include "noisy.hpp"

#include <chromacomb/restore/stages/retime.hpp>

#include <functional>
#include <map>

// A scene, and ways to put its lines out of place.
namespace testing::crooked {

inline double wave(double cycles) { return 4 * std::abs(cycles - std::floor(cycles) - 0.5) - 1; }

/// Coloured posts that curve a little, under level bands and a texture that slants both ways.
inline Yuv scene(double x, double y) {
    const double posts = std::clamp(8 * wave(x / 97 + 0.02 * wave(y / 190)), -1.0, 1.0);
    return {0.5 + 0.05 * wave(y / 37) + 0.15 * posts + 0.08 * wave(x / 23 + 2 * wave(y / 310 + x / 700)), 0.1 * posts,
            0.1 * wave(x / 61)};
}

template <class Picture>
Clip filmed(const VideoFormat& format, bool is_pair, Picture picture, int frames = 2) {
    return encode_clip(format, frames,
                       [&](std::int64_t frame) {
                           return paint_frame(format, [&](int x, int y) { return picture(x, y, int(frame)); });
                       },
                       {.separate_chroma = is_pair});
}

inline std::span<std::uint16_t> row_of(std::vector<std::uint16_t>& plane, const VideoFormat& format, int row) {
    return std::span(plane).subspan(std::size_t(row * format.width), std::size_t(format.width));
}

/// A pan across the scene, in a tape's band.
inline const Clip& steady(System system, bool is_pair) {
    static std::map<std::pair<System, bool>, Clip> made;
    Clip& clip = made[{system, is_pair}];
    if (clip.fields.empty()) {
        clip =
            filmed(VideoFormat::of(system), is_pair, [](int x, int y, int frame) { return scene(x + 3 * frame, y); });
        for (Field& field : clip.fields) {
            for (std::size_t x = 0; is_pair && x + 3 < field.samples.size(); ++x) {
                const std::uint16_t* codes = &field.samples[x];
                field.samples[x] = std::uint16_t((codes[0] + 3 * (codes[1] + codes[2]) + codes[3]) / 8);
            }
        }
    }
    return clip;
}

/// How many samples late a row of a field is.
using Lateness = std::function<double(int field, int row)>;

inline Lateness jitter(double deviation) {
    return [=](int field, int row) {
        return deviation * std::sqrt(3.0) *
               (double(std::minstd_rand(unsigned(std::pow(field * 400 + row + 7, 2)) * 2654435761U)()) / (1 << 30) - 1);
    };
}

inline double tears(int field, int row) {
    return row / 3 == 20 + field ? 11.4 : row / 6 == 25 ? -7.7 : row == 201 ? 5.2 : 0;
}
inline double bend(int field, int row) { return (8 + field) * std::exp(-std::max(row - 20, 0) / 25.0); }

/// Delays some `columns` of each row of luma or composite. A stretched row ends as late as the next starts.
inline Clip delayed(Clip clip, const Lateness& late, Interval columns, bool is_stretched = false) {
    LineShifter shifter(clip.video);
    for (int index = 0; Field & field : clip.fields) {
        const std::vector<std::uint16_t> stored = field.samples;
        for (int row = 0; row < clip.video.height; ++row) {
            const double slope = is_stretched ? (late(index, row + 1) - late(index, row)) / clip.video.width : 0;
            kernel::narrow(shifter.sample(stored, row, {-late(index, row), 1 - slope}, columns).data(), {},
                           row_of(field.samples, clip.video, row)
                               .subspan(std::size_t(columns.begin), std::size_t(columns.size())));
        }
        ++index;
    }
    return clip;
}

} // namespace testing::crooked
