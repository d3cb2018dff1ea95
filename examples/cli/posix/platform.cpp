#include "platform.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>

namespace cli::platform {
namespace {

constinit std::atomic<bool (*)()> hearer = nullptr;
constinit std::atomic<int> last_signal = SIGINT;

// NOLINTBEGIN(bugprone-signal-handler): these use only atomics and calls that are safe here.
void pass_on_signal(int number) {
    last_signal = number;
    if (hearer.load()()) {
        end_as_interrupted();
    }
}
// NOLINTEND(bugprone-signal-handler)

} // namespace

std::vector<std::string> command_line(int count, char** words) { return {words, words + count}; }

void prepare(bool (*hear)()) {
    hearer = hear;
    std::signal(SIGINT, pass_on_signal);
    std::signal(SIGTERM, pass_on_signal);
    if (std::signal(SIGHUP, pass_on_signal) == SIG_IGN) {
        std::signal(SIGHUP, SIG_IGN); // Under nohup.
    }
    // A closed pipe and a file size limit then fail the write, which names the cause.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
}

void end_as_interrupted() {
    std::signal(last_signal, SIG_DFL);
    std::raise(last_signal);
}

bool shows_progress() { return ::isatty(STDERR_FILENO) != 0; }

void write_error(std::string_view text) {
    [[maybe_unused]] const auto written = ::write(STDERR_FILENO, text.data(), text.size());
}

std::string quoted(const std::string& argument) {
    constexpr std::string_view plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+,-./:=_";
    if (!argument.empty() && argument.find_first_not_of(plain) == std::string::npos) {
        return argument;
    }
    std::string text = "'";
    for (const char c : argument) {
        text += c == '\'' ? std::string(R"('\'')") : std::string(1, c);
    }
    return text + "'";
}

} // namespace cli::platform
