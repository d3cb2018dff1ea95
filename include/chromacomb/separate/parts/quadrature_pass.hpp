#pragma once

#include <chromacomb/kernel/quadrature.hpp>
#include <chromacomb/separate/band_pass.hpp>

namespace chromacomb {

/// A `BandPass` with a twin of `OddPairs` pairs of taps that passes the same band a quarter of a cycle early.
/// Together they turn chroma to any phase.
template <std::size_t Pairs, int HalfWidthPercent, std::size_t OddPairs = Pairs>
class QuadraturePass {
public:
    QuadraturePass() : even_(BandPass<Pairs, HalfWidthPercent>().template weights<double>()) {
        constexpr double window_beta = 3;
        const design::Taps low =
            design::low_pass(4 * OddPairs + 1, design::carrier_frequency * HalfWidthPercent / 100, window_beta);
        double gain = 0;
        for (std::size_t k = 0; k < OddPairs; ++k) {
            odd_[k] = low[2 * (OddPairs + k) + 1];
            gain += 2 * odd_[k];
        }
        for (std::size_t k = 0; k < OddPairs; ++k) {
            odd_[k] /= k % 2 == 0 ? gain : -gain;
        }
    }

    /// The band of `in_phase`, plus the band of `quadrature` advanced by 90°.
    template <SampleType T>
    void join(const T* in_phase, const T* quadrature, std::span<T> out) const {
        kernel::join_quadrature<T>(in_phase, scaled<T>(even_, 1), quadrature, scaled<T>(odd_, 1), out);
    }

    /// The band of `in`, with its carrier advanced by the angle of `by`.
    template <SampleType T>
    void turn(const T* in, LineCarrier by, std::span<T> out) const {
        kernel::join_quadrature<T>(in, scaled<T>(even_, by.cos), in, scaled<T>(odd_, by.sin), out);
    }

private:
    template <SampleType T, std::size_t Count>
    static std::array<kernel::Lane<T>, Count> scaled(const std::array<double, Count>& taps, double gain) {
        std::array<kernel::Lane<T>, Count> weights{};
        kernel::unroll<Count>([&](auto k) { weights[k] = kernel::to_weight<T>(gain * taps[k]); });
        return weights;
    }

    std::array<double, Pairs + 1> even_;
    std::array<double, OddPairs> odd_{};
};

/// The angle that advances carrier `from` to carrier `to`.
constexpr LineCarrier turn_between(LineCarrier from, LineCarrier to) { return to.turned({from.cos, -from.sin}); }

} // namespace chromacomb
