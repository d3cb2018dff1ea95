#pragma once

#include <chromacomb/kernel/pixels.hpp>

// The local regression of chroma on luma. Luma here is blurred as chroma was, and channels are Y, U and V.
namespace chromacomb::kernel {

/// Lines of products. Four are of slopes: luma's with luma's, U's and V's, and chroma's with its own. The fifth is the
/// square of the detail that blurring took from luma.
template <class T>
using Moments = std::array<T*, 5>;

/// Slopes are those across a row, plus `vertical_share` of those down it. It reads one sample past each end of `row`.
/// `count` is a whole number of packs.
inline void find_moments(Channels<const float> above, Channels<const float> row, Channels<const float> below,
                         const float* sharp_luma, float vertical_share, Moments<float> out, std::size_t count) {
    for_each_whole_pack<float>(count, [=, share = FloatPack(std::sqrt(vertical_share))](auto at) {
        std::array<FloatPack, 3> across;
        std::array<FloatPack, 3> down;
        unroll<3>([&](auto k) {
            across[k] = at(row[k] + 1) - at(row[k] - 1);
            down[k] = (at(below[k]) - at(above[k])) * share;
        });
        const auto product = [&](std::size_t a, std::size_t b) { return fma(across[a], across[b], down[a] * down[b]); };
        const FloatPack detail = at(sharp_luma) - at(row[0]);
        unroll<3>([&](auto k) { at.store(out[k], product(0, k)); });
        at.store(out[3], product(1, 1) + product(2, 2));
        at.store(out[4], detail * detail);
    });
}

/// The share, from 0 to 1, of chroma's slopes that luma's explain. Slopes whose sum of squares is under `floor`
/// count for little.
template <class P>
P explained_share(const std::array<P, 4>& sums, P floor) {
    return fma(sums[1], sums[1], sums[2] * sums[2]) / ((sums[0] + floor) * (sums[3] + floor));
}

/// Takes their means from the slopes of U and V at `steps` places along a profile, with a different profile in each
/// lane. Shading has a steady slope, and says nothing of an edge. Returns the sum of the squares that remain.
inline FloatPack centre_slopes(float* u, float* v, std::size_t steps) {
    FloatPack power(0.0F);
    for (float* slopes : {u, v}) {
        FloatPack sum(0.0F);
        for_each_whole_pack<float>(steps * lanes<float>, [&](auto at) { sum += at(slopes); });
        const FloatPack mean = sum / FloatPack(static_cast<float>(steps));
        for_each_whole_pack<float>(steps * lanes<float>, [&](auto at) {
            const FloatPack slope = at(slopes) - mean;
            power = fma(slope, slope, power);
            at.store(slopes, slope);
        });
    }
    return power;
}

/// In each lane, the size of chroma's edge times the square of the share that luma's slopes explain. That
/// discounts the profiles that match by chance. Chroma's slopes and `power` are from `centre_slopes`.
inline FloatPack match_slopes(Channels<const float> slopes, FloatPack power, float floor, std::size_t steps) {
    FloatPack sum(0.0F);
    std::array<FloatPack, 3> products{sum, sum, sum};
    for_each_whole_pack<float>(steps * lanes<float>, [&](auto at) {
        const FloatPack luma = at(slopes[0]);
        sum += luma;
        unroll<3>([&](auto k) { products[k] = fma(luma, at(slopes[k]), products[k]); });
    });
    const FloatPack luma_power = max(products[0] - sum * sum / FloatPack(static_cast<float>(steps)), FloatPack(0.0F));
    const FloatPack share = explained_share<FloatPack>({luma_power, products[1], products[2], power}, FloatPack(floor));
    return sqrt(power) * share * share;
}

/// How much of each kind of detail `guide_chroma` adds.
struct GuideGains {
    float always;    ///< Of luma's detail, times the regression's slope.
    float explained; ///< The same, and times the `explained_share`.
    float own;       ///< Of chroma's own detail.
    float floor;     ///< Keeps the regression from dividing by nothing.
    /// Luma's squared slopes count as at least this times its squared detail. An edge has more. A fine grating blurs
    /// to nothing, and would otherwise take on the colour of any edge nearby, many times over.
    float least_slope;
    float own_explained = 0; ///< More of chroma's own detail, times the `explained_share`.
    /// Luma's squared slopes gain this share of chroma's. A faint edge in luma would otherwise lend a strong one in
    /// chroma its noise, many times over.
    float ridge = 0;
    float luma_noise = 0; ///< Luma's detail counts for little where its square is under this.
};

/// Adds to U and V the detail that blurring took from each channel of `sharp`. `sums` are moments over a window.
inline void guide_chroma(Channels<const float> sharp, Channels<const float> blurred, Moments<const float> sums,
                         GuideGains gains, std::array<float*, 2> out, std::size_t count) {
    const float noise = std::max(gains.luma_noise, std::numeric_limits<float>::epsilon());
    for_each_whole_pack<float>(count, [=](auto at) {
        const FloatPack luma = max(at(sums[0]), at(sums[4]) * FloatPack(gains.least_slope));
        const std::array sum{luma, at(sums[1]), at(sums[2]), at(sums[3])};
        const FloatPack floor(gains.floor);
        const FloatPack share = explained_share(sum, floor);
        const FloatPack trust = fma(share, FloatPack(gains.explained), FloatPack(gains.always));
        const FloatPack lost = at(sharp[0]) - at(blurred[0]);
        const FloatPack detail =
            lost * (lost * lost) * trust /
            (fma(lost, lost, FloatPack(noise)) * fma(sum[3], FloatPack(gains.ridge), luma + floor));
        const FloatPack own_gain = fma(share, FloatPack(gains.own_explained), FloatPack(gains.own));
        unroll<2>([&](auto k) {
            const FloatPack own = at(sharp[k + 1]);
            at.store(out[k], fma(detail, sum[k + 1], fma(own - at(blurred[k + 1]), own_gain, own)));
        });
    });
}

/// What `calm_chroma` takes for noise, as squares, and how much of it goes.
struct CalmRules {
    float grey;           ///< The value of U and V that is no colour.
    float detail;         ///< Of chroma's distance from its smooth self. It is above 0.
    float in_colour;      ///< What that grows by, times the squared distance from `grey`.
    float luma_between;   ///< Of a row's distance from the other field's. It is above 0.
    float chroma_between; ///< Likewise.
    float amount;         ///< From 0 to 1.
};

/// Moves U and V in `out` to `smooth` where they are already near it. Where the rows `above` and `below`, which are the
/// other field's, show the same picture as `row`, it also evens out the two fields.
inline void calm_chroma(Channels<const float> above, Channels<const float> row, Channels<const float> below,
                        std::array<const float*, 2> smooth, CalmRules rules, std::array<float*, 2> out,
                        std::size_t count) {
    const auto power = [](FloatPack u, FloatPack v) { return fma(u, u, v * v); };
    for_each_whole_pack<float>(count, [=](auto at) {
        const FloatPack colour = power(at(smooth[0]) - FloatPack(rules.grey), at(smooth[1]) - FloatPack(rules.grey));
        const FloatPack noise = fma(colour, FloatPack(rules.in_colour), FloatPack(rules.detail));
        const std::array detail{at(out[0]) - at(smooth[0]), at(out[1]) - at(smooth[1])};
        const FloatPack activity = noise + power(detail[0], detail[1]);
        std::array<FloatPack, 3> between;
        unroll<3>([&](auto k) { between[k] = at(row[k]) - (at(above[k]) + at(below[k])) * FloatPack(0.5F); });
        const FloatPack motion = fma(power(between[1], between[2]), FloatPack(1 / rules.chroma_between),
                                     fma(between[0] * between[0], FloatPack(1 / rules.luma_between), FloatPack(1.0F)));
        // One division serves both shares.
        const FloatPack scale = FloatPack(rules.amount) / (activity * motion);
        const FloatPack flat = scale * noise * motion;
        const FloatPack still = scale * activity * FloatPack(0.5F);
        unroll<2>([&](auto k) { at.store(out[k], at(out[k]) - fma(flat, detail[k], still * between[k + 1])); });
    });
}

} // namespace chromacomb::kernel
