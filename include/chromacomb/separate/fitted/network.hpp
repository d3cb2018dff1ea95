#pragma once

#include <chromacomb/separate/fitted/model.hpp>
#include <chromacomb/signal/sample.hpp>

namespace chromacomb::fitted {

/// Channels of equal length, `stride` apart, each with a margin of zeros before it.
class Planes {
public:
    static constexpr std::size_t margin = 16;

    /// A stride with room for `length` values. It is an odd number of cache lines, which spreads the planes
    /// over the cache's sets.
    static constexpr std::size_t stride_for(std::size_t length) {
        return ((length + 2 * margin - 1) / margin | 1) * margin;
    }

    Planes(std::size_t count, std::size_t stride) : stride_(stride), values_(count * stride + margin) {}

    float* operator[](std::size_t channel) { return values_.data() + margin + channel * stride_; }
    const float* operator[](std::size_t channel) const { return values_.data() + margin + channel * stride_; }

private:
    std::size_t stride_;
    AlignedVector<float> values_;
};

/// A model's layers, laid out for planes of one stride. The separator and the fitting program both run it:
/// they `set_taps`, then `run` each layer in turn after saying where its sources are. It refers to the model's
/// weights, so the model must outlive it.
class Network {
public:
    /// A log energy is `energy_scale × log₂(energy + energy_floor) + energy_offset`.
    static constexpr float energy_floor = 1e-6F;
    static constexpr float energy_scale = 0.25F;
    static constexpr float energy_offset = 3.5F;

    /// `mirror` swaps left and right, for a standard whose carrier turns the other way from line to line.
    Network(const Model& model, std::size_t stride, bool mirror = false)
        : model_(&model), stride_(stride), taps_(model.taps()), rows_(layer_row(model.layers.size(), -1)),
          flags_(static_cast<std::size_t>(model.flag_count()), stride), differences_(3 * taps_.size(), stride),
          zeros_(kernel::spectrum::channels, stride), blocks_(model.layers.size()) {
        inputs_.reserve(model.size() / kernel::block_outputs);
        for (std::size_t number = 0; number < blocks_.size(); ++number) {
            for (const Block& block : model.layers[number].blocks) {
                for (const Input& input : block.inputs) {
                    inputs_.push_back(locate(input, mirror));
                }
                blocks_[number].push_back({std::span(inputs_).last(block.inputs.size()), block.weights.data()});
            }
        }
        std::fill_n(flags_[0], stride - Planes::margin, 1.0F);
        rows_[flag_row] = flags_[0];
        rows_[difference_row] = differences_[0];
    }

    Network(const Network&) = delete;
    Network(Network&&) = default;
    Network& operator=(const Network&) = delete;
    Network& operator=(Network&&) = default;
    ~Network() = default;

    [[nodiscard]] std::span<const kernel::SparseBlock> blocks(std::size_t layer) const { return blocks_[layer]; }
    [[nodiscard]] std::span<const float* const> rows() const { return rows_; }

    /// The entry of `rows()` for a layer's channels, `line` lines below the line being worked on.
    [[nodiscard]] std::size_t layer_row(std::size_t layer, int line) const {
        return first_tap_row + taps_.size() + 3 * layer + static_cast<std::size_t>(line + 1);
    }

    void set_layer(std::size_t layer, int line, const float* channels) { rows_[layer_row(layer, line)] = channels; }

    void set_missing(int field, bool missing) {
        const int flag = 1 + model_->field_reach() + field;
        std::fill_n(flags_[static_cast<std::size_t>(flag)], stride_ - Planes::margin, missing ? 1.0F : 0.0F);
    }

    /// Sets the taps up to `field_reach` fields away. `spectrum_of(tap)` gives a tap's spectrum, or null if its
    /// field is missing. A missing tap reads as zero, just as it would in flat colour, so saturation cannot suffer.
    template <class SpectrumOf>
    void set_taps(int field_reach, std::size_t columns, SpectrumOf&& spectrum_of) {
        const float* centre = spectrum_of(Tap{});
        for (std::size_t t = 0; t < taps_.size(); ++t) {
            if (std::abs(taps_[t].field) > field_reach) {
                continue;
            }
            const float* spectrum = t == 0 ? centre : spectrum_of(taps_[t]);
            rows_[first_tap_row + t] = spectrum != nullptr ? spectrum : zeros_[0];
            for (std::size_t k = 0; k < relative_channels.size(); ++k) {
                const bool switched = k == 1 && model_->has_v_switch && taps_[t].has_odd_delay();
                const float share = t == 0 || spectrum == nullptr ? 0.0F : (switched ? 1.0F : -1.0F);
                const float* own = rows_[first_tap_row + t] + relative_channels[k] * stride_;
                const float* reference = centre + relative_channels[k] * stride_;
                float* to = differences_[3 * t + k];
                kernel::for_each_whole_pack<float>(columns, [=](auto at) {
                    at.store(to, kernel::fma(kernel::FloatPack(share), at(reference), at(own)));
                });
            }
        }
    }

