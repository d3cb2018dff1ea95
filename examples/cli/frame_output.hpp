#pragma once

#include "command.hpp"

#include <chromacomb/io/frame_writer.hpp>

#include <memory>
#include <string>
#include <vector>

namespace cli {

enum class Container { rgb, rgb24, rgba, yuv, y4m, png };

/// The flags that say what `decode` writes.
struct OutputOptions {
    std::string path = "-";
    std::string format;
    bool yuv422p10 = false;

    /// Declares the `output` argument, and the flags under a heading of their own.
    void declare(Options& options, VideoOptions& video);

    /// Declares only the flags that split, resample and subsample.
    void declare_conversions(Options& options, VideoOptions& video);

    [[nodiscard]] Container container() const;

    /// What the container holds.
    [[nodiscard]] Pixels pixels() const;

    /// Whether the output has room for only one frame.
    [[nodiscard]] bool is_one_picture() const;

    /// `first_number` names the first of a series of pictures. None of `inputs` is ever overwritten.
    [[nodiscard]] std::unique_ptr<FrameWriter> open(const Presentation& presentation, std::int64_t first_number,
                                                    const std::vector<std::string>& inputs) const;
};

/// The end of `path` from its last dot, in lower case.
std::string extension_of(const std::string& path);

/// Throws if `path` is standard output, and that is a terminal.
void refuse_terminal(const std::string& path);

} // namespace cli
