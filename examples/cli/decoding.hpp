#pragma once

#include "frame_output.hpp"
#include "input_options.hpp"

namespace cli {

/// The flags that `decode` and `export` share: what to read, and how to make pictures of it.
struct DecodingOptions : InputOptions {
    std::int64_t start = 1;
    std::optional<int> threads;

    // Taken for the sake of scripts written for ld-chroma-decoder.
    int unused_field_line = 0;
    bool unused_phase_compensation = false;

    void declare(Options& options);
};

/// Opens the input and its decoder. That checks every flag, so that a mistake touches no output.
Video open_for_output(const DecodingOptions& flags, const OutputOptions& output);

/// How many frames will be written, if the input's length or `--length` tells.
std::optional<std::int64_t> frames_to_write(const Video& video);

/// Writes the frames and commits them. If the input fails midway, it salvages them and throws.
void write_video(Video& video, FrameWriter& writer);

} // namespace cli
