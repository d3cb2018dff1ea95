#pragma once

#include <chromacomb/raw/settings.hpp>
#include <chromacomb/signal/windowed.hpp>
#include <chromacomb/stream/decimator.hpp>
#include <chromacomb/sync/detail/sample_buffer.hpp>

namespace chromacomb::detail {

/// Halves a fast converter's rate until it is one that the receiver works at.
class RateReducer {
public:
    /// It takes up to `most_samples` at a time.
    RateReducer(double sample_rate, std::size_t most_samples) {
        // At 54 MHz and above, this half-band filter is flat to 6 MHz, and what would fold there is 65 dB down.
        constexpr std::size_t taps = 19;
        constexpr double beta = 7;
        while (sample_rate / factor() > (1 + rate_leeway) * highest_working_rate) {
            halvers_.emplace_back(design::low_pass(taps, 0.25, beta));
        }
        if (!halvers_.empty()) {
            in_.resize(most_samples);
            out_.resize(most_samples);
        }
    }

    [[nodiscard]] int factor() const { return 1 << halvers_.size(); }

    /// For a `factor` above 1. The result lasts until the next call.
    template <class Sample>
    std::span<const float> reduce(std::span<const Sample> samples) {
        std::size_t count = samples.size();
        to_floats(samples.data(), std::span(in_).first(count));
        for (Decimator<float, 2>& halver : halvers_) {
            count = halver.process(std::span(in_).first(count), out_);
            std::swap(in_, out_);
        }
        return std::span(in_).first(count);
    }

private:
    std::vector<Decimator<float, 2>> halvers_;
    AlignedVector<float> in_;
    AlignedVector<float> out_;
};

} // namespace chromacomb::detail
