#pragma once

#include <chromacomb/stream/history.hpp>
#include <chromacomb/stream/sparse_taps.hpp>

namespace chromacomb {

/// A finite impulse response filter. Its latency is the delay to the middle tap, which is exact for the
/// linear-phase filters that `design` makes. Integer taps are rounded to 14 fraction bits.
///
///     Fir<float> low_pass(design::low_pass(31, 0.1));
template <SampleType T>
class Fir {
public:
    using Sample = T;

    explicit Fir(const std::vector<double>& taps) : history_(detail::depth_of(taps)) {
        for (std::size_t k = 0; k < taps.size(); ++k) {
            taps_.add(-static_cast<std::ptrdiff_t>(k), taps[k]);
        }
    }

    [[nodiscard]] double latency() const { return static_cast<double>(history_.depth()) / 2; }
    void reset() { history_.reset(); }

    std::size_t process(std::span<const T> in, std::span<T> out) {
        detail::require_room(in.size(), out.size());
        history_.feed(in, [&](const T* piece, std::size_t done, std::size_t count) {
            taps_.apply(piece, out.subspan(done, count));
        });
        return in.size();
    }

private:
    History<T> history_;
    detail::SparseTaps<T> taps_;
};

} // namespace chromacomb
