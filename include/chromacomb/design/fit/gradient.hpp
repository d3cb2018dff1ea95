#pragma once

#include <chromacomb/design/fit/transmitter.hpp>
#include <chromacomb/kernel/sparse_gradient.hpp>

namespace chromacomb::fit {

/// Runs a model on examples, and adds up the gradient of a loss by back-propagation. It refers to the model,
/// whose weights may change between examples; after any other change, make a new one.
class Gradient {
public:
    /// A number for each weight: by layer, by block, and then in the block's own order.
    using Values = std::vector<std::vector<std::vector<float>>>;

    explicit Gradient(const fitted::Model& model)
        : model_(&model), leads_(model.leads()), network_(model, stride), slope_rows_(network_.rows().size()) {
        for (const fitted::Layer& layer : model.layers) {
            const std::size_t number = outputs_.size();
            outputs_.emplace_back(layer.channels(), stride);
            slopes_.emplace_back(layer.channels(), stride);
            for (const int line : {-1, 0, 1}) {
                network_.set_layer(number, line, outputs_.back()[0] + line * Scene::columns);
                slope_rows_[network_.layer_row(number, line)] = slopes_.back()[0] + line * Scene::columns;
            }
            auto& blocks = values_.emplace_back();
            for (const fitted::Block& block : layer.blocks) {
                blocks.emplace_back(block.weights.size());
            }
        }
    }

    [[nodiscard]] Values& values() { return values_; }

    /// The mean square error of the model's chroma.
    float forward(const Example& example) {
        const int reach = model_->field_reach();
        for (int field = -reach; field <= reach; ++field) {
            network_.set_missing(field, example.missing[static_cast<std::size_t>(field + reach)]);
        }
        const auto spectrum_of = [&](fitted::Tap tap) {
            const auto slot = static_cast<std::size_t>(tap.field + reach);
            const int line = (tap.row + model_->rows_in(tap.field)) / 2;
            return example.missing[slot] ? nullptr : example.spectra[slot][0] + line * Scene::columns;
        };
        network_.set_taps(reach, end(0), spectrum_of);
        for (std::size_t layer = 0; layer < outputs_.size(); ++layer) {
            network_.run(layer, first(layer), end(layer), outputs_[layer][0]);
        }

        const std::size_t last = outputs_.size() - 1;
        for (std::size_t at = first(last); at < end(last); at += Scene::columns) {
            network_.finish(outputs_[last][0] + at, spectrum_of({}) + at, Scene::columns,
                            example.turns[at / Scene::columns], error_[0] + at);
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
        for (std::size_t layer = 0; layer < slopes_.size(); ++layer) {
            for (int channel = 0; channel < model_->layers[layer].channels(); ++channel) {
                std::fill_n(slopes_[layer][channel] + first(layer), end(layer) - first(layer), 0.0F);
            }
        }
        undo_synthesis(example, 2 * weight / counted_samples());
        for (std::size_t layer = slopes_.size(); layer-- > 0;) {
            const auto blocks = network_.blocks(layer);
            for (std::size_t block = 0; block < blocks.size(); ++block) {
                const float* slopes = undo_activation(layer, block * kernel::block_outputs);
                kernel::add_weight_gradient(blocks[block].inputs, network_.rows().data(), slopes, stride, first(layer),
                                            end(layer), values_[layer][block].data());
                if (layer > 0) {
                    kernel::add_input_gradient(blocks[block], slope_rows_.data(), slopes, stride, first(layer),
                                               end(layer));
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

    [[nodiscard]] float counted_samples() const {
        return static_cast<float>((Scene::lines - 2 * leads_.front()) * counted_columns * int{hop});
    }

    void undo_synthesis(const Example& example, float scale) {
        namespace spectrum = kernel::spectrum;
        const std::size_t last = slopes_.size() - 1;
        for (std::size_t channel = 0; channel < spectrum::bin_channels; ++channel) {
            float* to = slopes_[last][channel] + first(last);
            for (std::size_t n = 0; n < hop; ++n) {
                const kernel::FloatPack here(scale * spectrum::basis_table[channel][n + hop]);
                const kernel::FloatPack before(scale * spectrum::basis_table[channel][n]);
                const float* error = error_[n] + first(last);
                kernel::for_each_whole_pack<float>(end(last) - first(last), [=](auto at) {
                    at.store(to, at(to) + here * at(error) + before * at(error - 1));
                });
            }
        }
        for (std::size_t at = first(last); at < end(last); at += Scene::columns) {
            std::array<float, 4> transposed = example.turns[at / Scene::columns];
            std::swap(transposed[1], transposed[2]);
            spectrum::turn_back(slopes_[last][0] + at, stride, Scene::columns, transposed);
        }
    }

    /// Turns the slopes of a layer's channels into those of four of its sums, and returns them.
    const float* undo_activation(std::size_t layer, std::size_t first_sum) {
        using fitted::Network;
        using kernel::FloatPack;
        constexpr float ln2 = std::numbers::ln2_v<float>;
        const fitted::Kind kind = model_->layers[layer].kind;
        const auto sums = static_cast<std::size_t>(model_->layers[layer].sums());
        const auto output = [&](std::size_t from, std::size_t channel) {
            return outputs_[from][channel] + first(layer);
        };
        const auto slope = [&](std::size_t from, std::size_t channel) { return slopes_[from][channel] + first(layer); };
        const auto each = [&](auto body) { kernel::for_each_whole_pack<float>(end(layer) - first(layer), body); };

        for (std::size_t k = first_sum; k < first_sum + kernel::block_outputs; ++k) {
            if (kind == fitted::Kind::rectified) {
                each([value = output(layer, k), to = slope(layer, k)](auto at) {
                    at.store(to, kernel::select(at(value) > FloatPack(0.0F), at(to), FloatPack(0.0F)));
                });
            } else if (kind == fitted::Kind::filters && k % 2 == 0) {
                each([pair = output(layer, k), to = slope(layer, k), from = slope(layer, sums + k / 2)](auto at) {
                    const FloatPack a = at(pair);
                    const FloatPack b = at(pair + stride);
                    const FloatPack factor = at(from) * FloatPack(2 * Network::energy_scale / ln2) /
                                             (a * a + b * b + FloatPack(Network::energy_floor));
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
        return slopes_[layer][(kind == fitted::Kind::gate ? 2 * sums : 0) + first_sum];
    }

    const fitted::Model* model_;
    std::vector<int> leads_;
    fitted::Network network_;
    std::vector<fitted::Planes> outputs_;
    std::vector<fitted::Planes> slopes_;
    std::vector<float*> slope_rows_;
    fitted::Planes error_{hop, stride};
    Values values_;
};

} // namespace chromacomb::fit
