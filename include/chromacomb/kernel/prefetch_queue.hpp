#pragma once

#include <chromacomb/kernel/prefetch.hpp>

#include <array>

namespace chromacomb::kernel::detail {

/// Stretches of memory to fetch a little at a time. A processor has few fetches in flight, and waits if it is asked for
/// a whole line of video at once.
class PrefetchQueue {
public:
    void clear() { count_ = 0; }

    /// It is only a hint, so it drops what it has no room for.
    void add(std::span<const std::byte> stretch) {
        if (count_ < stretches_.size() && !stretch.empty()) {
            stretches_[count_++] = stretch;
        }
    }

    /// Asks for the next two cache lines.
    void step() {
        if (count_ == 0) {
            return;
        }
        std::span<const std::byte>& rest = stretches_[count_ - 1];
        prefetch(rest.data(), 0);
        prefetch(rest.data(), cache_line);
        if (rest.size() > 2 * cache_line) {
            rest = rest.subspan(2 * cache_line);
        } else {
            prefetch(rest.data(), rest.size() - 1);
            --count_;
        }
    }

private:
    std::array<std::span<const std::byte>, 9> stretches_{};
    std::size_t count_ = 0;
};

} // namespace chromacomb::kernel::detail
