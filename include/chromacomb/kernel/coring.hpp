#pragma once

#include <chromacomb/kernel/nearby.hpp>
#include <chromacomb/signal/carrier.hpp>

#include <span>

// For combing chroma between working lines whose carriers bear no fixed relation.
namespace chromacomb::kernel {

namespace detail {

/// Each sample and its slope, times weights for the even samples and for the odd ones.
inline void mix_with_slope(const float* line, std::array<float, 2> own, std::array<float, 2> slope,
                           std::span<float> out) {
    const Periodic<float> of_own({own[0], own[1], own[0], own[1]});
    const Periodic<float> of_sides({slope[0] / 2, slope[1] / 2, slope[0] / 2, slope[1] / 2});
    for_each_whole_pack<float>(out.size(), [=](auto at) {
        const FloatPack sides = nearby<1>(at, line) - nearby<-1>(at, line);
        at.store(out.data(), kernel::fma(at(of_own), at(line), at(of_sides) * sides));
    });
}

} // namespace detail

/// Moves chroma from its `carrier` to one of no phase and no V switch, where its samples are V, U, -V and -U.
inline void to_common_carrier(const float* chroma, LineCarrier carrier, std::span<float> out) {
    const float v = carrier.v_sign;
    detail::mix_with_slope(chroma, {v * carrier.cos, carrier.cos}, {-v * carrier.sin, -carrier.sin}, out);
}

/// The way back. Both are exact for flat colour.
inline void from_common_carrier(const float* chroma, LineCarrier carrier, std::span<float> out) {
    const float v = carrier.v_sign;
    detail::mix_with_slope(chroma, {v * carrier.cos, carrier.cos}, {carrier.sin, v * carrier.sin}, out);
}

/// The mean square of some `chroma` over the three cycles around each sample, from five of their samples.
inline FloatPack chroma_power(Cursor at, const float* chroma) {
    const auto square = [](FloatPack x) { return x * x; };
    const FloatPack inner = square(nearby<-3>(at, chroma)) + square(at(chroma)) + square(nearby<3>(at, chroma));
    const FloatPack outer = square(nearby<-6>(at, chroma)) + square(nearby<6>(at, chroma));
    return kernel::fma(inner, FloatPack(0.25F), outer * FloatPack(0.125F));
}

/// The same along a line.
inline void chroma_power(const float* chroma, std::span<float> power) {
    for_each_whole_pack<float>(power.size(), [=](auto at) { at.store(power.data(), chroma_power(at, chroma)); });
}

/// `line`, less all of `detail` where its `chroma_power` is under a positive `threshold`, and elsewhere a share in
/// inverse proportion to that.
inline void core_detail(const float* line, const float* detail, float threshold, std::span<float> out) {
    for_each_whole_pack<float>(out.size(), [=, limit = FloatPack(threshold)](auto at) {
        at.store(out.data(), at(line) - at(detail) * (limit / kernel::max(chroma_power(at, detail), limit)));
    });
}

} // namespace chromacomb::kernel
