#pragma once

#include <chromacomb/separate/fitted/fixed_point.hpp>

namespace chromacomb::fitted::detail {

/// Gives each channel of each layer its planes, as a compiler gives registers. A plane for every channel would
/// overflow the second-level cache, so a channel passes its plane on once it has been read for the last time.
class Homes {
public:
    struct Home {
        int first_plane = 0;
        int lines = 0;     ///< The length of its ring. It is 0 for a channel that nothing reads.
        int last_read = 0; ///< Twice the last layer to read it, plus one unless that layer only gates it.
    };

    /// The planes are numbered from `first_plane`. That one takes the channels that nothing reads, and the next few
    /// the last layer's spectrum. The channels that share a plane share a home.
    Homes(const Model& model, Arithmetic arithmetic, int first_plane)
        : sharing_(channels_per_plane(arithmetic)),
          end_plane_(first_plane + 1 + int{kernel::spectrum::bin_channels} / sharing_) {
        const int layers = static_cast<int>(model.layers.size());
        for (int layer = 0; layer < layers; ++layer) {
            first_homes_[layer + 1] = first_homes_[layer] + model.layers[layer].channels() / sharing_;
        }
        homes_ = std::vector<Home>(static_cast<std::size_t>(first_homes_[layers]), {first_plane});
        find_lifetimes(model);
        for (int layer = 0; layer + 1 < layers; ++layer) {
            allocate(model, layer);
        }
        for (int channel = 0; channel < int{kernel::spectrum::bin_channels}; channel += sharing_) {
            at({layers - 1, channel}) = {first_plane + 1 + channel / sharing_, 1};
        }
    }

    Home& at(const Input& input) {
        return homes_[static_cast<std::size_t>(first_homes_[input.source]) + input.channel / sharing_];
    }
    [[nodiscard]] int end_plane() const { return end_plane_; }

private:
    void find_lifetimes(const Model& model) {
        const std::vector<int> leads = model.leads();
        for (std::size_t layer = 0; layer < leads.size(); ++layer) {
            int gated_left = model.layers[layer].gated_channels();
            model.for_each_input(layer, [&](Input input) {
                const int read = 2 * static_cast<int>(layer) + (gated_left-- > 0 ? 0 : 1);
                if (input.source >= 0) {
                    at(input).lines = std::max(at(input).lines, leads[input.source] - leads[layer] - input.line + 1);
                    at(input).last_read = read;
                }
            });
        }
    }

    void allocate(const Model& model, int layer) {
        const Layer& own = model.layers[layer];
        for (int channel = 0; channel < own.channels(); channel += sharing_) {
            Home& home = at({layer, channel});
            if (home.lines == 1 && channel < own.gated_channels()) {
                // A gate scales a filter where it lies, if nothing else wants it.
                Home& filter = at({static_cast<int>(model.filters_before(layer)), channel});
                if (filter.lines == 1 && filter.last_read == 2 * layer) {
                    home.first_plane = filter.first_plane;
                    filter.last_read = 0;
                    continue;
                }
            }
            if (home.lines == 1 && !free_.empty()) {
                home.first_plane = free_.back();
                free_.pop_back();
            } else if (home.lines > 0) {
                home.first_plane = end_plane_;
                end_plane_ += home.lines;
            }
        }
        for (int earlier = 0; earlier < first_homes_[layer]; ++earlier) {
            if (const Home& home = homes_[earlier]; home.lines == 1 && home.last_read / 2 == layer) {
                free_.push_back(home.first_plane);
            }
        }
    }

    std::array<int, Model::max_layers + 1> first_homes_{};
    std::vector<Home> homes_;
    std::vector<int> free_;
    int sharing_;
    int end_plane_;
};

} // namespace chromacomb::fitted::detail
