#pragma once

#include <chromacomb/io/detail/number_text.hpp>
#include <chromacomb/io/frame_writer.hpp>
#include <chromacomb/io/png.hpp>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace chromacomb {

/// `pattern` with `number` in place of the `%d` or `%05d` in the file's own name, or nothing if that has no such mark.
inline std::optional<std::string> numbered_path(const std::string& pattern, std::int64_t number) {
    const std::size_t name = pattern.find_last_of(detail::os::folder_separators) + 1;
    for (std::size_t at = pattern.find('%', name); at != std::string::npos; at = pattern.find('%', at + 1)) {
        const std::size_t end = pattern.find_first_not_of("0123456789", at + 1);
        const std::string_view width = std::string_view(pattern).substr(at + 1, end - at - 1);
        if (end != std::string::npos && pattern[end] == 'd' &&
            (width.empty() || (width[0] == '0' && width.size() < 4))) {
            std::string digits = std::to_string(number);
            const std::size_t size = std::max(detail::parse_number<std::size_t>(width).value_or(0), digits.size());
            return pattern.substr(0, at) + digits.insert(0, size - digits.size(), '0') + pattern.substr(end + 1);
        }
    }
    return std::nullopt;
}

/// Writes frames as 16-bit PNG pictures: a file each if the path has a mark such as `%05d`, and otherwise back to
/// back in one file or pipe. Each numbered file takes its name as soon as it is whole.
///
///     PngWriter output("frame-%05d.png", Presentation::of(capture.format()));
class PngWriter final : public FrameWriter {
public:
    /// None of `inputs` is ever overwritten.
    PngWriter(std::string path, const Presentation& presentation, std::int64_t first_number = 1,
              std::vector<std::string> inputs = {})
        : path_(std::move(path)), aspect_(presentation.pixel_aspect), number_(first_number),
          inputs_(std::move(inputs)) {
        if (!numbered_path(path_, 0)) {
            refuse_to_overwrite(path_, inputs_);
            only_file_.emplace(path_);
        }
    }

    /// As `FrameWriter::write`.
    void write(const Frame& frame) override {
        if (only_file_) {
            write_png(*only_file_, frame, aspect_);
            only_file_->mark_whole();
            return;
        }
        const std::string path = *numbered_path(path_, number_++);
        refuse_to_overwrite(path, inputs_);
        write_png(path, frame, aspect_);
    }

    /// Throws an `Error`.
    void write(const Frame422& /*frame*/) override { throw Error("PNG cannot hold 4:2:2"); }

    /// As `FrameWriter::commit`.
    void commit() override {
        if (only_file_) {
            only_file_->commit();
        }
    }

    std::string salvage() override { return only_file_ ? only_file_->salvage() : path_; }
    std::string keep_part() override { return only_file_ ? only_file_->keep_part() : path_; }

private:
    std::string path_;
    Fraction aspect_;
    std::int64_t number_;
    std::vector<std::string> inputs_;
    std::optional<OutputFile> only_file_;
};

} // namespace chromacomb
