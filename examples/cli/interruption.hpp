#pragma once

#include <atomic>
#include <cstdint>

namespace cli {

/// What Ctrl-C and the like do. They end the tool at once until it has frames to lose, and then ask it to stop.
class Interruption {
public:
    /// From here on, the caller looks at `is_heard` and saves its work.
    void defer() { is_deferred_ = true; }

    [[nodiscard]] bool is_heard() const { return heard_at_ != never; }

    /// For the signal handler. Returns true, after cleaning up, if the process is to end now.
    bool hear();

private:
    static constexpr std::int64_t never = -1;

    std::atomic<bool> is_deferred_ = false;
    std::atomic<std::int64_t> heard_at_ = never; ///< In milliseconds.
};

inline constinit Interruption interruption;

} // namespace cli
