#pragma once

#include <chromacomb/kernel/fir.hpp>
#include <chromacomb/signal/carrier.hpp>
#include <chromacomb/stream/part.hpp>

namespace chromacomb {

/// A cosine of amplitude `unit<T>`. Its frequency is an exact fraction, so its phase never drifts.
///
///     Oscillator<float> sine({1, 12}, -90); // a twelfth of the sample rate
///     sine.generate(block);
template <SampleType T>
class Oscillator {
public:
    using Sample = T;

    /// `frequency` is in cycles a sample, and may be negative. `degrees` is the phase of the first sample.
    explicit Oscillator(Fraction frequency, double degrees = 0)
        : period_(frequency.denominator), start_degrees_(degrees), degrees_(degrees) {
        detail::require(period_ > 0 && period_ < (std::int64_t{1} << 52), "a frequency needs a positive denominator");
        step_ = detail::wrap(frequency.numerator, period_);
        for (std::size_t i = 0; i < run; ++i) {
            const double angle = angle_of(step_ * static_cast<std::int64_t>(i));
            cosine_[i] = static_cast<T>(kernel::to_weight<T>(std::cos(angle)));
            sine_[i] = static_cast<T>(kernel::to_weight<T>(std::sin(angle)));
        }
    }

    [[nodiscard]] double latency() const { return 0; }

    void reset() {
        degrees_ = start_degrees_;
        phase_ = 0;
        place_ = 0;
    }

    /// Steps the phase forward from the next sample on.
    void rotate(double degrees) { degrees_ = std::fmod(degrees_ + degrees, 360); }

    /// Fills `out` with the next samples.
    void generate(std::span<T> out) {
        // One tabulated run is turned to the phase at which each run starts.
        while (!out.empty()) {
            const std::size_t count = std::min(out.size(), run - place_);
            const double angle = angle_of(phase_) + radians(degrees_);
            const std::array<kernel::Term<T>, 2> terms{{{&cosine_[place_], kernel::to_weight<T>(std::cos(angle))},
                                                        {&sine_[place_], kernel::to_weight<T>(-std::sin(angle))}}};
            kernel::weighted_sum<T>(terms, out.first(count));
            out = out.subspan(count);
            place_ = (place_ + count) % run;
            if (place_ == 0) {
                phase_ = (phase_ + step_ * static_cast<std::int64_t>(run)) % period_;
            }
        }
    }

private:
    static constexpr std::size_t run = 1024;

    [[nodiscard]] double angle_of(std::int64_t phase) const {
        return radians(360 * Fraction{phase % period_, period_}.value());
    }

    std::int64_t period_;
    std::int64_t step_ = 0;
    std::int64_t phase_ = 0; ///< At the start of this run, in parts of `period_`.
    std::size_t place_ = 0;  ///< Within this run.
    double start_degrees_;
    double degrees_;
    AlignedVector<T> cosine_ = AlignedVector<T>(run);
    AlignedVector<T> sine_ = AlignedVector<T>(run);
};

} // namespace chromacomb
