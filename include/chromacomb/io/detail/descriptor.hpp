#pragma once

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <bit>
#include <cerrno>
#include <string>
#include <utility>

namespace chromacomb::detail {

static_assert(std::endian::native == std::endian::little, "samples go between files and memory unconverted");

/// Owns a POSIX file descriptor.
class Descriptor {
public:
    explicit Descriptor(int number = -1) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~Descriptor() { close(); }

    [[nodiscard]] int get() const { return number_; }
    [[nodiscard]] bool is_open() const { return number_ >= 0; }

    /// Returns false if the system reports a write that it had put off, and that has now failed.
    bool close() { return number_ < 0 || ::close(std::exchange(number_, -1)) == 0 || errno == EINTR; }

    /// Asks that a pipe hold about a field, where the default would switch processes ten times in each.
    void widen_pipe() const {
#ifdef F_SETPIPE_SZ
        ::fcntl(number_, F_SETPIPE_SZ, 1 << 20);
#endif
    }

    /// After a failed read or write, whether to try again. Waits for a pipe that was left non-blocking.
    [[nodiscard]] bool should_retry(short readiness) const {
        if (errno != EAGAIN) {
            return errno == EINTR;
        }
        pollfd request{number_, readiness, 0};
        return ::poll(&request, 1, -1) >= 0 || errno == EINTR;
    }

private:
    int number_;
};

inline bool file_exists(const std::string& path) { return ::access(path.c_str(), F_OK) == 0; }

} // namespace chromacomb::detail
