#pragma once

#include <chromacomb/kernel/prefetch.hpp>
#include <chromacomb/separate/field_window.hpp>
#include <chromacomb/separate/fitted/network.hpp>
#include <chromacomb/signal/line_store.hpp>

#include <memory>

namespace chromacomb::fitted {

/// Runs a model down a field, keeping the few lines of each spectrum and layer that later lines need.
class Runner {
public:
    /// `width` is that of the working lines, a multiple of `line_granule`.
    Runner(Model model, const Spec& spec, int width)
        : model_(std::make_unique<Model>(std::move(model))), leads_(model_->leads()),
          mirror_(spec.quadrant_across(1) == 1),
          columns_(chromacomb::detail::round_up<std::size_t>(width / spectrum_hop + 1, line_granule)),
          stride_(Planes::stride_for(columns_)), network_(*model_, stride_, mirror_), samples_(columns_ * spectrum_hop),
          phases_(spectrum_hop, stride_) {
        for (int field = -model_->field_reach(); field <= model_->field_reach(); ++field) {
            const int lines = model_->rows_in(field) + 1 + (field == 0 ? leads_.front() : 0);
            spectra_.emplace_back(lines, kernel::spectrum::channels, stride_);
        }
        for (std::size_t layer = 0; layer < leads_.size(); ++layer) {
            layers_.emplace_back(lines_to_keep(layer), model_->layers[layer].channels(), stride_);
            reads_taps_.push_back(model_->layers[layer].reads_taps());
        }
    }

    /// Finds the chroma of one line of the current field. Lines taken in order cost least.
    void filter(const FieldWindow& fields, int line, std::span<float> chroma) {
        const bool continues = fields.current().index == field_index_ && line == line_ + 1;
        if (!continues) {
            start(fields, line);
        }
        for (int step = continues ? line : line - 2 * leads_.front(); step <= line; ++step) {
            advance(fields, step, chroma.size());
        }
        line_ = line;

        network_.finish(layers_.back()[line], spectrum(fields, 0, line), columns_,
                        kernel::spectrum::turn_for(fields.carrier(0, line), mirror_), phases_[0]);
        kernel::spectrum::gather(phases_[0], stride_, chroma.size() / spectrum_hop, chroma.data());
    }

private:
    static constexpr std::size_t spectrum_hop = kernel::spectrum::hop;

    /// The latest few lines of some channels.
    class Ring {
    public:
        Ring(int lines, std::size_t channels, std::size_t stride)
            : lines_(lines), channels_(channels), planes_(static_cast<std::size_t>(lines) * channels, stride) {}

        float* operator[](int line) {
            return planes_[static_cast<std::size_t>(chromacomb::detail::wrap(line, lines_)) * channels_];
        }

    private:
        int lines_;
        std::size_t channels_;
        Planes planes_;
    };

    /// From the newest line of a layer back to the oldest that a later layer reads.
    [[nodiscard]] int lines_to_keep(std::size_t layer) const {
        int oldest = leads_[layer];
        for (std::size_t reader = layer + 1; reader < leads_.size(); ++reader) {
            if (model_->layers[reader].kind == Kind::gate && model_->filters_before(reader) == layer) {
                oldest = std::min(oldest, leads_[reader]);
            }
            for (const Block& block : model_->layers[reader].blocks) {
                for (const Input& input : block.inputs) {
                    if (input.source == static_cast<int>(layer)) {
                        oldest = std::min(oldest, leads_[reader] + input.line);
                    }
                }
            }
        }
        return leads_[layer] - oldest + 1;
    }

    [[nodiscard]] std::size_t slot(int field) const { return static_cast<std::size_t>(field + model_->field_reach()); }

    /// The line that `tap` names, when `line` of the current field is being separated.
    static int line_of(const FieldWindow& fields, int line, Tap tap) {
        return chromacomb::detail::floor_divide(2 * line + (fields.current().is_first ? 0 : 1) + tap.row, 2);
    }

    void start(const FieldWindow& fields, int line) {
        field_index_ = fields.current().index;
        first_line_ = line;
        for (int field = -model_->field_reach(); field <= model_->field_reach(); ++field) {
            network_.set_missing(field, !fields.is_trusted(field));
            next_to_analyse_[slot(field)] = line_of(fields, line - leads_.front(), {field, -model_->rows_in(field)});
        }
    }

    /// Runs each layer on the line that it leads `line` by.
    void advance(const FieldWindow& fields, int line, std::size_t width) {
        const int newest = line + leads_.front();
        for (int field = -model_->field_reach(); field <= model_->field_reach(); ++field) {
            const int last = line_of(fields, newest, {field, model_->rows_in(field)});
            for (int& next = next_to_analyse_[slot(field)]; fields.is_trusted(field) && next <= last; ++next) {
                analyse(fields, field, next, width);
            }
        }

        for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
            const int own = line + leads_[layer];
            if (own < first_line_ - leads_[layer]) {
                break;
            }
            if (reads_taps_[layer]) {
                network_.set_taps(layer == 0 ? model_->field_reach() : 0, columns_,
                                  [&](Tap tap) { return spectrum(fields, tap.field, line_of(fields, own, tap)); });
            }
            for (std::size_t source = 0; source < layer; ++source) {
                for (const int offset : {-1, 0, 1}) {
                    network_.set_layer(source, offset, layers_[source][own + offset]);
                }
            }
            network_.run(layer, 0, columns_, layers_[layer][own]);
        }
    }

    const float* spectrum(const FieldWindow& fields, int field, int line) {
        return fields.is_trusted(field) ? spectra_[slot(field)][line] : nullptr;
    }

    void analyse(const FieldWindow& fields, int field, int line, std::size_t width) {
        // Past the top and bottom, the nearest line with the same carrier stands in.
        const Interval picture = fields.picture_lines(fields.field(field)->is_first ? 0 : 1);
        const int period = fields.spec().line_period();
        int from = line;
        if (line < picture.begin) {
            from += chromacomb::detail::round_up(picture.begin - line, period);
        } else if (line >= picture.end) {
            from -= chromacomb::detail::round_up(line + 1 - picture.end, period);
        }
        fields.load(field, from, std::span(samples_).first(width));
        if (from + 1 < picture.end) {
            const auto stored = static_cast<std::size_t>(fields.format().width);
            kernel::prefetch(std::span(fields.field(field)->colour_plane())
                                 .subspan((from + 1) * stored, stored)
                                 .last(std::min(width + 32, stored)));
        }
        kernel::spectrum::deal(samples_.data(), columns_, phases_[0], stride_);
        kernel::spectrum::analyse(phases_[0], stride_, columns_,
                                  kernel::spectrum::turn_for(fields.carrier(field, from), mirror_),
                                  spectra_[slot(field)][line]);
    }

    std::unique_ptr<Model> model_; ///< Held apart, so that the network can refer to it across a move.
    std::vector<int> leads_;
    std::vector<bool> reads_taps_;
    bool mirror_;
    std::size_t columns_;
    std::size_t stride_;
    Network network_;
    AlignedVector<float> samples_;
    Planes phases_;
    std::vector<Ring> spectra_;
    std::vector<Ring> layers_;
    std::array<int, 2 * Model::max_field_reach + 1> next_to_analyse_{};
    std::int64_t field_index_ = -1;
    int first_line_ = 0;
    int line_ = 0;
};

} // namespace chromacomb::fitted
