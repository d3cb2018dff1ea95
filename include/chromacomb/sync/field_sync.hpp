#pragma once

#include <chromacomb/sync/synced_line.hpp>

#include <optional>

namespace chromacomb {

/// A stretch at the level of sync, whether broad pulses or one long one. It is counted in half-lines.
struct FieldSync {
    std::int64_t first = 0;
    int length = 0;
    int edges = 0; ///< How many of its lines start with a pulse.
};

/// Finds field sync of any style, as a television's integrator does.
class FieldSyncDetector {
public:
    /// The longest, in half-lines, and how many more it takes to know that one has ended.
    static constexpr int longest = 24;
    static constexpr int pause = 3;

    /// Takes the next line, and gives a field sync that has just ended.
    std::optional<FieldSync> next(const SyncedLine& line) {
        std::optional<FieldSync> ended;
        for (std::size_t half = 0; half < 2; ++half) {
            const std::int64_t now = 2 * line.number + static_cast<std::int64_t>(half);
            if (line.is_broad[half]) {
                open_.first = open_.length == 0 ? now : open_.first;
                open_.length = static_cast<int>(std::min<std::int64_t>(now + 1 - open_.first, longest + 1));
                open_.edges += half == 0 && line.has_sync() && open_.length <= longest ? 1 : 0;
                last_ = now;
            } else if (open_.length > 0 && now - last_ >= pause) {
                if (open_.length >= 2 && open_.length <= longest) {
                    ended = open_;
                }
                open_ = {};
            }
        }
        return ended;
    }

private:
    FieldSync open_;
    std::int64_t last_ = 0;
};

} // namespace chromacomb
