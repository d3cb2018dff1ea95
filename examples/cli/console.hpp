#pragma once

#include "platform.hpp"

#include <chromacomb/io/messages.hpp>

#include <atomic>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <optional>
#include <string>

namespace cli {

/// What the tool says on standard error, a line at a time.
struct Console {
    bool quiet = false;
    bool debug = false;
    /// Called as ld-chroma-decoder, the tool words its lines as the scripts around that program expect.
    bool imitates_ld_tools = false;
    std::atomic<bool> reports_interruption = false;

    void fail(const std::string& text) const { say(imitates_ld_tools ? "Critical: " : "chromacomb: ", text); }

    /// It is safe in a signal handler.
    void report_interruption();

    void warn(const std::string& text) const {
        if (!quiet) {
            say(imitates_ld_tools ? "Warning: " : "chromacomb: warning: ", text);
        }
    }

    void note(const std::string& text) const {
        if (!quiet) {
            say(imitates_ld_tools ? "Info: " : "chromacomb: ", text);
        }
    }

    void trace(const std::string& text) const {
        if (debug) {
            say("Debug: ", text);
        }
    }

private:
    static void say(const char* prefix, const std::string& text) {
        std::fflush(stderr);
        platform::write_error(prefix + chromacomb::messages::printable(text) + "\n");
    }
};

inline constinit Console console;

/// Counts frames, and shows the count on a terminal.
class Progress {
public:
    /// `first` counts from 1.
    explicit Progress(std::optional<std::int64_t> total, std::int64_t first = 1);
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress();

    void advance();
    void finish();
    /// Clears its line for a message.
    void erase();

    [[nodiscard]] std::int64_t count() const { return count_; }

private:
    using Clock = std::chrono::steady_clock;

    static constexpr double seconds_between_reports = 0.25;

    [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

    std::optional<std::int64_t> total_;
    bool on_terminal_;
    bool is_drawn_ = false;
    std::int64_t count_ = 0;
    Clock::time_point start_ = Clock::now();
    double next_report_ = 0;
};

} // namespace cli
