#pragma once

#include <chromacomb/io/detail/file_status.hpp>

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <span>
#include <string>

// The calls that files need, on POSIX. A failure is -1 or false, with its cause in `errno`.
namespace chromacomb::detail::os {

inline constexpr const char* folder_separators = "/";

inline std::filesystem::path native_path(const std::string& path) { return path; }
inline std::string text_of(const std::filesystem::path& path) { return path.string(); }

inline int number_of(StandardStream stream) { return static_cast<int>(stream); }
inline int duplicate(StandardStream stream) { return ::dup(number_of(stream)); }
inline bool is_terminal(StandardStream stream) { return ::isatty(number_of(stream)) != 0; }

inline int open_to_read(const std::string& path) { return ::open(path.c_str(), O_RDONLY | O_CLOEXEC); }
inline int open_to_write(const std::string& path) { return ::open(path.c_str(), O_WRONLY | O_TRUNC | O_CLOEXEC); }

/// Fails with `EEXIST` if the name is taken.
inline int create(const std::string& path) {
    return ::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

inline bool close(int file) { return ::close(file) == 0 || errno == EINTR; }

inline FileStatus status_from(bool is_found, const struct stat& status) {
    using Kind = FileStatus::Kind;
    if (!is_found) {
        return {};
    }
    return {S_ISREG(status.st_mode)   ? Kind::regular
            : S_ISDIR(status.st_mode) ? Kind::folder
                                      : Kind::stream,
            status.st_size,
            {static_cast<std::uint64_t>(status.st_dev), static_cast<std::uint64_t>(status.st_ino)},
            status.st_mode & 0777U};
}

inline FileStatus status_of(int file) {
    struct stat status {};
    return status_from(::fstat(file, &status) == 0, status);
}

inline FileStatus status_of(const std::string& path) {
    struct stat status {};
    return status_from(::stat(path.c_str(), &status) == 0, status);
}

/// Repeats `call` after a signal, and waits for a pipe that was left non-blocking.
template <class Call>
std::int64_t patiently(int file, short readiness, Call call) {
    for (;;) {
        const auto count = call();
        if (count >= 0 || (errno != EAGAIN && errno != EINTR)) {
            return count;
        }
        pollfd request{file, readiness, 0};
        if (errno == EAGAIN && ::poll(&request, 1, -1) < 0 && errno != EINTR) {
            return -1;
        }
    }
}

/// These two return how many bytes they moved, which may be fewer than all.
inline std::int64_t read(int file, std::span<std::byte> bytes) {
    return patiently(file, POLLIN, [&] { return ::read(file, bytes.data(), bytes.size()); });
}

inline std::int64_t write(int file, std::span<const std::byte> bytes) {
    return patiently(file, POLLOUT, [&] { return ::write(file, bytes.data(), bytes.size()); });
}

inline constinit std::atomic<bool> have_streams_ended = false;

inline void end_streams() { have_streams_ended = true; }

/// As `read`, for a pipe or a device, which `end_streams` ends. A signal may go to another thread, so this looks up now
/// and then.
inline std::int64_t read_stream(int file, std::span<std::byte> bytes) {
    constexpr int milliseconds_between_looks = 100;
    while (!have_streams_ended) {
        pollfd request{file, POLLIN, 0};
        if (const int ready = ::poll(&request, 1, milliseconds_between_looks);
            ready > 0 || (ready < 0 && errno != EINTR)) {
            return read(file, bytes);
        }
    }
    return 0;
}

inline std::int64_t position_in(int file) { return ::lseek(file, 0, SEEK_CUR); }
inline bool seek(int file, std::int64_t position) { return ::lseek(file, position, SEEK_SET) >= 0; }

/// Asks that a pipe hold about a field, where the default would switch processes ten times in each.
inline void widen_pipe([[maybe_unused]] int file) {
#ifdef F_SETPIPE_SZ
    constexpr int pipe_bytes = 1 << 20;
    ::fcntl(file, F_SETPIPE_SZ, pipe_bytes);
#endif
}

inline bool is_writable(const std::string& path) { return ::access(path.c_str(), W_OK) == 0; }
inline void copy_permissions(const FileStatus& from, int file) {
    ::fchmod(file, static_cast<mode_t>(from.permissions));
}

/// It is safe in a signal handler.
inline void remove(const char* path) { ::unlink(path); }

/// Takes the place of any file called `to`, in one step.
inline bool rename(const std::string& from, const std::string& to) {
    return std::rename(from.c_str(), to.c_str()) == 0;
}

} // namespace chromacomb::detail::os
