#pragma once

#include <chromacomb/signal/error.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace chromacomb {

/// Splits a line-locked stream at one place on every line, for parts that act once a line.
///
///     LineClock clock(1144, 36);
///     clock.run(in.size(), [&](std::int64_t line) { ... }, [&](std::size_t done, std::size_t count) { ... });
class LineClock {
public:
    /// Line 0's place is at tick `first`, and a line has `length` ticks. A sample takes `ticks_per_sample`.
    LineClock(int length, int first, int ticks_per_sample = 1)
        : length_(length), first_(first), ticks_per_sample_(ticks_per_sample), until_next_(first) {
        detail::require(ticks_per_sample > 0 && length > ticks_per_sample && first >= 0,
                        "a line must be longer than a sample, and cannot start before the stream");
    }

    /// Ticks in a line.
    [[nodiscard]] int length() const { return static_cast<int>(length_); }

    /// The most places that `count` samples can hold.
    [[nodiscard]] std::size_t most_lines_in(std::size_t count) const {
        return count * static_cast<std::size_t>(ticks_per_sample_) / static_cast<std::size_t>(length_) + 1;
    }

    void reset() {
        until_next_ = first_;
        line_ = 0;
    }

    /// Calls `on_samples(done, count)` on runs that cover `count` samples, and `on_line(number)` just before the
    /// first sample at or after each line's place.
    template <class OnLine, class OnSamples>
    void run(std::size_t count, OnLine&& on_line, OnSamples&& on_samples) {
        for (std::size_t done = 0; done < count;) {
            if (until_next_ <= 0) {
                on_line(line_++);
                until_next_ += length_;
            }
            const std::int64_t run = std::min((until_next_ + ticks_per_sample_ - 1) / ticks_per_sample_,
                                              static_cast<std::int64_t>(count - done));
            on_samples(done, static_cast<std::size_t>(run));
            done += static_cast<std::size_t>(run);
            until_next_ -= run * ticks_per_sample_;
        }
    }

private:
    std::int64_t length_;
    std::int64_t first_;
    std::int64_t ticks_per_sample_;
    std::int64_t until_next_;
    std::int64_t line_ = 0;
};

} // namespace chromacomb
