#pragma once

#include <chromacomb/kernel/fir.hpp>
#include <chromacomb/kernel/search.hpp>
#include <chromacomb/secam/filters.hpp>

namespace chromacomb::secam {

/// De-emphasis remembers. Whatever was lost to clipping or to a click comes out as a streak, of unknown height and
/// known decay. Where the colour after such damage is flat apart from that shape, this takes it away.
/// Its lines are at `quarter_rate`, and colour is a deviation in cycles a sample.
class TailRemover {
public:
    TailRemover() {
        const std::vector<double> poles = pre_emphasis(quarter_rate).numerator;
        double mean = 0;
        for (std::size_t k = 0; k < decay_.size(); ++k) {
            decay_[k] = static_cast<float>(std::pow(-poles[1] / poles[0], static_cast<double>(k)));
            mean += k >= settling && k < settling + window ? static_cast<double>(decay_[k]) / window : 0;
        }
        for (std::size_t k = 0; k < window; ++k) {
            shape_[k] = decay_[settling + k] - static_cast<float>(mean);
            shape_power_ += shape_[k] * shape_[k];
        }
    }

    /// `damage` is a half or more at the samples that were lost.
    void remove(std::span<const float> damage, std::span<float> colour) const {
        constexpr float lost = 0.5F;
        chromacomb::detail::require(damage.size() == colour.size(), "a line's damage and colour must be of one length");
        for (std::size_t begin = kernel::find_not_below(damage, 0, lost); begin < damage.size();) {
            const std::size_t end = kernel::find_below(damage, begin, lost);
            const std::size_t next = kernel::find_not_below(damage, end, lost);
            if (next - end >= settling + window) {
                remove_one(colour[std::max(begin, settling) - settling], colour.subspan(end));
            }
            begin = next;
        }
    }

private:
    /// In samples: for the edge to stop ringing, and then for the fit.
    static constexpr std::size_t settling = 2;
    static constexpr std::size_t window = 12;
    static constexpr std::size_t tail_length = 48; ///< In samples, by which time a tail has fallen to 0.3%.

    // How far a fitted tail is believed. They are tuned on simulated clicks and clipping.
    static constexpr float share_of_edge = 0.1F; ///< A tail's likely height, against the edge that caused it.
    static constexpr float least_likely = 2e-3F; ///< Its likely height with no edge, in cycles a sample: 9 kHz.
    static constexpr float misfit_doubt = 4;     ///< The weight of the power that the tail's shape does not explain.
    static constexpr float height_doubt = 0.03F; ///< That of the tail's own: one far too high is the picture's.

    void remove_one(float before, std::span<float> after) const {
        float sum = 0;
        float squares = 0;
        float projection = 0;
        for (std::size_t k = 0; k < window; ++k) {
            const float step = after[settling + k] - before;
            sum += step;
            squares += step * step;
            projection += step * shape_[k];
        }
        const float height = projection / shape_power_;
        const float misfit = std::max(squares - sum * sum / window - height * projection, 0.0F);
        const float likely = share_of_edge * std::abs(sum) / window + least_likely;
        const float doubt = misfit_doubt * misfit + height_doubt * height * height;
        const float removed = height * likely * likely / (likely * likely + doubt);
        const std::array<kernel::Term<float>, 2> terms{{{after.data(), 1}, {decay_.data(), -removed}}};
        kernel::weighted_sum<float>(terms, after.first(std::min(decay_.size(), after.size())));
    }

    std::array<float, tail_length> decay_{};
    std::array<float, window> shape_{}; ///< The decay within the window, less its mean.
    float shape_power_ = 0;
};

} // namespace chromacomb::secam
