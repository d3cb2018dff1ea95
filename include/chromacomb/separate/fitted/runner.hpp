#pragma once

#include <chromacomb/kernel/ring_steps.hpp>
#include <chromacomb/separate/fitted/fold.hpp>
#include <chromacomb/separate/fitted/homes.hpp>
#include <chromacomb/separate/fitted/noise.hpp>
#include <chromacomb/separate/fitted/placed_layer.hpp>
#include <chromacomb/separate/fitted/spectra.hpp>

namespace chromacomb::fitted::detail {

/// Runs a model down a field, keeping the few lines of each spectrum and layer that later lines need.
///
/// They all lie in one workspace: a plane of zeros, the `Spectra`, and the layers' `Homes`.
class Runner {
public:
    /// `width` is that of the working lines, a multiple of `line_granule`. `arithmetic` is floats, or the model's
    /// `fastest_arithmetic`.
    Runner(Model model, Arithmetic arithmetic, int width, float noise_share = 1)
        : model_(std::move(model)), arithmetic_(arithmetic), taps_(model_.taps()), leads_(model_.leads()),
          spectra_(model_, arithmetic, leads_.front(), static_cast<std::size_t>(width), zeros_plane + 1),
          homes_(model_, arithmetic, static_cast<int>(spectra_.end_plane())),
          workspace_(static_cast<std::size_t>(homes_.end_plane()), spectra_.stride()), noise_share_(noise_share) {
        if (is_halves(arithmetic_)) {
            round_weights(model_);
        }
        // This takes all the memory that it will need: with other flags, only the weights and places differ.
        fold();
        for (std::size_t layer = 0; layer < leads_.size(); ++layer) {
            layers_[layer] = PlacedLayer(folded_, layer, false, arithmetic);
        }
        place_layers(0, 1);
    }

    /// How far it reads down its own field.
    [[nodiscard]] int lines_ahead() const { return model_.rows_in(0) / 2 + leads_.front(); }

    /// Finds the chroma of one line of the current field, and returns the samples that it has filled, which are
    /// those of the picture. Lines taken in order cost least.
    Interval filter(const FieldWindow& fields, int line, std::span<float> chroma) {
        const bool continues = fields.current().index == field_index_ && line == line_ + 1;
        if (!continues) {
            start(fields, line);
        }
        for (int step = continues ? line : line - 2 * leads_.front(); step <= line; ++step) {
            spectra_.reach(fields, step + leads_.front(), workspace_);
            // A layer that leads by less starts later.
            for (std::size_t layer = 0; layer < leads_.size() && step + 2 * leads_[layer] >= line; ++layer) {
                layers_[layer].run(workspace_.start(), spectra_.columns(), &spectra_.next_lines());
            }
            // Moving each place once for a line takes that work out of the innermost loop.
            for (std::size_t layer = 0; layer < leads_.size(); ++layer) {
                rings_[layer].advance(layers_[layer].places());
            }
        }
        line_ = line;
        const auto last = static_cast<std::size_t>(homes_.at({static_cast<int>(leads_.size()) - 1}).first_plane);
        spectra_.synthesise(fields, line, last, workspace_, chroma);
        return spectra_.covered();
    }

private:
    static constexpr std::size_t zeros_plane = 0;

    void start(const FieldWindow& fields, int line) {
        field_index_ = fields.current().index;
        spectra_.start(fields, line - leads_.front());
        unsigned flags = 1;
        for (int field = -model_.field_reach(); field <= model_.field_reach(); ++field) {
            flags |= fields.is_trusted(field) ? 0 : 1U << model_.flag_of(field);
        }
        if (flags != flags_) {
            flags_ = flags;
            fold();
        }
        place_layers(line - 2 * leads_.front(), Spectra::is_mirrored(fields.spec()) ? -1 : 1);
        // A pair has its own luma, so moving noise into chroma would spare nothing.
        const bool is_pair = !fields.current().chroma.empty();
        set_biases(is_pair ? NoisePowers{} : BlankingMeter(fields.format()).on_blank_lines(fields.current().samples));
    }

