#pragma once

#include <chromacomb/stream/history.hpp>

#include <cmath>

namespace chromacomb {

/// Delays a stream by whole samples.
///
///     Delay<float> quarter_cycle(1);
///     auto one_line = line_delay<Ntsc, float>();
///     auto one_field = field_delay<Pal, std::int16_t>();
template <SampleType T>
class Delay {
public:
    using Sample = T;

    /// The first `samples` of its output are zero.
    explicit Delay(std::size_t samples = 0) : history_(samples) {}

    [[nodiscard]] double latency() const { return static_cast<double>(history_.depth()); }
    void reset() { history_.reset(); }

    std::size_t process(std::span<const T> in, std::span<T> out) {
        detail::require_room(in.size(), out.size());
        history_.feed(in, [&](const T* piece, std::size_t done, std::size_t count) {
            std::copy_n(piece - history_.depth(), count, out.data() + done);
        });
        return in.size();
    }

private:
    History<T> history_;
};

namespace detail {

/// The delay that brings `branch` up to `latency`.
template <StreamPart Branch>
Delay<typename Branch::Sample> padding_for(const Branch& branch, double latency) {
    const double lead = latency - branch.latency();
    require(lead == std::floor(lead), "parallel branches differ in latency by a fraction of a sample");
    return Delay<typename Branch::Sample>(static_cast<std::size_t>(lead));
}

template <StreamPart Branch, SampleType T>
void process_padded(Branch& branch, Delay<T>& padding, std::span<const T> in, std::span<T> out) {
    branch.process(in, out);
    if (padding.latency() > 0) {
        padding.process(out, out);
    }
}

} // namespace detail

/// A delay of whole lines, for a line-locked stream at 4fsc.
template <Standard S, SampleType T = float>
Delay<T> line_delay(std::size_t lines = 1) {
    return Delay<T>(lines * static_cast<std::size_t>(S::spec.samples_per_line()));
}

/// The delay of about a field that inverts chroma: 312 lines in PAL, 263 in NTSC.
template <Standard S, SampleType T = float>
Delay<T> field_delay() {
    return line_delay<S, T>(static_cast<std::size_t>(S::spec.antiphase_field_delay()));
}

} // namespace chromacomb