    /// Fills a layer's channels from index `first` to `end`.
    void run(std::size_t layer, std::size_t first, std::size_t end, float* out) const {
        using kernel::FloatPack, kernel::BlockSums, kernel::block_outputs;
        const std::size_t stride = stride_;
        const std::size_t sums_end = blocks_[layer].size() * block_outputs * stride;
        const auto multiply = [&](auto finish) {
            kernel::multiply_sparse(blocks_[layer], rows_.data(), first, end, finish);
        };

        const Kind kind = model_->layers[layer].kind;
        if (kind == Kind::filters) {
            multiply([=](std::size_t block, std::size_t index, const BlockSums& sums) {
#pragma GCC unroll 4
                for (std::size_t k = 0; k < 2; ++k) {
                    const FloatPack a = sums[2 * k];
                    const FloatPack b = sums[2 * k + 1];
                    const FloatPack energy = kernel::fma(a, a, kernel::fma(b, b, FloatPack(energy_floor)));
                    const std::size_t pair = (2 * block + k) * stride;
                    kernel::store(out + 2 * pair + index, a);
                    kernel::store(out + 2 * pair + stride + index, b);
                    kernel::store(
                        out + sums_end + pair + index,
                        kernel::fma(kernel::rough_log2(energy), FloatPack(energy_scale), FloatPack(energy_offset)));
                }
            });
        } else if (kind == Kind::gate) {
            const float* filters = rows_[layer_row(model_->filters_before(layer), 0)];
            multiply([=](std::size_t block, std::size_t index, const BlockSums& sums) {
#pragma GCC unroll 4
                for (std::size_t k = 0; k < block_outputs; ++k) {
                    const FloatPack gain = kernel::rough_logistic(sums[k]);
                    const std::size_t pair = (block * block_outputs + k) * stride;
                    kernel::store(out + 2 * pair + index, gain * kernel::load(filters + 2 * pair + index));
                    kernel::store(out + 2 * pair + stride + index,
                                  gain * kernel::load(filters + 2 * pair + stride + index));
                    kernel::store(out + 2 * sums_end + pair + index, gain);
                }
            });
        } else {
            const float least = kind == Kind::rectified ? 0 : std::numeric_limits<float>::lowest();
            multiply([=](std::size_t block, std::size_t index, const BlockSums& sums) {
#pragma GCC unroll 4
                for (std::size_t k = 0; k < block_outputs; ++k) {
                    kernel::store(out + (block * block_outputs + k) * stride + index,
                                  kernel::max(sums[k], FloatPack(least)));
                }
            });
        }
    }

    /// Turns one line of the last layer, which it overwrites, into dealt samples of chroma. `centre` is the
    /// line's own spectrum, and `turn` is what it was found with.
    void finish(float* last, const float* centre, std::size_t columns, const std::array<float, 4>& turn,
                float* phases) const {
        for (const std::size_t channel : {relative_channels[0], relative_channels[1]}) {
            float* to = last + channel * stride_;
            const float* from = centre + channel * stride_;
            kernel::for_each_whole_pack<float>(columns, [=](auto at) { at.store(to, at(to) + at(from)); });
        }
        kernel::spectrum::turn_back(last, stride_, columns, turn);
        kernel::spectrum::synthesise(last, stride_, columns, phases);
    }

private:
    static constexpr std::size_t flag_row = 0;
    static constexpr std::size_t difference_row = 1;
    static constexpr std::size_t first_tap_row = 2;
    static constexpr std::array relative_channels{
        kernel::spectrum::carrier_channel, kernel::spectrum::carrier_channel + 1, kernel::spectrum::mean_channel};

    [[nodiscard]] kernel::SparseInput locate(const Input& input, bool mirror) const {
        auto channel = static_cast<std::size_t>(input.channel);
        std::size_t row = flag_row;
        if (input.source == Input::taps) {
            const std::size_t tap = channel / kernel::spectrum::channels;
            channel %= kernel::spectrum::channels;
            row = first_tap_row + tap;
            const auto* relative = std::find(relative_channels.begin(), relative_channels.end(), channel);
            if (relative != relative_channels.end()) {
                row = difference_row;
                channel = 3 * tap + static_cast<std::size_t>(relative - relative_channels.begin());
            }
        } else if (input.source >= 0) {
            row = layer_row(static_cast<std::size_t>(input.source), input.line);
        }
        return {static_cast<std::int32_t>(row),
                static_cast<std::int32_t>(channel * stride_) + (mirror ? -input.column : input.column)};
    }

    const Model* model_;
    std::size_t stride_;
    std::vector<Tap> taps_;
    std::vector<const float*> rows_;
    Planes flags_;
    Planes differences_;
    Planes zeros_;
    std::vector<kernel::SparseInput> inputs_;
    std::vector<std::vector<kernel::SparseBlock>> blocks_;
};

} // namespace chromacomb::fitted
