#pragma once

#include <chromacomb/stream/part.hpp>
#include <chromacomb/tape/line_clock.hpp>

#include <cstring>

namespace chromacomb {

/// Drops one sample from every line, or adds a zero to it. Before a decimator, that steps the decimator's phase
/// once a line; the opposite slip after the interpolator undoes it.
///
///     LineSlip<float> to_1143(LineClock(1144, 36), -1);
template <SampleType T>
class LineSlip {
public:
    using Sample = T;

    /// `change` is -1, 0 or 1 samples a line, at the place that `clock` gives.
    LineSlip(LineClock clock, int change) : clock_(clock), change_(change) {
        detail::require(change >= -1 && change <= 1, "a line can slip by one sample at most");
    }

    [[nodiscard]] double latency() const { return 0; }
    [[nodiscard]] Fraction rate() const { return {clock_.length() + change_, clock_.length()}; }

    [[nodiscard]] std::size_t most_output(std::size_t count) const {
        return change_ > 0 ? count + clock_.most_lines_in(count) : count;
    }

    void reset() { clock_.reset(); }

    std::size_t process(std::span<const T> in, std::span<T> out) {
        detail::require_room(most_output(in.size()), out.size());
        std::size_t written = 0;
        std::size_t dropped = 0;
        clock_.run(
            in.size(),
            [&](std::int64_t /*line*/) {
                dropped = change_ < 0 ? 1 : 0;
                if (change_ > 0) {
                    out[written++] = 0;
                }
            },
            [&](std::size_t done, std::size_t count) {
                std::memmove(out.data() + written, in.data() + done + dropped, (count - dropped) * sizeof(T));
                written += count - dropped;
            });
        return written;
    }

private:
    LineClock clock_;
    int change_;
};

} // namespace chromacomb
