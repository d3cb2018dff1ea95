#pragma once

#include <chromacomb/separate/fitted/model.hpp>

namespace chromacomb::fitted::detail {

/// A layer whose inputs and channels have places in one workspace. The separator and the fitting program both run
/// these, and lay out their workspaces differently. It refers to the model's weights, so the model must outlive it.
class PlacedLayer {
public:
    /// A log energy is `energy_scale × log₂(energy + energy_floor) + energy_offset`.
    static constexpr float energy_floor = 1e-6F;
    static constexpr float energy_scale = 0.25F;
    static constexpr float energy_offset = 3.5F;

    PlacedLayer() = default;

    PlacedLayer(const Model& model, std::size_t number)
        : layer_(&model.layers[number]), places_(layer_->channels() + layer_->gated_channels() + layer_->input_count()),
          blocks_(layer_->blocks.size()) {
        const kernel::Place* place = places_.data() + layer_->channels() + layer_->gated_channels();
        for (std::size_t k = 0; k < blocks_.size(); ++k) {
            blocks_[k] = {{place, layer_->blocks[k].inputs.size()}, layer_->blocks[k].weights.data()};
            place += blocks_[k].inputs.size();
        }
    }

    PlacedLayer(const PlacedLayer&) = delete;
    PlacedLayer(PlacedLayer&&) = default;
    PlacedLayer& operator=(const PlacedLayer&) = delete;
    PlacedLayer& operator=(PlacedLayer&&) = default;
    ~PlacedLayer() = default;

    [[nodiscard]] std::span<const kernel::SparseBlock> blocks() const { return blocks_; }

    /// Where each of its channels lies, and then each input in the order of `Model::for_each_input`. Fill them in
    /// before `run`.
    [[nodiscard]] std::span<kernel::Place> places() { return places_; }

    /// Fills `count` values of each channel. The value after them stays zero.
    void run(float* workspace, std::size_t count) const {
        multiply(workspace, count);
        // How far the last pack overhangs depends on the instruction set, and what the next layer reads must not.
        for (int channel = 0; count % kernel::lanes<float> != 0 && channel < layer_->channels(); ++channel) {
            workspace[places_[channel] + count] = 0;
        }
    }

private:
    void multiply(float* workspace, std::size_t count) const {
        using kernel::FloatPack, kernel::BlockSums, kernel::block_outputs;
        const kernel::Place* out = places_.data();
        const kernel::Place* after_sums = out + layer_->sums();
        const auto for_each_sums = [&](auto finish) { kernel::multiply_sparse(blocks_, workspace, count, finish); };

        if (layer_->kind == Kind::filters) {
            for_each_sums([=](std::size_t block, std::size_t index, const BlockSums& sums) {
#pragma GCC unroll 4
                for (std::size_t k = 0; k < 2; ++k) {
                    const FloatPack a = sums[2 * k];
                    const FloatPack b = sums[2 * k + 1];
                    const FloatPack energy = kernel::fma(a, a, kernel::fma(b, b, FloatPack(energy_floor)));
                    const std::size_t pair = 2 * block + k;
                    kernel::store(workspace + index + out[2 * pair], a);
                    kernel::store(workspace + index + out[2 * pair + 1], b);
                    kernel::store(workspace + index + after_sums[pair],
                                  kernel::rough_log2(energy, energy_scale, energy_offset));
                }
            });
        } else if (layer_->kind == Kind::gate) {
            const kernel::Place* gains = out + layer_->gated_channels();
            const kernel::Place* filters = out + layer_->channels();
            for_each_sums([=](std::size_t block, std::size_t index, const BlockSums& sums) {
#pragma GCC unroll 4
                for (std::size_t k = 0; k < block_outputs; ++k) {
                    const FloatPack gain = kernel::rough_logistic(sums[k]);
                    const std::size_t pair = block * block_outputs + k;
                    float* at = workspace + index;
                    kernel::store(at + out[2 * pair], gain * kernel::load(at + filters[2 * pair]));
                    kernel::store(at + out[2 * pair + 1], gain * kernel::load(at + filters[2 * pair + 1]));
                    kernel::store(at + gains[pair], gain);
                }
            });
        } else {
            const float least = layer_->kind == Kind::rectified ? 0 : std::numeric_limits<float>::lowest();
            for_each_sums([=](std::size_t block, std::size_t index, const BlockSums& sums) {
#pragma GCC unroll 4
                for (std::size_t k = 0; k < block_outputs; ++k) {
                    kernel::store(workspace + index + out[block * block_outputs + k],
                                  kernel::max(sums[k], FloatPack(least)));
                }
            });
        }
    }

    const Layer* layer_ = nullptr;
    std::vector<kernel::Place> places_;
    std::vector<kernel::SparseBlock> blocks_;
};

} // namespace chromacomb::fitted::detail
