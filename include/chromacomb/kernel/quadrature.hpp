#pragma once

#include <chromacomb/kernel/nearby.hpp>

#include <span>

// Kernels that turn chroma to another phase, along working lines. A signal turned by φ is cos φ of itself
// plus sin φ of itself a quarter of a cycle early, so they work on an in-phase and a quadrature line.
namespace chromacomb::kernel {

/// A symmetric filter on `in_phase` plus an antisymmetric one on `quadrature`. `even` applies 0, 2, 4... samples
/// to each side. `odd` applies 1, 3, 5... samples later, and negated as many earlier.
template <SampleType T, std::size_t Even, std::size_t Odd>
void join_quadrature(const T* in_phase, const std::array<Lane<T>, Even>& even, const T* quadrature,
                     const std::array<Lane<T>, Odd>& odd, std::span<T> out) {
    for_each_whole_pack<T>(out.size(), [=, evens = broadcast<T>(even), odds = broadcast<T>(odd)](auto at) {
        Pack<T> sum = sum_around<2>(at, in_phase, evens);
        unroll<Odd>([&](auto k) {
            constexpr int distance = 2 * k + 1;
            sum = fma(nearby<distance>(at, quadrature) - nearby<-distance>(at, quadrature), odds[k], sum);
        });
        at.store(out.data(), unweight<T>(sum));
    });
}

/// Some lines, each with a weight for the in-phase sum and one for the quadrature sum.
template <SampleType T, std::size_t Count>
struct TurnedTerms {
    std::array<const T*, Count> lines{};
    std::array<Lane<T>, Count> in_phase{};
    std::array<Lane<T>, Count> quadrature{};
};

/// Both weighted sums of `terms`. The terms that are `Signed` are also multiplied by `signs`.
template <SampleType T, bool... Signed>
void turned_sums(const TurnedTerms<T, sizeof...(Signed)>& terms, const Periodic<T>& signs, std::span<T> in_phase,
                 std::span<T> quadrature) {
    const auto cosines = broadcast<T>(terms.in_phase);
    const auto sines = broadcast<T>(terms.quadrature);
    for_each_whole_pack<T>(in_phase.size(), [=, lines = terms.lines](auto at) {
        constexpr std::array is_signed{Signed...};
        std::array<Pack<T>, 2> i{Pack<T>(0), Pack<T>(0)};
        std::array<Pack<T>, 2> q = i;
        unroll<is_signed.size()>([&](auto k) {
            constexpr std::size_t group = std::array{Signed...}[k] ? 1 : 0;
            const Pack<T> x = at(lines[k]);
            i[group] = fma(x, cosines[k], i[group]);
            q[group] = fma(x, sines[k], q[group]);
        });
        if constexpr ((Signed || ...)) {
            i[0] = fma(i[1], at(signs), i[0]);
            q[0] = fma(q[1], at(signs), q[0]);
        }
        at.store(in_phase.data(), unweight<T>(i[0]));
        at.store(quadrature.data(), unweight<T>(q[0]));
    });
}

} // namespace chromacomb::kernel
