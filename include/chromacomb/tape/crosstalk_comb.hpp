#pragma once

#include <chromacomb/signal/windowed.hpp>
#include <chromacomb/stream/history.hpp>
#include <chromacomb/stream/sparse_taps.hpp>

namespace chromacomb {

/// The mean of a stream and its delayed self, turned into phase with it. A carrier at a quarter of the rate that
/// advances by the chosen turn across the delay passes, and one that advances 180° more cancels.
///
///     CrosstalkComb<float> comb(381);
///     comb.set_turn(1); // 381 samples are 95 cycles and a quarter
template <SampleType T>
class CrosstalkComb {
public:
    using Sample = T;

    /// The taps of the 90° shifter, which is centred on the end of the delay.
    static design::Taps shifter() { return design::normalised(design::hilbert(2 * shifter_reach + 1), 0.25); }

    /// `stages` is the delay in samples, and at least 8. The comb starts by adding.
    explicit CrosstalkComb(std::size_t stages) : history_(stages + shifter_reach) {
        detail::require(stages > shifter_reach, "a crosstalk comb needs at least 8 stages");
        const auto delay = static_cast<std::ptrdiff_t>(stages);
        for (auto& taps : taps_) {
            taps.add(0, 0.5);
        }
        taps_[0].add(-delay, 0.5);
        taps_[2].add(-delay, -0.5);
        std::ptrdiff_t offset = std::ptrdiff_t{shifter_reach} - delay;
        for (const double tap : shifter()) {
            taps_[1].add(offset, -tap / 2);
            taps_[3].add(offset--, tap / 2);
        }
    }

    [[nodiscard]] std::size_t stages() const { return history_.depth() - shifter_reach; }

    /// From the next sample on, advances the delayed signal by so many right angles. It adds at 0, subtracts at 2,
    /// and uses the shifter at 1 and 3.
    void set_turn(int right_angles) { turn_ = static_cast<std::size_t>(detail::wrap(right_angles, 4)); }

    [[nodiscard]] double latency() const { return 0; }

    void reset() {
        history_.reset();
        turn_ = 0;
    }

    std::size_t process(std::span<const T> in, std::span<T> out) {
        detail::require_room(in.size(), out.size());
        history_.feed(in, [&](const T* piece, std::size_t done, std::size_t count) {
            taps_[turn_].apply(piece, out.subspan(done, count));
        });
        return in.size();
    }

private:
    static constexpr std::size_t shifter_reach = 7;

    History<T> history_;
    std::array<detail::SparseTaps<T>, 4> taps_;
    std::size_t turn_ = 0;
};

} // namespace chromacomb
