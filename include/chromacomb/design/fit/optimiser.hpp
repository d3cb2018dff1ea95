#pragma once

#include <chromacomb/design/fit/block_optimiser.hpp>
#include <chromacomb/design/fit/gradient.hpp>

namespace chromacomb::fit {

/// Improves and prunes a whole model, to which it refers.
class Optimiser {
public:
    /// For a model that outlasts it.
    explicit Optimiser(fitted::Model& model) : model_(&model) {
        for (fitted::Layer& layer : model.layers) {
            for (fitted::Block& block : layer.blocks) {
                blocks_.emplace_back(block);
            }
        }
    }

    /// Moves the weights against `gradient`, and clears it.
    void step(Gradient::Values& gradient, float rate) {
        auto optimiser = blocks_.begin();
        for (std::size_t layer = 0; layer < gradient.size(); ++layer) {
            const fitted::Kind kind = model_->layers[layer].kind;
            // Filters must cancel to a part in a hundred or better, so they take smaller steps.
            constexpr float filter_share = 0.4F;
            const float own_rate =
                rate * (kind == fitted::Kind::filters || kind == fitted::Kind::linear ? filter_share : 1);
            for (std::vector<float>& values : gradient[layer]) {
                (optimiser++)->step(values, own_rate, own_rate * weight_decay);
            }
        }
    }

    /// Learns from the recent gradients, and prunes the model to at most `size` weights.
    void review(std::size_t size) {
        for (BlockOptimiser& block : blocks_) {
            block.review();
        }
        if (model_->size() > size) {
            prune((model_->size() - size + kernel::block_outputs - 1) / kernel::block_outputs);
        }
        for (BlockOptimiser& block : blocks_) {
            block.turn_axes();
        }
    }

private:
    static constexpr float weight_decay = 0.005F;

    void prune(std::size_t inputs) {
        std::vector<float> least_costs(blocks_.size());
        std::vector<Eigen::Index> cheapest(blocks_.size());
        const auto appraise = [&](std::size_t k) {
            const Eigen::VectorXf costs = blocks_[k].costs();
            least_costs[k] = costs.size() > 0 ? costs.minCoeff(&cheapest[k]) : std::numeric_limits<float>::infinity();
        };
        for (std::size_t k = 0; k < blocks_.size(); ++k) {
            appraise(k);
        }
        for (; inputs > 0; --inputs) {
            const auto k = static_cast<std::size_t>(std::min_element(least_costs.begin(), least_costs.end()) -
                                                    least_costs.begin());
            blocks_[k].remove_input(cheapest[k]);
            appraise(k);
        }
    }

    fitted::Model* model_;
    std::vector<BlockOptimiser> blocks_;
};

} // namespace chromacomb::fit
