#pragma once

#include "caption_file.hpp"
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

/// Writes the frames and commits them. If the input or the output fails midway, or the user interrupts, it keeps what
/// it can and throws. `frames_kept` counts the frames in such a part, for a writer that can lose some that it has
/// taken.
void write_video(const DecodingOptions& flags, Video& video, FrameWriter& writer, CaptionFile& captions,
                 const std::function<std::int64_t()>& frames_kept = {});

} // namespace cli
