#pragma once

#include "io/scratch.hpp"
#include "support/noisy.hpp"

#include <chromacomb/video/open_video.hpp>

#include <string>
#include <vector>

namespace testing::video {

/// Six frames of a pan, so that every frame differs and combs across fields have work to do.
inline const Clip& ntsc_pan() {
    static const Clip clip = [] {
        const VideoFormat format = VideoFormat::of(System::ntsc);
        return with_noise(encode_clip(format, 6, [&](std::int64_t n) { return panned(format, n, 3); }), 0.01);
    }();
    return clip;
}

/// Options that keep only a band of rows, so that a test runs quickly.
inline VideoOptions narrow(VideoOptions options = {}) {
    options.first_row = 200;
    options.end_row = 250;
    options.decoder = options.decoder.empty() ? "ntsc2d" : options.decoder;
    return options;
}

inline std::string save_tbc(const std::string& path, const Clip& clip) {
    TbcWriter writer(path, clip.video, {.separate_chroma = !clip.fields.front().chroma.empty()});
    for (const Field& field : clip.fields) {
        writer.write(field);
    }
    writer.commit();
    return path;
}

inline std::string bytes_of(const VideoFrame& frame) {
    return {reinterpret_cast<const char*>(frame.bytes().data()), frame.bytes().size()};
}

inline SuppliedFile supplied(const std::string& name, const std::string& bytes) {
    return SuppliedFile::in_memory(name, std::as_bytes(std::span(bytes)));
}

using Frames = std::vector<std::string>;

inline Frames in_order(Video& video) {
    Frames frames;
    video.decode([&](const VideoFrame& frame) { frames.push_back(bytes_of(frame)); });
    return frames;
}

inline Frames all_frames(VideoInput input, VideoOptions options) {
    Video video = open_video(std::move(input), std::move(options));
    return in_order(video);
}

/// A line for each message, with "! " before a warning.
inline std::string said_by(const Video& video) {
    std::string text;
    for (const Message& message : video.messages()) {
        text += (message.kind == Message::Kind::warning ? "! " : "") + message.text + "\n";
    }
    return text;
}

} // namespace testing::video
