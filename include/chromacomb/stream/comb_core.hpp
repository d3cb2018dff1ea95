#pragma once

#include <chromacomb/stream/comb.hpp>
#include <chromacomb/stream/history.hpp>

namespace chromacomb {

/// Runs a `Comb` on a stream. Its latency is the distance to the latest tap.
///
///     CombCore<ThreeTapComb<1>, float> chroma(Ntsc::spec.samples_per_line());
template <class TapList, SampleType T = float>
class CombCore {
public:
    using Sample = T;

    /// `samples_per_line` is the length of each line delay.
    explicit CombCore(int samples_per_line)
        : line_length_(samples_per_line), lead_(farthest(1)), history_(static_cast<std::size_t>(lead_ + farthest(-1))) {
        detail::require(samples_per_line > 0, "a line needs at least one sample");
    }

    [[nodiscard]] double latency() const { return static_cast<double>(lead_); }
    void reset() { history_.reset(); }

    std::size_t process(std::span<const T> in, std::span<T> out) {
        detail::require_room(in.size(), out.size());
        history_.feed(in, [&](const T* piece, std::size_t done, std::size_t count) {
            TapList::filter(Raster{piece - lead_, line_length_}, out.subspan(done, count));
        });
        return in.size();
    }

private:
    struct Raster {
        const T* centre;
        std::ptrdiff_t line_length;

        [[nodiscard]] const T* line(int delay) const { return centre + delay * line_length; }
    };

    /// Samples to the last tap (`direction` 1) or the first (-1).
    [[nodiscard]] std::ptrdiff_t farthest(int direction) const {
        return detail::farthest_tap<TapList>(line_length_, direction);
    }

    std::ptrdiff_t line_length_;
    std::ptrdiff_t lead_;
    History<T> history_;
};

} // namespace chromacomb
