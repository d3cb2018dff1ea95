#pragma once

#include <chromacomb/kernel/sparse.hpp>
#include <chromacomb/kernel/spectrum.hpp>
#include <chromacomb/signal/error.hpp>
#include <chromacomb/signal/standard.hpp>

#include <cstdlib>
#include <vector>

/// The parts of the fitted separator. docs/best.md shows how they join.
namespace chromacomb::fitted {

/// A line near the one being separated: `field` fields later, and `row` rows of the frame lower.
struct Tap {
    int field = 0; ///< Fields later.
    int row = 0;   ///< Frame rows below.

    /// In every standard with a V switch, it is the other way after an odd number of lines.
    [[nodiscard]] constexpr bool has_odd_delay() const { return (field + row) / 2 % 2 != 0; }
    constexpr bool operator==(const Tap&) const = default;
};

/// One value that a layer reads, from a `channel` of an earlier layer, of a tap's spectrum, or of the flags.
struct Input {
    /// Channel `15 t + c` is channel `c` of tap `t`. Away from tap 0, the carrier's bin and the mean are
    /// differences from tap 0, so that they too are zero in flat colour.
    static constexpr int taps = -1;
    /// Channel 0 is always 1. Channel `1 + f` is 1 if the window's field `f`, counted from the earliest, is missing.
    /// After those come the levels of the field's noise, from `Model::noise_flag(0)`.
    static constexpr int flags = -2;

    int source = flags; ///< A layer's number, `taps` or `flags`.
    int channel = 0;    ///< Of that source.
    int line = 0;       ///< From -1 to 1, for a layer.
    int column = 0;     ///< Likewise.

    /// For `taps`: the `t` and the `c` above.
    [[nodiscard]] constexpr std::size_t tap() const {
        return static_cast<std::size_t>(channel) / kernel::spectrum::channels;
    }
    /// Its place among all the taps' channels.
    [[nodiscard]] constexpr std::size_t tap_channel() const {
        return static_cast<std::size_t>(channel) % kernel::spectrum::channels;
    }

    constexpr bool operator==(const Input&) const = default;
};

/// Four of a layer's sums. `weights` has four values for each input.
struct Block {
    std::vector<Input> inputs;
    std::vector<float> weights; ///< For each input, one for each output.

    /// Adds the input if the block lacks it.
    float& weight(const Input& input, std::size_t output) {
        const auto index = static_cast<std::size_t>(std::find(inputs.begin(), inputs.end(), input) - inputs.begin());
        if (index == inputs.size()) {
            inputs.push_back(input);
            for (std::size_t k = 0; k < kernel::block_outputs; ++k) {
                weights.push_back(0);
            }
        }
        return weights[index * kernel::block_outputs + output];
    }

    /// Removes each input for which `is_unwanted(input)`, with its weights.
    template <class IsUnwanted>
    void remove_inputs(IsUnwanted is_unwanted) {
        std::size_t kept = 0;
        for (std::size_t k = 0; k < inputs.size(); ++k) {
            if (!is_unwanted(inputs[k])) {
                for (std::size_t output = 0; output < kernel::block_outputs; ++output) {
                    weights[kept * kernel::block_outputs + output] = weights[k * kernel::block_outputs + output];
                }
                inputs[kept++] = inputs[k];
            }
        }
        inputs.resize(kept);
        weights.resize(kept * kernel::block_outputs);
    }

    bool operator==(const Block&) const = default;
};

/// What a layer does with its `n` sums, and the channels that result.
enum class Kind {
    linear,    ///< The sums.
    filters,   ///< The sums, then the log energy of each pair of them.
    rectified, ///< The sums, with negative ones raised to zero.
    gate,      ///< The first `n` pairs of the latest filters, each times a gain from 0 to 1; then those gains.
};

/// A sparse matrix, and what is done with its sums.
struct Layer {
    Kind kind = Kind::linear; ///< What follows its sums.
    std::vector<Block> blocks;