    [[nodiscard]] bool is_set(int flag) const { return (flags_ >> flag & 1) != 0; }

    void set_biases(const NoisePowers& noise) {
        std::array<float, 2 * Model::max_field_reach + 2 + Model::noise_bands> values{};
        for (int flag = 0; flag < model_.flag_count(); ++flag) {
            values[flag] = is_set(flag) ? 1 : 0;
        }
        std::transform(noise.begin(), noise.end(), values.begin() + model_.noise_flag(0),
                       [this](float power) { return noise_level(noise_share_ * power); });
        for (std::size_t layer = 0; layer < leads_.size(); ++layer) {
            const std::vector<Block>& blocks = model_.layers[layer].blocks;
            for (std::size_t block = 0; block < blocks.size(); ++block) {
                layers_[layer].set_bias(block, flag_sums(blocks[block], values));
            }
        }
    }

    /// The weights stay where they are, for the layers that point to them.
    void fold() {
        folded_ = model_;
        fold_differences(folded_, taps_, flags_);
        remove_flags(folded_);
        for (std::size_t layer = 0; is_halves(arithmetic_) && layer < leads_.size(); ++layer) {
            for (Block& block : folded_.layers[layer].blocks) {
                unjoined_ = block;
                join_inputs(unjoined_, block);
            }
        }
    }

    /// Sets every place for the output's `line`. `rightwards` is -1 if left and right are swapped.
    void place_layers(int line, int rightwards) {
        const int sharing = channels_per_plane(arithmetic_);
        for (std::size_t layer = 0; layer < leads_.size(); ++layer) {
            kernel::Place* place = layers_[layer].places().data();
            rings_[layer].clear();
            const auto put = [&](Input input) {
                const auto [ring, ring_line] = locate(input, line + leads_[layer] + input.line);
                const int column = rightwards * input.column;
                *place++ = workspace_.place_of(ring.plane_of(ring_line)) + column;
                rings_[layer].add(workspace_.place_of(ring.first_plane) + column, ring.channels * spectra_.stride(),
                                  ring.lines);
            };
            for (int channel = 0; channel < folded_.layers[layer].channels(); channel += sharing) {
                put({static_cast<int>(layer), channel});
            }
            int gated_left = folded_.layers[layer].gated_channels();
            folded_.for_each_input(layer, [&](Input input) {
                if (gated_left-- <= 0 || input.channel % sharing == 0) {
                    put(input);
                }
            });
            rings_[layer].fill_up(layers_[layer].places().size());
        }
    }

    /// The ring whose first channel is `input`, and the line in it that serves `line` of the current field.
    std::pair<PlaneRing, int> locate(const Input& input, int line) {
        if (input.source != Input::taps) {
            const Homes::Home home = homes_.at(input);
            return {{static_cast<std::size_t>(home.first_plane), std::max(home.lines, 1), 1}, line};
        }
        const Tap tap = taps_[input.tap()];
        if (is_set(model_.flag_of(tap.field))) {
            return {{zeros_plane, 1, 1}, line};
        }
        PlaneRing ring = spectra_.ring(tap.field);
        ring.first_plane += input.tap_channel() / static_cast<std::size_t>(channels_per_plane(arithmetic_));
        return {ring, spectra_.line_at(line, tap.row)};
    }

    Model model_;
    Arithmetic arithmetic_;
    std::vector<Tap> taps_;
    std::vector<int> leads_;
    Spectra spectra_;
    Homes homes_;
    Planes workspace_;
    float noise_share_;

    unsigned flags_ = 1; ///< Those that the weights are folded for.
    Model folded_;
    Block unjoined_; ///< Kept for its memory.
    std::array<PlacedLayer, Model::max_layers> layers_;
    std::array<kernel::detail::RingSteps, Model::max_layers> rings_;

    std::int64_t field_index_ = -1;
    int line_ = 0;
};

} // namespace chromacomb::fitted::detail
