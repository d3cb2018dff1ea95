#pragma once

#include "command.hpp"
#include "field_log.hpp"

#include <chromacomb/io/scc_writer.hpp>
#include <chromacomb/video/video.hpp>

namespace cli {

/// Writes the closed captions of the frames that are written, if they have any.
class CaptionFile {
public:
    void declare(Options& options);

    /// Whether the user has named the file.
    [[nodiscard]] bool is_named() const { return !path_.empty(); }

    /// Before the video is opened. With no name from the user, it takes `fallback` if that is not empty.
    void listen(VideoOptions& options, std::string fallback = {});

    /// After that, and before any frame. It never overwrites one of `others`.
    void open(const Video& video, const std::vector<std::string>& others);

    /// Adds those of a frame, counted from the first that is written.
    void add(std::int64_t frame);

    /// Gives the file its name. A part replaces nothing, and nor does a file that the user did not name.
    void finish(bool is_whole);

private:
    std::string path_;
    std::string fallback_;
    FieldLog<CaptionBytes> log_;
    int fields_per_frame_ = 2;
    std::int64_t first_field_ = 0;
    std::optional<OutputFile> file_;
    std::optional<SccWriter> writer_;
};

} // namespace cli
