#pragma once

#include <chromacomb/design/fit/random.hpp>
#include <chromacomb/separate/fitted/model.hpp>

namespace chromacomb::fit {

/// The shape of a model before it is fitted and pruned. Each count is a multiple of 4.
struct Layout {
    std::vector<int> row_reach{8, 3, 2, 1, 0}; ///< As in `fitted::Model`.
    int combs = 64;                            ///< Filters whose outputs are gated into the first estimate.
    int probes = 8;                            ///< Filters that only inform the gate.
    int hidden = 48;                           ///< Channels in each of the first gate's two layers.
    int shared = 16;                           ///< Of those, how many neighbouring columns and lines also read.
    int refining_combs = 24;                   ///< Filters that correct the first estimate.
    int refining_hidden = 32;                  ///< Channels in their gate's one layer.

    /// The layout of `best2d`.
    static Layout within_field() { return {.row_reach = {8}, .refining_combs = 32, .refining_hidden = 48}; }

    /// Fewer channels, each of which takes time however few its weights. It suits 7000 weights or fewer.
    static Layout compact() {
        return {.combs = 48, .hidden = 32, .shared = 12, .refining_combs = 16, .refining_hidden = 20};
    }
};

namespace detail {

/// Builds a model with random weights, but for a few combs that fitting would be slow to find.
class ModelBuilder {
public:
    ModelBuilder(const Spec& spec, const Layout& layout, Random& random)
        : spec_(spec), layout_(layout), random_(random), model_{spec.has_v_switch, layout.row_reach, {}},
          taps_(model_.taps()) {}

    fitted::Model build() {
        add_filters();
        add_estimate();
        add_refinement();
        return std::move(model_);
    }

private:
    using Input = fitted::Input;
    static constexpr int carrier_bin = 4;
    static constexpr Input one{Input::flags, 0};

    static std::vector<Input> channels(int source, int first, int end, int line = 0, int column = 0) {
        std::vector<Input> inputs;
        for (int channel = first; channel < end; ++channel) {
            inputs.push_back({source, channel, line, column});
        }
        return inputs;
    }

    static std::vector<Input> join(std::initializer_list<std::vector<Input>> lists) {
        std::vector<Input> joined;
        for (const std::vector<Input>& list : lists) {
            joined.insert(joined.end(), list.begin(), list.end());
        }
        return joined;
    }

    /// Bin 0 is the mean, which has only one part.
    static Input bin_of(std::size_t tap, int bin, int part) {
        const int channel = bin == 0 ? int{kernel::spectrum::mean_channel} : 2 * bin - 2 + part;
        return {Input::taps, static_cast<int>(tap * kernel::spectrum::channels) + channel};
    }

    [[nodiscard]] std::size_t index_of(fitted::Tap tap) const {
        return std::find(taps_.begin(), taps_.end(), tap) - taps_.begin();
    }
    [[nodiscard]] int antiphase_fields() const { return 2 * spec_.antiphase_line_delay(); }

    /// The first filters are the frame comb, bin by bin, which separates a still picture exactly.
    [[nodiscard]] int frame_channels() const {
        return model_.field_reach() >= antiphase_fields() ? int{kernel::spectrum::bin_channels} : 0;
    }

    void add_layer(fitted::Kind kind, int sums, const std::vector<Input>& inputs, float gain) {
        fitted::Layer& layer = model_.layers.emplace_back(fitted::Layer{kind, {}});
        layer.blocks.resize(sums / kernel::block_outputs,
                            {inputs, std::vector<float>(inputs.size() * kernel::block_outputs)});
        for (fitted::Block& block : layer.blocks) {
            for (float& value : block.weights) {
                value = random_.normal() * gain / std::sqrt(static_cast<float>(inputs.size()));
            }
        }
    }

