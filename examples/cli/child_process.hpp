#pragma once

#include <array>
#include <span>
#include <string>
#include <system_error>
#include <thread>
#include <vector>

namespace cli {

/// Another program, run from a list of arguments with no shell. It reads a pipe, and shares standard output.
/// Destroying it ends it, with anything that it started. Only one runs at a time.
class ChildProcess {
public:
    /// Looks for the first argument on the path. Throws `std::system_error` if that cannot be run.
    explicit ChildProcess(const std::vector<std::string>& arguments);
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;
    ~ChildProcess();

    /// The descriptor of the pipe to its standard input. The caller must close it.
    [[nodiscard]] int input() const { return input_; }

    struct Outcome {
        std::string failure; ///< "exit status 1", or empty for success.
        std::string errors;  ///< The start and the end of what it wrote to standard error.
    };

    Outcome wait();

    /// Ends any child at once. It is for a signal handler that then ends this process.
    static void abandon();

private:
    // posix/ and windows/ each define these four, with the destructor, `wait` and `abandon`.

    /// The end to read, and the end to write.
    static std::array<int, 2> make_pipe();
    static std::error_code spawn(const std::vector<std::string>& arguments, int input, int errors);
    /// Returns how many bytes it read: none at the end.
    static std::size_t read_some(int descriptor, std::span<char> block);
    static void close_end(int descriptor);

    void collect_errors(int descriptor);

    int input_ = -1;
    std::string errors_;
    std::thread collector_;
};

} // namespace cli
