#pragma once

#include <chromacomb/stream/history.hpp>
#include <chromacomb/stream/polyphase.hpp>

namespace chromacomb {

/// Changes a stream's rate by any ratio from 1/64 to 64.
///
///     Resampler to_18_mhz({1152, 1135}, PolyphaseFilter::between(1135, 1152, 400));
class Resampler {
public:
    using Sample = float;

    /// `rate` is the samples out for each sample in.
    Resampler(Fraction rate, PolyphaseFilter filter)
        : rate_(rate), step_(step_for(rate)), filter_(std::move(filter)), history_(filter_.table().taps - 1) {}

    [[nodiscard]] double latency() const { return filter_.reach(); }
    [[nodiscard]] Fraction rate() const { return rate_; }

    [[nodiscard]] std::size_t most_output(std::size_t count) const {
        return static_cast<std::size_t>(static_cast<double>(count) * rate_.value()) + 2;
    }

    void reset() {
        history_.reset();
        next_ = 0;
    }

    std::size_t process(std::span<const float> in, std::span<float> out) {
        std::size_t written = 0;
        history_.feed(in, [&](const float* piece, std::size_t /*done*/, std::size_t count) {
            const kernel::Position end = kernel::Position{count} << kernel::position_bits;
            const std::size_t outputs = (end + step_ - 1 - next_) / step_;
            detail::require_room(written + outputs, out.size());
            kernel::resample(piece - history_.depth(), filter_.table(), next_, step_, {},
                             out.subspan(written, outputs));
            written += outputs;
            next_ = next_ + outputs * step_ - end;
        });
        return written;
    }

private:
    /// The inverse of `rate` by long division. It is rounded up, so that an output due exactly on a sample waits for
    /// it.
    static kernel::Position step_for(Fraction rate) {
        detail::require(rate.numerator > 0 && rate.denominator > 0 && rate.value() >= 1.0 / 64 && rate.value() <= 64,
                        "a resampler's ratio must lie between 1/64 and 64");
        const auto divisor = static_cast<std::uint64_t>(rate.numerator);
        auto remainder = static_cast<std::uint64_t>(rate.denominator);
        kernel::Position step = 0;
        for (int bit = 0; bit <= kernel::position_bits; ++bit) {
            step = 2 * step + remainder / divisor;
            remainder = 2 * (remainder % divisor);
        }
        return step + (remainder == 0 ? 0 : 1);
    }

    Fraction rate_;
    kernel::Position step_;
    kernel::Position next_ = 0; ///< Of the next output, from the start of the next piece.
    PolyphaseFilter filter_;
    History<float> history_;
};

} // namespace chromacomb
