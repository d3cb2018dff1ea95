#pragma once

#include <chromacomb/io/input_files.hpp>
#include <chromacomb/raw/settings.hpp>

#include <concepts>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace chromacomb {

/// Where a video's bytes are. It is cheap to copy. Any memory that it is given must outlast the video.
class VideoInput {
public:
    /// A file or a pipe. `-` is standard input.
    VideoInput(std::string path) : path_(std::move(path)) {}
    /// Likewise.
    VideoInput(const char* path) : path_(path) {}

    /// The first is the input, and the others lie beside it, as its metadata and chroma do.
    VideoInput(std::vector<SuppliedFile> files) : path_(first_name_of(files)), files_(std::move(files)) {}
    /// One file alone.
    VideoInput(SuppliedFile file) : VideoInput(std::vector{std::move(file)}) {}

    /// What one file would hold, such as raw samples.
    VideoInput(std::span<const std::byte> bytes) : VideoInput(SuppliedFile::in_memory("samples", bytes)) {}

    /// A `ByteReader`, which is read once, in order, as a pipe is.
    template <std::convertible_to<ByteReader> Reader>
    VideoInput(Reader reader)
        : VideoInput(SuppliedFile{"input", std::nullopt,
                                  [read = ByteReader(std::move(reader))](std::int64_t, std::span<std::byte> bytes) {
                                      return read(bytes);
                                  }}) {}

    /// Whole fields in the nominal format of `VideoOptions::system`, from a first field on. With `chroma` they are a
    /// Y/C pair.
    static VideoInput fields(std::span<const std::uint16_t> samples, std::span<const std::uint16_t> chroma = {}) {
        detail::require(chroma.empty() || chroma.size() == samples.size(),
                        "the chroma must have the shape of the luma");
        std::vector files{SuppliedFile::in_memory("fields", std::as_bytes(samples))};
        if (!chroma.empty()) {
            files.push_back(SuppliedFile::in_memory("fields_chroma", std::as_bytes(chroma)));
        }
        return files;
    }

    /// The name of the input itself.
    [[nodiscard]] const std::string& path() const { return path_; }
    /// Where it and its companions are found.
    [[nodiscard]] const InputFiles& files() const { return files_; }

private:
    static std::string first_name_of(const std::vector<SuppliedFile>& files) {
        detail::require(!files.empty(), "no file was supplied");
        return files.front().name;
    }

    std::string path_;
    InputFiles files_;
};

} // namespace chromacomb