    /// How many it makes.
    [[nodiscard]] int sums() const { return static_cast<int>(blocks.size() * kernel::block_outputs); }
    /// How many it gives.
    [[nodiscard]] int channels() const {
        return kind == Kind::filters ? sums() * 3 / 2 : sums() * (kind == Kind::gate ? 3 : 1);
    }
    /// How many channels of the latest filters it scales.
    [[nodiscard]] int gated_channels() const { return kind == Kind::gate ? 2 * sums() : 0; }

    /// Over all of its blocks.
    [[nodiscard]] std::size_t input_count() const {
        std::size_t count = 0;
        for (const Block& block : blocks) {
            count += block.inputs.size();
        }
        return count;
    }

    bool operator==(const Layer&) const = default;
};

/// Everything that fitting finds. Only the first layer reads other fields. The last gives the spectrum of the
/// line's chroma, less tap 0's carrier bin.
struct Model {
    static constexpr int max_field_reach = 4; ///< Fields to each side.
    static constexpr int max_row_reach = 10;  ///< Rows above and below.
    static constexpr int max_layers = 16;
    static constexpr int max_blocks = 128;
    static constexpr int max_lead = 3; ///< Lines by which a layer may run ahead.
    /// How many inputs say how noisy the field is.
    static constexpr int noise_bands = 3;

    bool has_v_switch = true; ///< Whether it is for PAL.
    /// How many rows above and below it reads in this field, in the fields next to it, and so on.
    std::vector<int> row_reach;
    std::vector<Layer> layers; ///< In the order that they run.

    /// Fields to each side.
    [[nodiscard]] int field_reach() const { return static_cast<int>(row_reach.size()) - 1; }
    /// Rows above and below, in one field.
    [[nodiscard]] int rows_in(int field) const { return row_reach[static_cast<std::size_t>(std::abs(field))]; }
    /// How many inputs say which fields are missing.
    [[nodiscard]] int flag_count() const { return 2 * field_reach() + 2; }
    /// The flag that says whether `field` is missing.
    [[nodiscard]] int flag_of(int field) const { return 1 + field_reach() + field; }
    /// The channel of the flags that says how noisy a `band` is.
    [[nodiscard]] int noise_flag(int band) const { return flag_count() + band; }

    /// The multiple of tap 0's `channel` that is added to `tap`'s before a layer reads it. A missing tap reads as
    /// zero, just as it would in flat colour, so saturation cannot suffer.
    [[nodiscard]] float share_of_tap_zero(Tap tap, std::size_t channel) const {
        namespace spectrum = kernel::spectrum;
        if (tap == Tap{} || (channel / 2 != spectrum::carrier_channel / 2 && channel != spectrum::mean_channel)) {
            return 0;
        }
        return channel == spectrum::carrier_channel + 1 && has_v_switch && tap.has_odd_delay() ? 1 : -1;
    }

    /// Tap 0 is the line being separated.
    [[nodiscard]] std::vector<Tap> taps() const {
        std::vector<Tap> all{Tap{}};
        for (int field = -field_reach(); field <= field_reach(); ++field) {
            for (int row = -rows_in(field); row <= rows_in(field); row += 2) {
                if (field != 0 || row != 0) {
                    all.push_back({field, row});
                }
            }
        }
        return all;
    }

    /// The layer of filters that a gate applies to.
    [[nodiscard]] std::size_t filters_before(std::size_t gate) const {
        while (gate > 0 && layers[gate].kind != Kind::filters) {
            --gate;
        }
        return gate;
    }

    /// Calls `visit(input)` for all that a layer reads: any filters that it gates, and then each block's inputs.
    template <class Visit>
    void for_each_input(std::size_t layer, Visit visit) const {
        for (int channel = 0; channel < layers[layer].gated_channels(); ++channel) {
            visit(Input{static_cast<int>(filters_before(layer)), channel});
        }
        for (const Block& block : layers[layer].blocks) {
            for (const Input& input : block.inputs) {
                visit(input);
            }
        }
    }

