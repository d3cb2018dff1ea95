#pragma once

#include <chromacomb/separate/fitted/finish.hpp>
#include <chromacomb/signal/interval.hpp>

namespace chromacomb::fitted::detail {

/// A layer whose inputs and channels have places in one workspace. The separator and the fitting program both run
/// these, and lay out their workspaces differently. It refers to the model's weights, so the model must outlive it.
class PlacedLayer {
public:
    static constexpr float energy_floor = energy::floor;
    static constexpr float energy_scale = energy::scale;

    using Bias = std::array<float, kernel::block_outputs>;

    PlacedLayer() = default;

    /// A gate stores its gains only if a later layer reads them, or if it is to `keep_gains`. For halves, each block
    /// must have been through `join_inputs`.
    PlacedLayer(const Model& model, std::size_t number, bool keep_gains, Arithmetic arithmetic = Arithmetic::floats)
        : layer_(&model.layers[number]), arithmetic_(arithmetic),
          places_(chromacomb::detail::round_up(
              planes_for(layer_->channels() + layer_->gated_channels()) + layer_->input_count(), kernel::lanes<float>)),
          blocks_(layer_->blocks.size()), gains_are_read_(keep_gains) {
        const kernel::Place* place = places_.data() + planes_for(layer_->channels() + layer_->gated_channels());
        for (std::size_t k = 0; k < blocks_.size(); ++k) {
            blocks_[k] = {{place, layer_->blocks[k].inputs.size()}, layer_->blocks[k].weights.data()};
            place += blocks_[k].inputs.size();
        }
        for (std::size_t later = number + 1; later < model.layers.size(); ++later) {
            model.for_each_input(later, [&](Input input) { note_reader(input, number); });
        }
    }

    PlacedLayer(const PlacedLayer&) = delete;
    PlacedLayer(PlacedLayer&&) = default;
    PlacedLayer& operator=(const PlacedLayer&) = delete;
    PlacedLayer& operator=(PlacedLayer&&) = default;
    ~PlacedLayer() = default;

    [[nodiscard]] std::span<const kernel::SparseBlock> blocks() const { return blocks_; }
    void set_bias(std::size_t block, const Bias& bias) {
        for (std::size_t k = 0; k < outputs; ++k) {
            blocks_[block].bias[k] = is_halves(arithmetic_) ? fixed_bias(layer_->kind, bias[k]) : bias[k];
        }
    }

    /// Where each of its channels lies, and then each input in the order of `Model::for_each_input`. Fill them in
    /// before `run`. Its own and its gated channels have one place for each plane. Spare places fill the last pack.
    [[nodiscard]] std::span<kernel::Place> places() { return places_; }

    /// Fills `count` values of each channel. A channel that is read at a neighbouring column repeats its first and
    /// last.
    void run(float* workspace, std::size_t count, kernel::detail::PrefetchQueue* queue = nullptr) const {
        if (is_halves(arithmetic_)) {
            multiply<FinishInHalves>(workspace, count, queue);
        } else {
            multiply<FinishInFloats>(workspace, count, queue);
        }
        for (const int channel : read_beside_) {
            float* run = workspace + places_[planes_for(channel)];
            run[-1] = run[0];
            run[count] = *(run + count - 1);
        }
    }

private:
    static constexpr std::size_t outputs = kernel::block_outputs;

    [[nodiscard]] std::size_t planes_for(int channels) const {
        return static_cast<std::size_t>(channels / channels_per_plane(arithmetic_));
    }

    void note_reader(const Input& input, std::size_t number) {
        if (input.source != static_cast<int>(number)) {
            return;
        }
        if (input.column != 0 && std::count(read_beside_.begin(), read_beside_.end(), input.channel) == 0) {
            read_beside_.push_back(input.channel);
        }
        gains_are_read_ = gains_are_read_ || input.channel >= layer_->gated_channels();
    }

    /// `Finish` gives what each kind of layer does with its sums.
    template <class Finish>
    void multiply(float* workspace, std::size_t count, kernel::detail::PrefetchQueue* queue) const {
        const auto with = [&](auto finish) {
            kernel::detail::multiply_tiles<typename Finish::Products>(blocks_, workspace, count, queue, finish);
        };
        const kernel::Place* out = places_.data();
        if (layer_->kind == Kind::filters) {
            with(Finish::filters(workspace, out, out + planes_for(layer_->sums())));
        } else if (layer_->kind == Kind::gate) {
            const kernel::Place* gains = gains_are_read_ ? out + planes_for(layer_->gated_channels()) : nullptr;
            with(Finish::gate(workspace, out, out + planes_for(layer_->channels()), gains));
        } else {
            with(Finish::sums(workspace, out, layer_->kind == Kind::rectified));
        }
    }

    const Layer* layer_ = nullptr;
    Arithmetic arithmetic_ = Arithmetic::floats;
    std::vector<kernel::Place> places_;
    std::vector<kernel::SparseBlock> blocks_;
    std::vector<int> read_beside_; ///< The channels that are read at a neighbouring column.
    bool gains_are_read_ = false;
};

} // namespace chromacomb::fitted::detail
