#pragma once

#include <chromacomb/design/fit/transmitter.hpp>
#include <chromacomb/kernel/sparse_gradient.hpp>
#include <chromacomb/separate/fitted/placed_layer.hpp>

namespace chromacomb::fit {

/// Runs a model on examples, and adds up the gradient of a loss by back-propagation. It refers to the model,
/// whose weights may change between examples; after any other change, make a new one.
class Gradient {
public:
    /// A number for each weight: by layer, by block, and then in the block's own order.
    using Values = std::vector<std::vector<std::vector<float>>>;

    /// For a model that outlasts it.
    explicit Gradient(const fitted::Model& model) : model_(&model), leads_(model.leads()), taps_(model.taps()) {
        // The planes hold the flags, then each layer's channels, then the taps' channels that are read.
        auto count = static_cast<std::size_t>(model.noise_flag(fitted::Model::noise_bands));
        for (const fitted::Layer& layer : model.layers) {
            first_planes_.push_back(std::exchange(count, count + static_cast<std::size_t>(layer.channels())));
            auto& blocks = values_.emplace_back();
            for (const fitted::Block& block : layer.blocks) {
                blocks.emplace_back(block.weights.size());
            }
        }
        first_planes_.push_back(count);
        for (std::size_t layer = 0; layer < model.layers.size(); ++layer) {
            kernel::Place* place = layers_.emplace_back(model, layer, true).places().data();
            const auto put = [&](fitted::Input input) {
                *place++ = static_cast<kernel::Place>(fitted::Planes::margin + plane_of(input) * stride + first(layer) +
                                                      input.line * Scene::columns + input.column);
            };
            for (int channel = 0; channel < model.layers[layer].channels(); ++channel) {
                put({static_cast<int>(layer), channel});
            }
            model.for_each_input(layer, put);
        }
        outputs_ = slopes_ = fitted::Planes(count + tap_inputs_.size(), stride);
    }

    [[nodiscard]] Values& values() { return values_; }

    /// The mean square error of the model's chroma.
    float forward(const Example& example) {
        load_inputs(example);
        for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
            layers_[layer].run(outputs_.start(), length(layer));
        }

        const std::size_t last = layers_.size() - 1;
        for (std::size_t at = first(last); at < end(last); at += Scene::columns) {
            kernel::spectrum::restore(outputs_[first_planes_[last]] + at, spectrum_of(example, {}) + at, stride,
                                      Scene::columns, example.turns[at / Scene::columns], error_[0] + at);
        }
        // The outer columns lack their neighbours, so the samples beside them do not count.
        Columns counted = Columns::Zero();
        counted.segment<counted_columns>(1) = 1;
        Columns squares = Columns::Zero();
        for (std::size_t n = 0; n < hop; ++n) {
            for (std::size_t at = first(last); at < end(last); at += Scene::columns) {
                Eigen::Map<Columns> error(error_[n] + at);
                error = (error - Columns::Map(example.chroma[n] + at)) * counted;
                squares += error.square();
            }
        }
        return squares.sum() / counted_samples();
    }

    /// Adds `weight` times the gradient of the error that `forward` has just given.
    void backward(const Example& example, float weight) {
        for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
            for (int channel = 0; channel < model_->layers[layer].channels(); ++channel) {
                std::fill_n(slopes_[first_planes_[layer] + channel] + first(layer), length(layer), 0.0F);
            }
        }
        undo_synthesis(example, 2 * weight / counted_samples());
        for (std::size_t layer = layers_.size(); layer-- > 0;) {
            const auto blocks = layers_[layer].blocks();
            for (std::size_t block = 0; block < blocks.size(); ++block) {
                const float* slopes = undo_activation(layer, block * kernel::block_outputs);
                kernel::add_weight_gradient(blocks[block].inputs, outputs_.start(), slopes, stride, length(layer),
                                            values_[layer][block].data());
                if (layer > 0) {
                    kernel::add_input_gradient(blocks[block], slopes_.start(), slopes, stride, length(layer));
                }
            }
        }
    }

