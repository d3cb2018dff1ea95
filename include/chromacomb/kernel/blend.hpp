#pragma once

#include <chromacomb/kernel/nearby.hpp>

#include <span>

// Kernels that blend combs by how much each seems to be wrong, along working lines.
namespace chromacomb::kernel {

/// A line, and the part of it that lies in the chroma band.
struct BandedLine {
    const float* whole; ///< The composite line.
    const float* band;  ///< Its chroma band.
};

/// Four times the sum of `floor` and an energy that is averaged with its neighbours, which removes its ripple at
/// twice the carrier.
inline FloatPack smoothed(Cursor at, const float* energy, float floor) {
    return (nearby<-1>(at, energy) + nearby<1>(at, energy)) + fma(at(energy), FloatPack(2), FloatPack(4 * floor));
}

/// How unlike two lines of opposite chroma phase are: what fails to cancel in the chroma band, plus the
/// difference in luma outside it.
inline void line_mismatch(BandedLine a, BandedLine b, std::span<float> energy) {
    constexpr float residue_weight = 0.25F; // Half of the residue reaches chroma, and this is that squared.
    constexpr float luma_weight = 0.5F;
    for_each_whole_pack<float>(energy.size(), [=](auto at) {
        const FloatPack residue = at(a.band) + at(b.band);
        const FloatPack luma = (at(a.whole) - at(a.band)) - (at(b.whole) - at(b.band));
        at.store(energy.data(),
                 fma(residue, residue * FloatPack(residue_weight), luma * (luma * FloatPack(luma_weight))));
    });
}

/// A neighbouring line's chroma band, and its `line_mismatch` with the centre line.
struct Neighbour {
    const float* band;     ///< Of the neighbouring line.
    const float* mismatch; ///< An energy for each sample.
};

/// Combs `band` with both neighbours, each weighted by the inverse of its mismatch. Mismatches well below
/// `floor` count as equal, which gives the plain three-line comb.
inline void blend_line_combs(const float* band, Neighbour above, Neighbour below, float floor,
                             std::span<float> chroma) {
    for_each_whole_pack<float>(chroma.size(), [=](auto at) {
        const FloatPack error_above = smoothed(at, above.mismatch, floor);
        const FloatPack error_below = smoothed(at, below.mismatch, floor);
        // The division is slow to finish, so only one step waits for it.
        const FloatPack share_above = error_below / (error_above + error_below);
        const FloatPack half_below = at(below.band) * FloatPack(0.5F);
        at.store(chroma.data(), fma(share_above, fma(at(above.band), FloatPack(-0.5F), half_below),
                                    at(band) * FloatPack(0.5F) - half_below));
    });
}

/// `energy = weight × (a - b)² + extra_weight × extra²`.
inline void difference_energy(const float* a, const float* b, float weight, const float* extra, float extra_weight,
                              std::span<float> energy) {
    for_each_whole_pack<float>(energy.size(), [=](auto at) {
        const FloatPack difference = at(a) - at(b);
        at.store(energy.data(),
                 fma(difference * difference, FloatPack(weight), at(extra) * at(extra) * FloatPack(extra_weight)));
    });
}

/// An estimate of chroma, and the energy of what speaks against it.
struct Candidate {
    const float* chroma;
    const float* error; ///< An energy for each sample.
    float floor;        ///< Added to the error: the larger, the less this candidate is preferred.
};

/// The mean of the candidates, each weighted by the inverse of its error over eight samples.
template <std::size_t Count>
void blend_candidates(const std::array<Candidate, Count>& candidates, std::span<float> chroma) {
    constexpr std::size_t span = 8;
    for_each_whole_pack<float>(chroma.size(), [=](auto at) {
        FloatPack sum(0);
        FloatPack weights(0);
        unroll<Count>([&](auto k) {
            const float* error = candidates[k].error;
            FloatPack total = at(error);
            unroll<span - 1>([&](auto tap) { total += nearby<static_cast<int>(tap) - 3>(at, error); });
            const FloatPack weight = FloatPack(1) / fma(total, FloatPack(1.0F / span), FloatPack(candidates[k].floor));
            sum = fma(weight, at(candidates[k].chroma), sum);
            weights += weight;
        });
        at.store(chroma.data(), sum / weights);
    });
}

} // namespace chromacomb::kernel
