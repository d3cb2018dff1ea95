#pragma once

#include "child_process.hpp"
#include "export_profile.hpp"

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace cli {

/// Throws an `Error` that says what to do if it cannot be run.
std::unique_ptr<ChildProcess> start_ffmpeg(const Arguments& command, ChildProcess::Role role);

/// With the prefix, a name is never taken for an option or for another protocol.
inline std::string as_file(const std::string& path) { return "file:" + path; }

/// Those that are not empty.
std::vector<std::string> lines_of(const std::string& text);

/// What ffmpeg tells of a file's first sound stream. Whatever it does not tell keeps its default.
struct SoundFacts {
    std::optional<double> seconds;
    int rate = 0;
    bool fits_16_bits = false;
    std::string layout; ///< Such as "5.1(side)".
};

SoundFacts probe_sound(const std::string& program, const std::string& path);

/// How long the picture in a damaged file plays. This reads all of the file.
double playable_seconds(const std::string& program, const std::string& path);

} // namespace cli