    void add_filters() {
        add_layer(fitted::Kind::filters, 2 * (layout_.combs + layout_.probes), {}, 0);
        for (int filter = 0; filter < layout_.combs + layout_.probes; ++filter) {
            fitted::Block& block = model_.layers[0].blocks[filter / 2];
            const bool is_probe = filter >= layout_.combs;
            constexpr std::array comb_bins{4, 3, 5, 4, 3, 2, 4, 3, 5, 6};
            constexpr std::array probe_bins{0, 1, 1, 0, 1, 2};
            int bin = is_probe ? probe_bins[filter / 2 % probe_bins.size()] : comb_bins[filter / 2 % comb_bins.size()];
            if (2 * filter < frame_channels()) {
                bin = filter + 1;
                for (int part = 0; part < 2; ++part) {
                    const int output = filter % 2 * 2 + part;
                    block.weight(bin_of(index_of({-antiphase_fields(), 0}), bin, part), output) = 0.25F;
                    block.weight(bin_of(index_of({antiphase_fields(), 0}), bin, part), output) = 0.25F;
                    if (bin != carrier_bin) {
                        block.weight(bin_of(0, bin, part), output) = 0.5F;
                    }
                }
            } else {
                start_filter(block, filter % 2 * 2, bin);
            }
            widen(block, bin, is_probe);
        }
    }

    /// A comb of the line itself and a pair of taps on opposite sides of it.
    void start_filter(fitted::Block& block, int output, int bin) {
        const auto distance = [&](std::size_t t) { return std::abs(taps_[t].field) + std::abs(taps_[t].row) / 2; };
        const auto pick = [&] {
            return static_cast<std::size_t>(random_.whole(1, static_cast<int>(taps_.size()) - 1));
        };
        const std::size_t first = pick();
        const std::size_t second = pick();
        const std::size_t tap = distance(first) < distance(second) ? first : second;
        const std::size_t opposite = index_of({-taps_[tap].field, -taps_[tap].row});
        if (bin == 0) {
            block.weight(bin_of(tap, 0, 0), output) = 1;
            block.weight(bin_of(opposite, 0, 0), output + 1) = 1;
            return;
        }
        const auto add = [&](std::size_t from, float size, float angle) {
            block.weight(bin_of(from, bin, 0), output) += size * std::cos(angle);
            block.weight(bin_of(from, bin, 1), output) -= size * std::sin(angle);
            block.weight(bin_of(from, bin, 0), output + 1) += size * std::sin(angle);
            block.weight(bin_of(from, bin, 1), output + 1) += size * std::cos(angle);
        };
        constexpr float outer_weight = 0.4F;
        constexpr float centre_weight = 0.5F;
        const float angle = static_cast<float>(radians(90 * random_.whole(0, 3)));
        add(tap, outer_weight, angle);
        add(opposite, random_.chance(0.5F) ? outer_weight : 0, -angle);
        if (bin != carrier_bin) {
            add(0, centre_weight, 0);
        }
    }

    /// Lets a filter draw on its bin and its mirror image in every tap, and on the bins beside it in near taps.
    void widen(fitted::Block& block, int own_bin, bool is_probe) {
        constexpr float first_weight = 0.003F; // Small enough to leave the comb that it starts as.
        for (std::size_t tap = 0; tap < taps_.size(); ++tap) {
            const int distance = std::abs(taps_[tap].field) + std::abs(taps_[tap].row) / 2;
            const bool is_mirrored = spec_.has_v_switch && taps_[tap].has_odd_delay();
            for (int bin = 0; bin <= int{kernel::spectrum::bins}; ++bin) {
                const bool is_near = distance <= 2 || model_.field_reach() == 0;
                const bool wanted = bin == own_bin || (tap == 0 && bin > 0) ||
                                    (is_near && std::abs(bin - own_bin) == 1) ||
                                    (own_bin > 1 && bin == 2 * carrier_bin - own_bin &&
                                     (is_mirrored || (is_near && !spec_.has_v_switch)));
                // Only a probe may read what is not zero in flat colour.
                const bool is_level = tap == 0 && (bin == 0 || bin == carrier_bin);
                for (int part = 0; wanted && (is_probe || !is_level) && part < 2; ++part) {
                    for (int output = 0; output < 4; ++output) {
                        block.weight(bin_of(tap, bin, part), output) += first_weight * random_.normal();
                    }
                }
            }
        }
    }

