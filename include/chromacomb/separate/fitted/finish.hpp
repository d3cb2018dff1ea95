#pragma once

#include <chromacomb/separate/fitted/fixed_point.hpp>

// What each kind of layer does with its sums, as a `finish` for `multiply_tiles`. Each list of places holds those of
// the layer's planes in order.
namespace chromacomb::fitted::detail {

/// A log energy is `scale × log₂(energy + floor) + offset`.
namespace energy {
inline constexpr float floor = 1e-6F;
inline constexpr float scale = 0.25F;
inline constexpr float offset = 3.5F;
} // namespace energy

/// The runs at the `block`th `Count` of `places`.
template <std::size_t Count>
std::array<float*, Count> runs_at(float* origin, const kernel::Place* places, std::size_t block) {
    std::array<float*, Count> runs{};
    kernel::unroll<Count>([&](auto k) { runs[k] = origin + places[Count * block + k]; });
    return runs;
}

struct FinishInFloats {
    using Products = kernel::detail::FloatProducts;
    using FloatPack = kernel::FloatPack;
    using Sums = kernel::BlockSums;
    static constexpr std::size_t outputs = kernel::block_outputs;

    static auto filters(float* workspace, const kernel::Place* out, const kernel::Place* energies) {
        return [=](std::size_t block, std::size_t first) {
            return [to = runs_at<outputs>(workspace + first, out, block),
                    to_energy = runs_at<outputs / 2>(workspace + first, energies, block)](std::size_t at,
                                                                                          const Sums& sum) {
                kernel::unroll<outputs / 2>([&](auto k) {
                    const FloatPack a = sum[2 * k];
                    const FloatPack b = sum[2 * k + 1];
                    const FloatPack power = kernel::fma(a, a, kernel::fma(b, b, FloatPack(energy::floor)));
                    kernel::store(to[2 * k] + at, a);
                    kernel::store(to[2 * k + 1] + at, b);
                    kernel::store(to_energy[k] + at, kernel::rough_log2(power, energy::scale, energy::offset));
                });
            };
        };
    }

    /// `gains` is null if they are not wanted.
    static auto gate(float* workspace, const kernel::Place* out, const kernel::Place* gated,
                     const kernel::Place* gains) {
        return [=](std::size_t block, std::size_t first) {
            float* origin = workspace + first;
            return [=, from = runs_at<2 * outputs>(origin, gated, block),
                    to = runs_at<2 * outputs>(origin, out, block)](std::size_t at, const Sums& sum) {
                const Sums gain = kernel::rough_logistic(sum);
                kernel::unroll<2 * outputs>(
                    [&](auto k) { kernel::store(to[k] + at, gain[k / 2] * kernel::load(from[k] + at)); });
                if (gains != nullptr) {
                    kernel::unroll<outputs>(
                        [&](auto k) { kernel::store(origin + at + gains[outputs * block + k], gain[k]); });
                }
            };
        };
    }

    static auto sums(float* workspace, const kernel::Place* out, bool rectifies) {
        const float least = rectifies ? 0 : std::numeric_limits<float>::lowest();
        return [=](std::size_t block, std::size_t first) {
            return [least, to = runs_at<outputs>(workspace + first, out, block)](std::size_t at, const Sums& sum) {
                kernel::unroll<outputs>(
                    [&](auto k) { kernel::store(to[k] + at, kernel::max(sum[k], FloatPack(least))); });
            };
        };
    }
};

class FinishInHalves {
    using IntPack = kernel::IntPack;
    using Sums = kernel::detail::FixedSums;
    static constexpr std::size_t outputs = kernel::block_outputs;

    /// Two of a block's values, with `Bits` fewer after the point.
    template <int Bits>
    static IntPack joined(const Sums& values, std::size_t plane) {
        return kernel::detail::join_halves(values[2 * plane] >> Bits, values[2 * plane + 1] >> Bits);
    }

    /// In the high half. A float's bits are its `rough_log2` at just the scale that is wanted.
    static IntPack log_energy(IntPack first, IntPack second) {
        using kernel::detail::bits_per_octave, kernel::detail::exponent_bias;
        constexpr int sum_point = point::weight + point::signal;
        constexpr float one = one_at(16 + point::feature);
        static_assert(energy::scale * one == bits_per_octave);
        constexpr auto offset = static_cast<std::int32_t>(energy::offset * one + one_at(15) -
                                                          bits_per_octave * (exponent_bias + 2 * sum_point));
        const kernel::FloatPack a = kernel::to_float(first);
        const kernel::FloatPack b = kernel::to_float(second);
        const kernel::FloatPack least(energy::floor * one_at(sum_point) * one_at(sum_point));
        return kernel::detail::bits_of(kernel::fma(a, a, kernel::fma(b, b, least))) + IntPack(offset);
    }

public:
    using Products = kernel::detail::HalfProducts;

    static auto filters(float* workspace, const kernel::Place* out, const kernel::Place* energies) {
        return [=](std::size_t block, std::size_t first) {
            return [to = runs_at<outputs / 2>(workspace + first, out, block),
                    to_energy = workspace + first + energies[block]](std::size_t at, const Sums& sum) {
                using kernel::detail::store_halves, kernel::detail::mix_halves;
                kernel::unroll<outputs / 2>([&](auto k) { store_halves(to[k] + at, joined<point::weight>(sum, k)); });
                store_halves(to_energy + at, mix_halves(log_energy(sum[0], sum[1]) >> 16, log_energy(sum[2], sum[3])));
            };
        };
    }

    static auto gate(float* workspace, const kernel::Place* out, const kernel::Place* gated,
                     const kernel::Place* gains) {
        return [=](std::size_t block, std::size_t first) {
            float* origin = workspace + first;
            return [=, from = runs_at<outputs>(origin, gated, block),
                    to = runs_at<outputs>(origin, out, block)](std::size_t at, const Sums& sum) {
                using kernel::detail::load_halves, kernel::detail::store_halves, kernel::detail::scale_halves;
                const Sums gain = kernel::detail::fixed_logistic<point::weight + point::feature>(sum);
                kernel::unroll<outputs>(
                    [&](auto k) { store_halves(to[k] + at, scale_halves(load_halves(from[k] + at), gain[k])); });
                if (gains != nullptr) {
                    kernel::unroll<outputs / 2>([&](auto k) {
                        const IntPack both = scale_halves(joined<0>(gain, k), IntPack(1 << point::feature));
                        store_halves(origin + at + gains[outputs / 2 * block + k], both);
                    });
                }
            };
        };
    }

    static auto sums(float* workspace, const kernel::Place* out, bool rectifies) {
        const std::int32_t least = rectifies ? 0 : std::bit_cast<std::int32_t>(0x8000'8000U);
        return [=](std::size_t block, std::size_t first) {
            return [least, to = runs_at<outputs / 2>(workspace + first, out, block)](std::size_t at, const Sums& sum) {
                using kernel::detail::store_halves, kernel::detail::max_halves;
                kernel::unroll<outputs / 2>([&](auto k) {
                    store_halves(to[k] + at, max_halves(joined<point::weight>(sum, k), IntPack(least)));
                });
            };
        };
    }
};

} // namespace chromacomb::fitted::detail
