#pragma once

#include <chromacomb/kernel/nearby.hpp>
#include <chromacomb/signal/windowed.hpp>

namespace chromacomb {

/// A horizontal low-pass of `2 × Pairs + 1` taps, with a gain of one at zero frequency and none at the carrier.
/// Its response is about a half at `CutoffPercent` of the carrier frequency.
template <std::size_t Pairs, int CutoffPercent>
class LowPass {
public:
    static_assert(Pairs >= 2, "a low-pass needs five taps or more to null the carrier");

    LowPass() {
        constexpr double window_beta = 3;
        const design::Taps full =
            design::low_pass(2 * Pairs + 1, design::carrier_frequency * CutoffPercent / 100, window_beta);
        // Both gains are exact when the taps on each of the carrier's four phases sum to 1/4.
        std::array<double, 4> sums{};
        for (std::size_t i = 0; i < full.size(); ++i) {
            sums[(i + 3 * Pairs) % 4] += full[i];
        }
        for (std::size_t k = 0; k <= Pairs; ++k) {
            taps_[k] = full[Pairs + k] / (4 * sums[k % 4]);
        }
    }

    /// The weights, at 0, 1, 2... samples to each side, of `direct + gain × LP`.
    template <SampleType T>
    [[nodiscard]] std::array<kernel::Lane<T>, Pairs + 1> weights(double direct = 0, double gain = 1) const {
        std::array<kernel::Lane<T>, Pairs + 1> converted{};
        for (std::size_t k = 0; k <= Pairs; ++k) {
            converted[k] = kernel::to_weight<T>((k == 0 ? direct : 0) + gain * taps_[k]);
        }
        return converted;
    }

private:
    std::array<double, Pairs + 1> taps_{};
};

/// Passes the luma below the chroma band.
using LumaLowPass = LowPass<6, 60>;

} // namespace chromacomb