    [[nodiscard]] int last_layer() const { return static_cast<int>(model_.layers.size()) - 1; }

    [[nodiscard]] std::vector<Input> energies(int filters) const {
        return channels(filters, model_.layers[filters].sums(), model_.layers[filters].channels());
    }

    /// Gains for the first `combs` of a layer of filters, and the spectrum that they make.
    void add_gate(int filters, int combs, const std::vector<Input>& inputs) {
        add_layer(fitted::Kind::gate, combs, inputs, 1);
        for (int comb = 0; comb < combs; ++comb) {
            fitted::Block& block = model_.layers.back().blocks[comb / 4];
            block.weight(energies(filters)[comb], comb % 4) = 0;
            block.weight(one, comb % 4) = -1;
        }
        constexpr float mixing_spread = 0.05F; // Of its first weights.
        add_layer(fitted::Kind::linear, 16, channels(last_layer(), 0, 2 * combs), mixing_spread);
    }

    /// Adds the first channels of `source` to the latest spectrum.
    void pass_on(int source, int count) {
        for (int k = 0; k < count; ++k) {
            model_.layers.back().blocks[k / 4].weight({source, k}, k % 4) = 1;
        }
    }

    void add_estimate() {
        const int hidden = layout_.hidden;
        const int shared = layout_.shared;
        const int flags = model_.field_reach() > 0 ? model_.flag_count() : 1;
        add_layer(fitted::Kind::rectified, hidden, join({energies(0), channels(Input::flags, 0, flags)}), 1);
        add_layer(fitted::Kind::rectified, hidden,
                  join({channels(1, 0, hidden), channels(1, 0, shared, 0, -1), channels(1, 0, shared, 0, 1), {one}}),
                  1);
        add_gate(0, layout_.combs, join({channels(2, 0, hidden), channels(1, shared, hidden)}));
        pass_on(last_layer() - 1, frame_channels());
    }

    /// A second stage, whose filters compare the estimate with the signal, and with the estimates around it.
    void add_refinement() {
        constexpr int first_filters_read = 24;
        const int estimate = last_layer();
        std::vector<Input> inputs =
            channels(0, frame_channels(), std::min(frame_channels() + 2 * first_filters_read, 2 * layout_.combs));
        for (const auto& [line, column] : {std::pair{0, 0}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}}) {
            inputs = join({inputs, channels(estimate, 2, 12, line, column)});
        }
        for (int row = -4; row <= 4; row += 2) {
            for (int bin = std::abs(row) < 4 ? 1 : 3; bin <= (std::abs(row) < 4 ? 6 : 5); ++bin) {
                if (row != 0 || bin != carrier_bin) {
                    inputs = join({inputs, {bin_of(index_of({0, row}), bin, 0), bin_of(index_of({0, row}), bin, 1)}});
                }
            }
        }
        constexpr float refining_spread = 0.7F; // Of its first weights.
        add_layer(fitted::Kind::filters, 2 * layout_.refining_combs, inputs, refining_spread);
        const int filters = last_layer();
        add_layer(fitted::Kind::rectified, layout_.refining_hidden,
                  join({energies(filters),
                        channels(2, 0, layout_.hidden),
                        channels(2, 0, layout_.shared, -1),
                        channels(2, 0, layout_.shared, 1),
                        {one}}),
                  1);
        add_gate(filters, layout_.refining_combs, channels(last_layer(), 0, layout_.refining_hidden));
        pass_on(estimate, kernel::spectrum::bin_channels);
    }

    const Spec& spec_;
    const Layout& layout_;
    Random& random_;
    fitted::Model model_;
    std::vector<fitted::Tap> taps_;
};

} // namespace detail

/// A model that is ready to fit.
inline fitted::Model make_model(const Spec& spec, const Layout& layout, Random& random) {
    return detail::ModelBuilder(spec, layout, random).build();
}

} // namespace chromacomb::fit
