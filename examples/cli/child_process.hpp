#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <system_error>
#include <thread>
#include <vector>

namespace cli {

/// Another program, run from a list of arguments with no shell. Destroying it ends it, with anything that it started.
class ChildProcess {
public:
    enum class Role {
        consumer, ///< It reads a pipe from this process, and shares standard output.
        producer  ///< It writes a pipe to this process, and has no input.
    };

    /// Looks for the first argument on the path. Throws `std::system_error` if that cannot be run.
    ChildProcess(const std::vector<std::string>& arguments, Role role);
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;
    ~ChildProcess();

    /// The descriptor of the pipe to a consumer. The caller must close it.
    [[nodiscard]] int input() const { return input_; }

    /// Fills `bytes` from a producer, and returns how many it read: fewer only at the end.
    [[nodiscard]] std::size_t read(std::span<char> bytes) const;

    struct Outcome {
        std::string failure; ///< "exit status 1", or empty for success.
        std::string errors;  ///< The start and the end of what it wrote to standard error.
    };

    /// Only once.
    Outcome wait();

    /// Ends every child at once. It is for a signal handler that then ends this process.
    static void abandon();

private:
    /// What the platform knows a process by. 0 is none.
    using Id = std::intptr_t;

    // posix/ and windows/ each define these.

    /// The end to read, and the end to write.
    static std::array<int, 2> make_pipe();
    /// An `output` of -1 is this process's own.
    static std::error_code spawn(const std::vector<std::string>& arguments, int input, int output, int errors, Id& id);
    /// Returns how many bytes it read: none at the end.
    static std::size_t read_some(int descriptor, std::span<char> block);
    static void close_end(int descriptor);
    /// It is safe in a signal handler, as `reap` is when it has no words to make.
    static void kill(Id id);
    /// Waits for it, and gives `Outcome::failure` if that is wanted.
    static void reap(Id id, std::string* failure);

    static void exchange_slot(Id from, Id to);
    void collect_errors(int descriptor);

    /// In a form that a signal handler may read.
    static inline constinit std::array<std::atomic<Id>, 64> running{};
    static inline constinit std::atomic<bool> are_abandoned = false;

    Id id_ = 0;
    int input_ = -1;
    int output_ = -1;
    std::string errors_;
    std::thread collector_;
};

} // namespace cli
