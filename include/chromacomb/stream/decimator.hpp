#pragma once

#include <chromacomb/signal/compiler.hpp>
#include <chromacomb/stream/history.hpp>
#include <chromacomb/stream/sparse_taps.hpp>

namespace chromacomb {

/// Filters a stream and keeps the first sample of every `Factor`, computing only those.
///
///     Decimator<float, 3> to_a_third(design::low_pass(31, 1.0 / 6));
template <SampleType T, std::size_t Factor>
class Decimator {
public:
    using Sample = T;

    /// `taps` is designed at the input rate, and should stop what lies above `0.5 / Factor` cycles a sample.
    /// With none, samples are only dropped.
    explicit Decimator(const std::vector<double>& taps = {1.0})
        : history_(detail::depth_of(taps)), stride_((history_.depth() + detail::piece_size) / Factor + 1),
          phases_(Factor * stride_) {
        for (std::size_t k = 0; k < taps.size(); ++k) {
            taps_.add(static_cast<std::ptrdiff_t>(place_of(history_.depth() - k)), taps[k]);
        }
    }

    [[nodiscard]] double latency() const { return static_cast<double>(history_.depth()) / 2; }
    [[nodiscard]] Fraction rate() const { return {1, Factor}; }
    [[nodiscard]] std::size_t most_output(std::size_t count) const { return (count + Factor - 1) / Factor; }

    void reset() {
        history_.reset();
        skip_ = 0;
    }

    std::size_t process(std::span<const T> in, std::span<T> out) {
        detail::require_room(kept_of(in.size()), out.size());
        std::size_t written = 0;
        history_.feed(in, [&](const T* piece, std::size_t /*done*/, std::size_t count) {
            const std::size_t kept = kept_of(count);
            if (kept > 0) {
                deal(piece + skip_ - history_.depth(), history_.depth() + count - skip_);
                taps_.apply(phases_.data(), out.subspan(written, kept));
            }
            written += kept;
            skip_ = skip_ + kept * Factor - count;
        });
        return written;
    }

private:
    [[nodiscard]] std::size_t kept_of(std::size_t count) const { return (count + Factor - 1 - skip_) / Factor; }
    [[nodiscard]] std::size_t place_of(std::size_t index) const { return index % Factor * stride_ + index / Factor; }

    /// Deals samples into `Factor` runs, so that each tap reads consecutive memory.
    void deal(const T* CHROMACOMB_RESTRICT samples, std::size_t count) {
        T* CHROMACOMB_RESTRICT phases = phases_.data();
        const std::size_t stride = stride_;
        for (std::size_t i = 0; i < count / Factor; ++i) {
            for (std::size_t phase = 0; phase < Factor; ++phase) {
                phases[phase * stride + i] = samples[i * Factor + phase];
            }
        }
        for (std::size_t i = count - count % Factor; i < count; ++i) {
            phases[place_of(i)] = samples[i];
        }
    }

    History<T> history_;
    std::size_t stride_;
    AlignedVector<T> phases_;
    detail::SparseTaps<T> taps_;
    std::size_t skip_ = 0; ///< Samples to pass over before the next one kept.
};

} // namespace chromacomb
