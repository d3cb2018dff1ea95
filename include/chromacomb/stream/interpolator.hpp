#pragma once

#include <chromacomb/signal/compiler.hpp>
#include <chromacomb/stream/history.hpp>
#include <chromacomb/stream/sparse_taps.hpp>

namespace chromacomb {

/// Raises a stream's rate by `Factor`: as if zeros went between the samples, and a filter then removed the images.
///
///     Interpolator<float, 3> back_up(design::low_pass(31, 1.0 / 6));
template <SampleType T, std::size_t Factor>
class Interpolator {
public:
    using Sample = T;

    /// `taps` is designed at the output rate with a gain of one. The gain lost to the zeros is made up here.
    explicit Interpolator(const std::vector<double>& taps)
        : length_(taps.size()), history_(detail::depth_of(taps) / Factor), phases_(Factor * detail::piece_size) {
        for (std::size_t k = 0; k < taps.size(); ++k) {
            taps_[k % Factor].add(-static_cast<std::ptrdiff_t>(k / Factor), taps[k] * Factor);
        }
    }

    [[nodiscard]] double latency() const { return static_cast<double>(length_ - 1) / (2 * Factor); }
    [[nodiscard]] Fraction rate() const { return {Factor, 1}; }
    [[nodiscard]] std::size_t most_output(std::size_t count) const { return count * Factor; }
    void reset() { history_.reset(); }

    std::size_t process(std::span<const T> in, std::span<T> out) {
        detail::require_room(most_output(in.size()), out.size());
        history_.feed(in, [&](const T* piece, std::size_t done, std::size_t count) {
            for (std::size_t phase = 0; phase < Factor; ++phase) {
                taps_[phase].apply(piece, std::span(phases_).subspan(phase * detail::piece_size, count));
            }
            weave(phases_.data(), count, out.data() + done * Factor);
        });
        return most_output(in.size());
    }

private:
    static void weave(const T* CHROMACOMB_RESTRICT phases, std::size_t count, T* CHROMACOMB_RESTRICT out) {
        for (std::size_t i = 0; i < count; ++i) {
            for (std::size_t phase = 0; phase < Factor; ++phase) {
                out[i * Factor + phase] = phases[phase * detail::piece_size + i];
            }
        }
    }

    std::size_t length_;
    History<T> history_;
    AlignedVector<T> phases_;
    std::array<detail::SparseTaps<T>, Factor> taps_;
};

} // namespace chromacomb
