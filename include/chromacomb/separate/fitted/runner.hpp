#pragma once

#include <chromacomb/separate/fitted/fold.hpp>
#include <chromacomb/separate/fitted/homes.hpp>
#include <chromacomb/separate/fitted/placed_layer.hpp>
#include <chromacomb/separate/fitted/spectra.hpp>

namespace chromacomb::fitted::detail {

/// Runs a model down a field, keeping the few lines of each spectrum and layer that later lines need.
///
/// They all lie in one workspace: a plane of zeros, a plane of ones, the `Spectra`, and the layers' `Homes`.
class Runner {
public:
    /// `width` is that of the working lines, a multiple of `line_granule`.
    Runner(Model model, int width)
        : model_(std::move(model)), taps_(model_.taps()), leads_(model_.leads()),
          spectra_(model_, leads_.front(), static_cast<std::size_t>(width), ones_plane + 1),
          homes_(model_, static_cast<int>(spectra_.end_plane())),
          workspace_(static_cast<std::size_t>(homes_.end_plane()), spectra_.stride()) {
        std::fill_n(workspace_[ones_plane], spectra_.stride() - Planes::margin, 1.0F);
    }

    /// Finds the chroma of one line of the current field. Lines taken in order cost least.
    void filter(const FieldWindow& fields, int line, std::span<float> chroma) {
        const bool continues = fields.current().index == field_index_ && line == line_ + 1;
        if (!continues) {
            start(fields, line);
        }
        for (int step = continues ? line : line - 2 * leads_.front(); step <= line; ++step) {
            spectra_.reach(fields, step + leads_.front(), workspace_);
            turn_rings(step);
            // A layer that leads by less starts later.
            for (std::size_t layer = 0; layer < leads_.size() && step + 2 * leads_[layer] >= line; ++layer) {
                layers_[layer].run(workspace_.start(), spectra_.columns());
            }
        }
        line_ = line;
        const auto last = static_cast<std::size_t>(homes_.at({static_cast<int>(leads_.size()) - 1}).first_plane);
        spectra_.synthesise(fields, line, last, workspace_, chroma);
    }

private:
    static constexpr std::size_t zeros_plane = 0;
    static constexpr std::size_t ones_plane = 1;

    /// What a ring holds for `line` lines below the output's, and then `row` rows lower.
    struct RingLine {
        PlaneRing ring;
        int row = 0;
        int line = 0;

        bool operator==(const RingLine&) const = default;
    };

    /// A place that moves from line to line, because it lies `offset` past a `RingLine`.
    struct Follower {
        kernel::Place* place;
        std::uint32_t ring_line;
        kernel::Place offset;
    };

    void start(const FieldWindow& fields, int line) {
        field_index_ = fields.current().index;
        spectra_.start(fields, line - leads_.front());
        unsigned flags = 1;
        for (int field = -model_.field_reach(); field <= model_.field_reach(); ++field) {
            flags |= fields.is_trusted(field) ? 0 : 1U << model_.flag_of(field);
        }
        if (flags != flags_) {
            flags_ = flags;
            prepare_layers(Spectra::is_mirrored(fields.spec()) ? -1 : 1);
        }
    }

    /// `rightwards` is -1 if left and right are swapped.
    void prepare_layers(int rightwards) {
        folded_ = Model(model_);
        fold_differences(folded_, flags_);
        followers_.clear();
        for (std::size_t layer = 0; layer < leads_.size(); ++layer) {
            layers_[layer] = PlacedLayer(folded_, layer);
            kernel::Place* place = layers_[layer].places().data();
            const auto put = [&](Input input) {
                locate({input.source, input.channel, leads_[layer] + input.line, rightwards * input.column}, *place++);
            };
            for (int channel = 0; channel < folded_.layers[layer].channels(); ++channel) {
                put({static_cast<int>(layer), channel});
            }
            folded_.for_each_input(layer, put);
        }
    }

    /// `input.line` is counted from the output's line.
    void locate(const Input& input, kernel::Place& place) {
        const auto is_set = [this](int flag) { return (flags_ >> flag & 1) != 0; };
        if (input.source == Input::flags) {
            place = workspace_.place_of(is_set(input.channel) ? ones_plane : zeros_plane);
        } else if (input.source == Input::taps) {
            const Tap tap = taps_[input.tap()];
            place = workspace_.place_of(zeros_plane);
            if (!is_set(model_.flag_of(tap.field))) {
                follow({spectra_.ring(tap.field), tap.row, input.line}, workspace_.place_of(input.tap_channel()),
                       place);
            }
        } else {
            const Homes::Home home = homes_.at(input);
            place = workspace_.place_of(static_cast<std::size_t>(home.first_plane)) + input.column;
            if (home.lines > 1) {
                follow({{0, home.lines, 1}, 0, input.line}, place, place);
            }
        }
    }

    void follow(const RingLine& ring_line, kernel::Place offset, kernel::Place& place) {
        std::uint32_t index = 0;
        while (index < ring_lines_.size() && ring_lines_[index] != ring_line) {
            ++index;
        }
        if (index == ring_lines_.size()) {
            ring_lines_.push_back(ring_line);
            ring_offsets_.push_back(0);
        }
        followers_.push_back({&place, index, offset});
    }

    /// Adding up each place once for a line takes that work out of the innermost loop.
    void turn_rings(int line) {
        for (std::size_t k = 0; k < ring_lines_.size(); ++k) {
            const RingLine& at = ring_lines_[k];
            const std::size_t plane = at.ring.plane_of(spectra_.line_at(line + at.line, at.row));
            ring_offsets_[k] = static_cast<kernel::Place>(plane * spectra_.stride());
        }
        const kernel::Place* offsets = ring_offsets_.data();
        for (const Follower follower : followers_) {
            *follower.place = offsets[follower.ring_line] + follower.offset;
        }
    }

    Model model_;
    std::vector<Tap> taps_;
    std::vector<int> leads_;
    Spectra spectra_;
    Homes homes_;
    Planes workspace_;

    unsigned flags_ = 0; ///< Those that the layers are prepared for.
    Model folded_;
    std::array<PlacedLayer, Model::max_layers> layers_;
    std::vector<RingLine> ring_lines_;
    std::vector<kernel::Place> ring_offsets_;
    std::vector<Follower> followers_;

    std::int64_t field_index_ = -1;
    int line_ = 0;
};

} // namespace chromacomb::fitted::detail
