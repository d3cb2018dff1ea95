#pragma once

#include <chromacomb/io/detail/descriptor.hpp>
#include <chromacomb/io/detail/messages.hpp>

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace chromacomb {
namespace detail {

/// The paths of the open drafts, in a form that a signal handler may read.
inline constinit std::array<std::atomic<const char*>, 16> open_drafts{};

} // namespace detail

/// Deletes the draft of every open `OutputFile`. It is for a signal handler that then ends the process.
inline void remove_unfinished_outputs() {
    for (auto& slot : detail::open_drafts) {
        if (const char* draft = slot.load()) {
            detail::os::remove(draft);
        }
    }
}

/// Throws if writing to `output` would change one of `inputs`, under any name or link. `-` is a standard stream.
inline void refuse_to_overwrite(const std::string& output, std::span<const std::string> inputs) {
    using detail::StandardStream;
    const auto status_of = [](const std::string& path, StandardStream stream) {
        return path == "-" ? detail::os::status_of(detail::os::number_of(stream)) : detail::os::status_of(path);
    };
    const detail::FileStatus written = status_of(output, StandardStream::output);
    if (!written.is_regular()) {
        return;
    }
    for (const std::string& input : inputs) {
        const detail::FileStatus read = status_of(input, StandardStream::input);
        if (read.is_regular() && read.identity == written.identity) {
            throw Error("the output " + detail::in_quotes(output) + " would overwrite the input " +
                        detail::in_quotes(input));
        }
    }
}

/// A descriptor that is open for writing, such as a pipe to another program. An `OutputFile` takes it over.
struct OpenStream {
    int descriptor;   ///< A file descriptor; on Windows, one of the C library's.
    std::string name; ///< What a message calls it.
};

/// A file that takes its name only when it is whole. Until `commit`, bytes go to a draft beside it, so a failure
/// leaves any older file as it was. Standard output (`-`), a pipe or a device is written directly.
///
///     OutputFile output("film.yuv");
///     output.write(std::as_bytes(frame.values()));
///     output.commit();
class OutputFile {
public:
    /// Throws an `Error` that names the cause if it cannot be made.
    explicit OutputFile(const std::string& path)
        : path_(path), name_(path == "-" ? "standard output" : detail::in_quotes(path)) {
        const detail::FileStatus old = path == "-" ? detail::FileStatus() : detail::os::status_of(path);
        if (path == "-" || path == "/dev/stdout") {
            file_ = detail::Descriptor(detail::os::duplicate(detail::StandardStream::output));
        } else if (old.exists() && (!old.is_regular() || path.starts_with("/dev/fd/"))) {
            file_ = detail::Descriptor(detail::os::open_to_write(path));
        } else if (old.exists()) {
            open_draft_to_replace(old);
        } else if (!path.empty()) {
            open_draft();
        } else {
            errno = ENOENT;
        }
        if (!file_.is_open()) {
            detail::throw_system_error("create", name_);
        }
        detail::os::widen_pipe(file_.get());
    }

    /// Writes straight to `stream`.
    explicit OutputFile(const OpenStream& stream) : name_(stream.name), file_(stream.descriptor) {
        detail::os::widen_pipe(file_.get());
    }

    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    ~OutputFile() {
        if (!draft_.empty()) {
            file_.close();
            detail::os::remove(draft_.c_str());
            release_draft();
        }
    }

    /// What a message calls the file.
    [[nodiscard]] const std::string& name() const { return name_; }

    /// The file that holds the bytes until `commit`. It is empty for a pipe or a device.
    [[nodiscard]] const std::string& draft() const { return draft_; }

    /// Whether `commit` would take the place of an older file.
    [[nodiscard]] bool would_replace() const { return !draft_.empty() && detail::file_exists(path_); }

    /// Throws an `Error` if the disk is full or the pipe is closed.
    void write(std::span<const std::byte> bytes) {
        while (!bytes.empty()) {
            const std::int64_t count = detail::os::write(file_.get(), bytes);
            if (count < 0) {
                detail::throw_system_error("write", name_);
            }
            bytes = bytes.subspan(static_cast<std::size_t>(count));
            written_ += static_cast<std::uintmax_t>(count);
        }
    }

    /// Likewise for text.
    void write(std::string_view text) { write(std::as_bytes(std::span(text.data(), text.size()))); }

    /// Says that the bytes so far can stand alone, as they do at the end of a frame.
    void mark_whole() { whole_ = written_; }

    /// Gives the file its name, in place of any older one.
    void commit() {
        close();
        if (!draft_.empty() && !detail::os::rename(draft_, path_)) {
            // On Windows a player can hold the older file. The finished work must not be lost for that.
            const int cause = errno;
            const std::string kept = detail::in_quotes(draft_);
            release_draft();
            detail::throw_system_error("create", name_ + ", so it is kept as " + kept, cause);
        }
        release_draft();
    }

    /// Keeps what a failed run wrote, without harm to an older file: under the proper name if that is free, and
    /// otherwise under the draft's. Returns the path, which is empty for a pipe or a device.
    std::string salvage() {
        if (draft_.empty()) {
            return {};
        }
        if (!would_replace()) {
            commit();
            return path_;
        }
        close();
        return release_draft();
    }

    /// Keeps what a stopped run wrote under the draft's name, so that it is not taken for the whole. Bytes after the
    /// last `mark_whole` are cut off. Returns the path, which is empty for a pipe or a device.
    std::string keep_part() {
        if (!draft_.empty()) {
            file_.close();
            if (std::error_code ignored; whole_) {
                std::filesystem::resize_file(detail::os::native_path(draft_), *whole_, ignored);
            }
        }
        return draft_.empty() ? std::string() : release_draft();
    }

private:
    void open_draft() {
        // The draft's name is longer than the file's, and must still be one that the system allows.
        constexpr std::size_t longest_stem = 230;
        const std::string stem =
            path_.substr(0, path_.find_last_of(detail::os::folder_separators) + 1 + longest_stem) + ".partial";
        for (int attempt = 1; !file_.is_open(); ++attempt) {
            draft_ = attempt == 1 ? stem : stem + std::to_string(attempt);
            const int number = detail::os::create(draft_);
            if (number < 0 && errno != EEXIST) {
                detail::throw_system_error("create", name_);
            }
            file_ = detail::Descriptor(number);
        }
        exchange_slot(nullptr, draft_.c_str());
    }

    /// Follows links and keeps permissions, as writing in place would.
    void open_draft_to_replace(const detail::FileStatus& old) {
        if (!detail::os::is_writable(path_)) {
            detail::throw_system_error("replace", name_);
        }
        std::error_code unresolved;
        const std::filesystem::path target = std::filesystem::canonical(detail::os::native_path(path_), unresolved);
        path_ = unresolved ? path_ : detail::os::text_of(target);
        open_draft();
        detail::os::copy_permissions(old, file_.get());
    }

    void close() {
        if (!file_.close()) {
            detail::throw_system_error("write", name_);
        }
    }

    std::string release_draft() {
        exchange_slot(draft_.c_str(), nullptr);
        return std::exchange(draft_, {});
    }

    static void exchange_slot(const char* from, const char* to) {
        for (auto& slot : detail::open_drafts) {
            if (const char* expected = from; slot.compare_exchange_strong(expected, to)) {
                return;
            }
        }
    }

    std::string path_;
    std::string name_;
    std::string draft_;
    detail::Descriptor file_;
    std::uintmax_t written_ = 0;
    std::optional<std::uintmax_t> whole_;
};

} // namespace chromacomb