    /// For each layer, how many lines above and below the output line it is needed for.
    [[nodiscard]] std::vector<int> leads() const {
        std::vector<int> lead(layers.size());
        for (std::size_t number = layers.size(); number-- > 1;) {
            lead[number - 1] = std::max(lead[number - 1], lead[number]);
            for_each_input(number, [&](Input input) {
                if (input.source >= 0) {
                    int& needed = lead[static_cast<std::size_t>(input.source)];
                    needed = std::max(needed, lead[number] + std::abs(input.line));
                }
            });
        }
        return lead;
    }

    /// The number of weights that cost a multiplication for each column of 8 samples. Those of the flags do not,
    /// since the flags hold for a whole field.
    [[nodiscard]] std::size_t size() const {
        std::size_t count = 0;
        for (const Layer& layer : layers) {
            for (const Block& block : layer.blocks) {
                for (const Input& input : block.inputs) {
                    count += input.source == Input::flags ? 0 : kernel::block_outputs;
                }
            }
        }
        return count;
    }

    bool operator==(const Model&) const = default;
};

namespace detail {

using chromacomb::detail::fail, chromacomb::detail::require;

inline bool can_read(const Model& model, int number, const Input& input, const std::vector<Tap>& taps) {
    if (input.source < Input::flags || input.source >= number) {
        return false;
    }
    if (input.source == Input::taps) {
        const std::size_t tap = input.tap();
        return tap < taps.size() && (number == 0 || taps[tap].field == 0) && input.line == 0 && input.column == 0;
    }
    int channels = model.noise_flag(Model::noise_bands);
    if (input.source >= 0) {
        channels = model.layers[static_cast<std::size_t>(input.source)].channels();
    }
    return input.channel >= 0 && input.channel < channels &&
           std::max(std::abs(input.line), std::abs(input.column)) <= (input.source >= 0 ? 1 : 0);
}

} // namespace detail

/// Throws an `Error` unless the model can run.
inline void validate(const Model& model) {
    using detail::require;
    require(!model.row_reach.empty() && model.field_reach() <= Model::max_field_reach,
            "the coefficients must span from 1 to 9 fields");
    for (int field = 0; field <= model.field_reach(); ++field) {
        const int rows = model.rows_in(field);
        require(rows >= 0 && rows <= Model::max_row_reach && (rows + field) % 2 == 0,
                "the coefficients read a row that is too far away or not in its field");
    }
    require(model.layers.size() >= 2 && model.layers.size() <= Model::max_layers &&
                model.layers.front().kind == Kind::filters && model.layers.back().kind == Kind::linear &&
                model.layers.back().sums() >= int{kernel::spectrum::bin_channels},
            "the coefficients must have up to 16 layers, from filters to a spectrum");
    const std::vector<Tap> taps = model.taps();
    for (std::size_t number = 0; number < model.layers.size(); ++number) {
        const Layer& layer = model.layers[number];
        require(layer.blocks.size() <= Model::max_blocks, "a layer of the coefficients has more than 128 blocks");
        require(layer.gated_channels() <= model.layers[model.filters_before(number)].sums(),
                "the coefficients gate more filters than there are");
        for (const Block& block : layer.blocks) {
            require(block.weights.size() == block.inputs.size() * kernel::block_outputs,
                    "the coefficients must have four weights for each input");
            for (const Input& input : block.inputs) {
                require(detail::can_read(model, static_cast<int>(number), input, taps),
                        "the coefficients read a value that does not exist");
            }
        }
    }
    require(model.leads().front() <= Model::max_lead, "the coefficients' layers look more than 3 lines ahead");
}

/// Throws an `Error` unless the model was fitted for this kind of standard and reads no more fields than there are.
inline void require_suits(const Model& model, const Spec& spec, int field_reach) {
    if (model.has_v_switch != spec.has_v_switch) {
        detail::fail("the coefficients were fitted for %s, not %s", model.has_v_switch ? "pal" : "ntsc",
                     spec.name.data());
    }
    if (model.field_reach() > field_reach) {
        detail::fail("the coefficients span %d fields, but this decoder reads %d", 2 * model.field_reach() + 1,
                     2 * field_reach + 1);
    }
}

} // namespace chromacomb::fitted