private:
    using Columns = Eigen::Array<float, Scene::columns, 1>;
    static constexpr std::size_t stride = Example::stride;
    static constexpr std::size_t hop = kernel::spectrum::hop;
    static constexpr int counted_columns = Scene::columns - 3;

    /// Each layer covers fewer lines than those that it reads above and below.
    [[nodiscard]] std::size_t first(std::size_t layer) const {
        return static_cast<std::size_t>(leads_.front() - leads_[layer]) * Scene::columns;
    }
    [[nodiscard]] std::size_t end(std::size_t layer) const {
        return std::size_t{Scene::lines} * Scene::columns - first(layer);
    }

    [[nodiscard]] std::size_t length(std::size_t layer) const { return end(layer) - first(layer); }

    /// Gives a tap's channel a plane when it is first asked for.
    std::size_t plane_of(const fitted::Input& input) {
        if (input.source != fitted::Input::taps) {
            return (input.source >= 0 ? first_planes_[input.source] : 0) + input.channel;
        }
        const auto index = std::find(tap_inputs_.begin(), tap_inputs_.end(), input) - tap_inputs_.begin();
        if (index == std::ssize(tap_inputs_)) {
            tap_inputs_.push_back(input);
        }
        return first_planes_.back() + index;
    }

    [[nodiscard]] bool is_missing(const Example& example, int field) const {
        return example.missing[static_cast<std::size_t>(field + model_->field_reach())];
    }

    [[nodiscard]] const float* spectrum_of(const Example& example, fitted::Tap tap) const {
        const int line = (tap.row + model_->rows_in(tap.field)) / 2;
        return example.spectra[static_cast<std::size_t>(tap.field + model_->field_reach())][0] + line * Scene::columns;
    }

    void load_inputs(const Example& example) {
        std::fill_n(outputs_[0], end(0), 1.0F);
        for (int field = -model_->field_reach(); field <= model_->field_reach(); ++field) {
            std::fill_n(outputs_[model_->flag_of(field)], end(0), is_missing(example, field) ? 1.0F : 0.0F);
        }
        for (int band = 0; band < fitted::Model::noise_bands; ++band) {
            std::fill_n(outputs_[model_->noise_flag(band)], end(0), example.noise_levels[band]);
        }
        std::size_t plane = first_planes_.back();
        for (const fitted::Input& input : tap_inputs_) {
            const fitted::Tap tap = taps_[input.tap()];
            float* to = outputs_[plane++];
            if (is_missing(example, tap.field)) {
                std::fill_n(to, end(0), 0.0F);
                continue;
            }
            const float* own = spectrum_of(example, tap) + input.tap_channel() * stride;
            const float* centre = spectrum_of(example, {}) + input.tap_channel() * stride;
            const kernel::FloatPack share(model_->share_of_tap_zero(tap, input.tap_channel()));
            kernel::for_each_whole_pack<float>(end(0),
                                               [=](auto at) { at.store(to, kernel::fma(share, at(centre), at(own))); });
        }
    }

    [[nodiscard]] float counted_samples() const {
        return static_cast<float>((Scene::lines - 2 * leads_.front()) * counted_columns * int{hop});
    }

    void undo_synthesis(const Example& example, float scale) {
        namespace spectrum = kernel::spectrum;
        const std::size_t last = layers_.size() - 1;
        for (std::size_t channel = 0; channel < spectrum::bin_channels; ++channel) {
            float* to = slopes_[first_planes_[last] + channel] + first(last);
            for (std::size_t n = 0; n < hop; ++n) {
                const kernel::FloatPack here(scale * spectrum::basis_table[channel][n + hop]);
                const kernel::FloatPack before(scale * spectrum::basis_table[channel][n]);
                const float* error = error_[n] + first(last);
                kernel::for_each_whole_pack<float>(
                    length(last), [=](auto at) { at.store(to, at(to) + here * at(error) + before * at(error - 1)); });
            }
        }
        for (std::size_t at = first(last); at < end(last); at += Scene::columns) {
            std::array<float, 4> transposed = example.turns[at / Scene::columns];
            std::swap(transposed[1], transposed[2]);
            spectrum::turn_back(slopes_[first_planes_[last]] + at, stride, Scene::columns, transposed);
        }
    }

    /// Turns the slopes of a layer's channels into those of four of its sums, and returns them.
    const float* undo_activation(std::size_t layer, std::size_t first_sum) {
        using fitted::detail::PlacedLayer;
        using kernel::FloatPack;
        constexpr float ln2 = std::numbers::ln2_v<float>;
        const fitted::Kind kind = model_->layers[layer].kind;
        const auto sums = static_cast<std::size_t>(model_->layers[layer].sums());
        const auto output = [&](std::size_t from, std::size_t channel) {
            return outputs_[first_planes_[from] + channel] + first(layer);
        };
        const auto slope = [&](std::size_t from, std::size_t channel) {
            return slopes_[first_planes_[from] + channel] + first(layer);
        };
        const auto each = [&](auto body) { kernel::for_each_whole_pack<float>(length(layer), body); };

        for (std::size_t k = first_sum; k < first_sum + kernel::block_outputs; ++k) {
            if (kind == fitted::Kind::rectified) {
                each([value = output(layer, k), to = slope(layer, k)](auto at) {
                    at.store(to, kernel::select(at(value) > FloatPack(0.0F), at(to), FloatPack(0.0F)));
                });
            } else if (kind == fitted::Kind::filters && k % 2 == 0) {
                each([pair = output(layer, k), to = slope(layer, k), from = slope(layer, sums + k / 2)](auto at) {
                    const FloatPack a = at(pair);
                    const FloatPack b = at(pair + stride);
                    const FloatPack factor = at(from) * FloatPack(2 * PlacedLayer::energy_scale / ln2) /
                                             (a * a + b * b + FloatPack(PlacedLayer::energy_floor));
                    at.store(to, kernel::fma(factor, a, at(to)));
                    at.store(to + stride, kernel::fma(factor, b, at(to + stride)));
                });
            } else if (kind == fitted::Kind::gate) {
                const std::size_t filters = model_->filters_before(layer);
                each([gains = output(layer, 2 * sums + k), pair = output(filters, 2 * k), from = slope(layer, 2 * k),
                      to_pair = slope(filters, 2 * k), to = slope(layer, 2 * sums + k)](auto at) {
                    const FloatPack gain = at(gains);
                    const FloatPack of_gain = at(to) + at(from) * at(pair) + at(from + stride) * at(pair + stride);
                    at.store(to_pair, kernel::fma(gain, at(from), at(to_pair)));
                    at.store(to_pair + stride, kernel::fma(gain, at(from + stride), at(to_pair + stride)));
                    at.store(to, of_gain * gain * (FloatPack(1.0F) - gain) * FloatPack(ln2));
                });
            }
        }
        return slope(layer, (kind == fitted::Kind::gate ? 2 * sums : 0) + first_sum);
    }

    const fitted::Model* model_;
    std::vector<int> leads_;
    std::vector<fitted::Tap> taps_;
    std::vector<std::size_t> first_planes_; ///< Of each layer, and then of the taps.
    std::vector<fitted::Input> tap_inputs_;
    std::vector<fitted::detail::PlacedLayer> layers_;
    fitted::Planes outputs_;
    fitted::Planes slopes_; ///< Laid out like `outputs_`. Those of the flags and taps are never read.
    fitted::Planes error_{hop, stride};
    Values values_;
};

} // namespace chromacomb::fit
