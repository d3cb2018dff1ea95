#pragma once

#include <chromacomb/kernel/halves.hpp>
#include <chromacomb/separate/fitted/model.hpp>

// A model in 16-bit fixed point. Each plane holds an even channel and the odd one after it, as halves.
namespace chromacomb::fitted::detail {

/// How a model is run. The value is the number of channels in a plane.
enum class Arithmetic { floats = 1, halves = 2 };

constexpr int channels_per_plane(Arithmetic arithmetic) { return static_cast<int>(arithmetic); }

/// Never so in a build that lacks the instructions, which then drops that code.
constexpr bool is_halves(Arithmetic arithmetic) {
    return kernel::detail::has_halves && arithmetic == Arithmetic::halves;
}

/// Bits after the point.
namespace point {
inline constexpr int weight = 11;
inline constexpr int signal = 14; ///< Spectra and combs, which saturate at twice white.
inline constexpr int feature = 9; ///< Log energies, gains and all between them, which saturate at 64.
} // namespace point

/// A linear layer's channels are this much larger than the model's. They are spectra of chroma, which are small, and
/// whose rounding would be most of the error.
inline constexpr float linear_gain = 2;

/// What stands for 1 with that many `bits` after the point.
constexpr float one_at(int bits) { return static_cast<float>(1 << bits); }

constexpr bool sums_signals(Kind kind) { return kind == Kind::linear || kind == Kind::filters; }

inline bool is_signal(const Model& model, const Input& input) {
    if (input.source == Input::taps) {
        return true;
    }
    const Layer& layer = model.layers[static_cast<std::size_t>(input.source)];
    return input.channel < (sums_signals(layer.kind) ? layer.sums() : layer.gated_channels());
}

/// 1 if it is the high half of its plane, and otherwise 0.
constexpr std::size_t half_of(const Input& input) {
    return (input.source == Input::taps ? input.tap_channel() : static_cast<std::size_t>(input.channel)) % 2;
}

/// What a weight is multiplied by, for `linear_gain`.
inline float rescaling(const Model& model, const Layer& layer, const Input& input) {
    const bool reads_linear =
        input.source >= 0 && model.layers[static_cast<std::size_t>(input.source)].kind == Kind::linear;
    return (layer.kind == Kind::linear ? linear_gain : 1) / (reads_linear ? linear_gain : 1);
}

/// Whether no layer mixes signals with features, and every weight fits, whichever differences are folded into it.
/// That holds for what `fit` makes, but the file's format allows more.
inline bool suits_halves(const Model& model) {
    constexpr float weight_limit = one_at(15 - point::weight) - 1;
    bool suits = true;
    for (const Layer& layer : model.layers) {
        for (const Block& block : layer.blocks) {
            // Each channel of the spectrum may gather its weights from every tap.
            std::array<std::array<float, kernel::block_outputs>, kernel::spectrum::channels> gathered{};
            for (std::size_t k = 0; k < block.weights.size(); ++k) {
                const Input& input = block.inputs[k / kernel::block_outputs];
                float size = std::abs(block.weights[k]) * rescaling(model, layer, input);
                if (input.source == Input::taps) {
                    size = gathered[input.tap_channel()][k % kernel::block_outputs] += size;
                }
                suits = suits && size < weight_limit &&
                        (input.source == Input::flags || is_signal(model, input) == sums_signals(layer.kind));
            }
        }
    }
    return suits;
}

/// The faster that this build, processor and model allow.
inline Arithmetic fastest_arithmetic(const Model& model) {
    const bool can = kernel::detail::has_halves && kernel::detail::can_multiply_halves() && suits_halves(model);
    return can ? Arithmetic::halves : Arithmetic::floats;
}

/// Rescales each weight, and rounds it to what a half holds. Differences that are folded in afterwards still cancel
/// exactly.
inline void round_weights(Model& model) {
    for (Layer& layer : model.layers) {
        for (Block& block : layer.blocks) {
            for (std::size_t k = 0; float& weight : block.weights) {
                weight *= rescaling(model, layer, block.inputs[k++ / kernel::block_outputs]);
                weight = std::round(weight * one_at(point::weight)) / one_at(point::weight);
            }
        }
    }
}

/// Writes `block` to `joined` as `HalfProducts` takes it: a low half and a high half in turn, and four weights for the
/// two. An input that is left over is read twice. The block must have no flags, and rounded weights.
inline void join_inputs(const Block& block, Block& joined) {
    constexpr std::size_t outputs = kernel::block_outputs;
    joined.inputs.clear();
    joined.weights.clear();
    std::array<std::size_t, 2> counts{};
    for (std::size_t k = 0; k < block.inputs.size(); ++k) {
        const std::size_t half = half_of(block.inputs[k]);
        const std::size_t turn = counts[half]++;
        if (2 * turn == joined.inputs.size()) {
            joined.inputs.resize(2 * turn + 2, block.inputs[k]);
            joined.weights.resize((turn + 1) * outputs);
        }
        joined.inputs[2 * turn + half] = block.inputs[k];
        for (std::size_t output = 0; output < outputs; ++output) {
            const auto weight = static_cast<int>(block.weights[k * outputs + output] * one_at(point::weight));
            const std::uint32_t bits = std::uint32_t{static_cast<std::uint16_t>(weight)} << 16 * half;
            float& both = joined.weights[turn * outputs + output];
            both = std::bit_cast<float>(std::bit_cast<std::uint32_t>(both) | bits);
        }
    }
}

/// What the sums of a layer of this `kind` start from, for a `bias`. Half a step more makes a shift round them.
inline float fixed_bias(Kind kind, float bias) {
    constexpr float limit = one_at(30);
    const float scaled = bias * one_at(point::weight + (sums_signals(kind) ? point::signal : point::feature));
    return std::bit_cast<float>(static_cast<std::int32_t>(std::clamp(scaled, -limit, limit)) +
                                (1 << (point::weight - 1)));
}

} // namespace chromacomb::fitted::detail
