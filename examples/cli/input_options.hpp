#pragma once

#include "command.hpp"

#include <chromacomb/video/open_video.hpp>

#include <optional>
#include <string>

namespace cli {

/// The flags that say what to read, and the library's options that they and any others set.
struct InputOptions {
    std::string path;
    VideoOptions video;
    bool no_auto_colour = false;

    /// Declares the `input` argument, and the flags under a heading of their own.
    void declare(Options& options);

    /// What to open with. Messages name the tool's flags, and are printed as they arise.
    [[nodiscard]] VideoOptions for_opening() const;

    /// Opens the input for its fields alone.
    [[nodiscard]] std::unique_ptr<VideoSource> open() const {
        return std::make_unique<VideoSource>(path, for_opening(), default_engine());
    }
};

/// Prints what reading has shown. It is for the end of a run that has not failed.
void report_findings(const VideoSource& source);

} // namespace cli
