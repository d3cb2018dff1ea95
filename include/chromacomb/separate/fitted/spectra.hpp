#pragma once

#include <chromacomb/kernel/deal.hpp>
#include <chromacomb/separate/fitted/model.hpp>
#include <chromacomb/separate/fitted/planes.hpp>
#include <chromacomb/separate/window/field_window.hpp>

namespace chromacomb::fitted::detail {

/// Takes a `Runner` between samples and running spectra. It keeps those of the lines that a model reads in a ring
/// for each field, in the runner's workspace.
class Spectra {
public:
    /// `lead` is how many lines the model's first layer runs ahead of its last. The rings start at `first_plane`.
    Spectra(const Model& model, int lead, std::size_t width, std::size_t first_plane)
        : field_reach_(model.field_reach()), width_(width),
          columns_(chromacomb::detail::round_up(width / hop, kernel::lanes<float>)),
          stride_(Planes::stride_for(columns_)), samples_(columns_ * hop), runs_(hop, stride_) {
        for (int field = -field_reach_; field <= field_reach_; ++field) {
            const int rows = model.rows_in(field);
            fields_[slot(field)] = {{first_plane, rows + 1 + (field == 0 ? lead : 0), kernel::spectrum::channels},
                                    rows};
            first_plane = fields_[slot(field)].ring.end_plane();
        }
    }

    /// Whether left and right are swapped, as they are for a carrier that turns the other way from line to line.
    static bool is_mirrored(const Spec& spec) { return spec.quadrant_across(1) == 1; }

    /// How many columns cover a line. A channel has room for that many in whole packs.
    [[nodiscard]] std::size_t columns() const { return width_ / hop; }
    [[nodiscard]] std::size_t stride() const { return stride_; }
    [[nodiscard]] std::size_t end_plane() const { return fields_[slot(field_reach_)].ring.end_plane(); }

    /// Forgets what it holds. The first line that it then reaches is `line`.
    void start(const FieldWindow& fields, int line) {
        mirror_ = is_mirrored(fields.spec());
        parity_ = fields.current().parity();
        for (int field = -field_reach_; field <= field_reach_; ++field) {
            fields_[slot(field)].next = line_at(line, -fields_[slot(field)].rows);
        }
    }

    /// Moves down until it holds every tap of `line`.
    void reach(const FieldWindow& fields, int line, Planes& workspace) {
        for (int field = -field_reach_; field <= field_reach_; ++field) {
            FieldLines& held = fields_[slot(field)];
            for (; fields.is_trusted(field) && held.next <= line_at(line, held.rows); ++held.next) {
                analyse(fields, field, held.next, workspace[held.ring.plane_of(held.next)]);
            }
        }
    }

    [[nodiscard]] PlaneRing ring(int field) const { return fields_[slot(field)].ring; }

    /// The line, in whichever field, that is `rows` below `line` of the current one.
    [[nodiscard]] int line_at(int line, int rows) const { return line + ((rows + parity_) >> 1); }

    /// Turns the last layer's channels, from `plane` on, into the chroma of `line`. It overwrites them.
    void synthesise(const FieldWindow& fields, int line, std::size_t plane, Planes& workspace,
                    std::span<float> chroma) {
        kernel::spectrum::restore(workspace[plane], workspace[ring(0).plane_of(line)], stride_, columns_,
                                  kernel::spectrum::turn_for(fields.carrier(0, line), mirror_), runs_[0]);
        // The line may end within a pack of columns. What lies past its end must stay zero for `analyse`.
        kernel::weave<hop>(runs_[0], stride_, columns_, samples_.data());
        std::copy_n(samples_.data(), width_, chroma.data());
        std::fill(samples_.data() + width_, samples_.data() + samples_.size(), 0.0F);
    }

private:
    static constexpr std::size_t hop = kernel::spectrum::hop;

    struct FieldLines {
        PlaneRing ring;
        int rows = 0; ///< That the model reads above and below.
        int next = 0; ///< The line to analyse.
    };

    static std::size_t slot(int field) { return static_cast<std::size_t>(field + Model::max_field_reach); }

    void analyse(const FieldWindow& fields, int field, int line, float* channels) {
        const Interval picture = fields.picture_lines(fields.field(field)->parity());
        const int from = extend_picture(line, picture, fields.spec().line_period());
        fields.load(field, from, std::span(samples_.data(), width_));
        kernel::deal<hop>(samples_.data(), columns_, runs_[0], stride_);
        kernel::spectrum::analyse(runs_[0], stride_, columns_,
                                  kernel::spectrum::turn_for(fields.carrier(field, from), mirror_), channels);
    }

    int field_reach_;
    std::size_t width_;
    std::size_t columns_;
    std::size_t stride_;
    AlignedVector<float> samples_;
    Planes runs_;
    std::array<FieldLines, 2 * Model::max_field_reach + 1> fields_{};
    bool mirror_ = false;
    int parity_ = 0;
};

} // namespace chromacomb::fitted::detail
