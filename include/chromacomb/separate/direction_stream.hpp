#pragma once

#include <chromacomb/separate/direction.hpp>
#include <chromacomb/stream/history.hpp>

// The direction-adaptive filter and its detector on endless streams, sample by sample.
namespace chromacomb {

enum class AdaptiveOutput {
    chroma,   ///< The chosen comb's estimate.
    decision, ///< 0 where the first comb is chosen and `unit<T>` where the second is. A soft selection lies between.
};

/// Runs an `Adaptive` between two combs as a `StreamPart`, as `CombCore` runs one comb. Its latency is the distance
/// to the latest tap. The carrier advances by exactly 90° a sample.
///
///     AdaptiveStream<Pal, OffAxisDirection<>> chroma(45);
template <Standard S, class Filter, SampleType T = float, AdaptiveOutput Output = AdaptiveOutput::chroma>
class AdaptiveStream {
public:
    using Sample = T;

    /// `degrees` is the carrier's phase at the first sample. Only `PatternFromPhase` needs it.
    explicit AdaptiveStream(double degrees = 0) : start_(LineCarrier::at_degrees(degrees)) {}

    [[nodiscard]] double latency() const { return static_cast<double>(lead); }

    void reset() {
        history_.reset();
        phase_ = first_phase;
    }

    std::size_t process(std::span<const T> in, std::span<T> out) {
        detail::require_room(in.size(), out.size());
        history_.feed(in, [&](const T* piece, std::size_t done, std::size_t count) {
            // The kernel always starts on a whole cycle, so that its patterns lie alike however the input is split.
            const Raster raster{piece - lead - phase_, start_};
            const std::span<T> line =
                std::span(line_).first(detail::round_up(phase_ + count, std::size_t{line_granule}));
            if constexpr (Output == AdaptiveOutput::chroma) {
                Filter::filter(raster, line);
            } else {
                Filter::decide(raster, line);
            }
            std::copy_n(line.data() + phase_, count, out.data() + done);
            phase_ = (phase_ + count) % cycle;
        });
        return in.size();
    }

private:
    static constexpr std::size_t cycle = 4;
    static constexpr int line_length = S::spec.samples_per_line();
    static constexpr std::ptrdiff_t lead = detail::farthest_tap<Filter>(line_length, 1);
    static constexpr std::ptrdiff_t lag = detail::farthest_tap<Filter>(line_length, -1);
    static constexpr std::size_t first_phase = (cycle - lead % cycle) % cycle;

    /// A pattern depends on which lines have the centre's V switch, and not on that switch itself.
    struct Raster {
        const T* centre;
        LineCarrier start;

        [[nodiscard]] const T* line(int delay) const { return centre + std::ptrdiff_t{delay} * line_length; }

        [[nodiscard]] LineCarrier carrier(int delay) const {
            LineCarrier there = start.advanced(delay * line_length);
            there.v_sign = S::spec.inverts_v_across(delay) ? -1 : 1;
            return there;
        }
    };

    LineCarrier start_;
    std::size_t phase_ = first_phase; ///< Samples from the last whole cycle to the centre of the next output.
    History<T> history_{static_cast<std::size_t>(lead + lag) + cycle};
    AlignedVector<T> line_ = AlignedVector<T>(detail::piece_size + line_granule);
};

/// The direction filter that suits a standard, for samples on the U and V axes in PAL and at any phase in NTSC.
template <Standard S, class Selection = HardSelection>
using DirectionFor =
    std::conditional_t<S::spec.has_v_switch, OnAxisDirection<PatternFromPhase, Selection>, NtscDirection<Selection>>;

/// The direction-adaptive filter as a stream part, which gives chroma about one line late.
///
///     Parallel luma({1, -1}, Delay<float>(), DirectionStream<Pal>());
template <Standard S, SampleType T = float, class Selection = HardSelection>
using DirectionStream = AdaptiveStream<S, DirectionFor<S, Selection>, T>;

/// Its detector alone, which gives 0 where the picture varies less down than across, or equally, and `unit<T>`
/// where it varies more.
template <Standard S, SampleType T = float, class Selection = HardSelection>
using DirectionDetectorStream = AdaptiveStream<S, DirectionFor<S, Selection>, T, AdaptiveOutput::decision>;

} // namespace chromacomb
