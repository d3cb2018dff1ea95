#pragma once

#include <chromacomb/kernel/deal_codes.hpp>
#include <chromacomb/kernel/prefetch_queue.hpp>
#include <chromacomb/separate/fitted/fixed_point.hpp>
#include <chromacomb/separate/fitted/planes.hpp>
#include <chromacomb/separate/window/field_window.hpp>

namespace chromacomb::fitted::detail {

/// Takes a `Runner` between samples and running spectra. It keeps those of the lines that a model reads in a ring
/// for each field, in the runner's workspace.
class Spectra {
public:
    /// `lead` is how many lines the model's first layer runs ahead of its last. The rings start at `first_plane`.
    Spectra(const Model& model, Arithmetic arithmetic, int lead, std::size_t width, std::size_t first_plane)
        : arithmetic_(arithmetic), field_reach_(model.field_reach()), width_(static_cast<int>(width)),
          stride_(Planes::stride_for(in_packs(width / hop))), samples_(in_packs(width / hop) * hop),
          codes_(samples_.size() + hop), runs_(hop, stride_),
          bins_(is_halves(arithmetic) ? kernel::spectrum::bin_channels : 0, stride_),
          own_bins_(is_halves(arithmetic) ? kernel::spectrum::carrier_channel + 2 : 0, stride_) {
        const std::size_t planes = is_halves(arithmetic) ? kernel::spectrum::bins + 1 : kernel::spectrum::channels;
        for (int field = -field_reach_; field <= field_reach_; ++field) {
            const int rows = model.rows_in(field);
            fields_[slot(field)] = {{first_plane, rows + 1 + (field == 0 ? lead : 0), planes}, rows};
            first_plane = fields_[slot(field)].ring.end_plane();
        }
        fields_[slot(0)].is_read = true;
        const std::vector<Tap> taps = model.taps();
        model.for_each_input(0, [&](Input input) {
            if (input.source == Input::taps) {
                fields_[slot(taps[input.tap()].field)].is_read = true;
            }
        });
    }

    /// Whether left and right are swapped, as they are for a carrier that turns the other way from line to line.
    static bool is_mirrored(const Spec& spec) { return spec.quadrant_across(1) == 1; }

    /// The samples of the working line that `synthesise` fills: the picture, from the column at or before its start.
    [[nodiscard]] Interval covered() const { return covered_; }
    /// How many columns that takes. A channel has room for that many in whole packs.
    [[nodiscard]] std::size_t columns() const { return columns_; }
    [[nodiscard]] std::size_t stride() const { return stride_; }
    [[nodiscard]] std::size_t end_plane() const { return fields_[slot(field_reach_)].ring.end_plane(); }

    /// Forgets what it holds. The first line that it then reaches is `line`.
    void start(const FieldWindow& fields, int line) {
        cover_picture(fields);
        mirror_ = is_mirrored(fields.spec());
        parity_ = fields.current().parity();
        for (int field = -field_reach_; field <= field_reach_; ++field) {
            fields_[slot(field)].next = line_at(line, -fields_[slot(field)].rows);
        }
    }

    /// Moves down until it holds every tap of `line`.
    void reach(const FieldWindow& fields, int line, Planes& workspace) {
        next_lines_.clear();
        for (int field = -field_reach_; field <= field_reach_; ++field) {
            FieldLines& held = fields_[slot(field)];
            const bool is_wanted = held.is_read && fields.is_trusted(field);
            for (; is_wanted && held.next <= line_at(line, held.rows); ++held.next) {
                analyse(fields, field, held.next, workspace[held.ring.plane_of(held.next)]);
            }
        }
    }

    /// The codes that it will read next, for other work to fetch as it goes.
    [[nodiscard]] kernel::detail::PrefetchQueue& next_lines() { return next_lines_; }

    [[nodiscard]] PlaneRing ring(int field) const { return fields_[slot(field)].ring; }

    /// The line, in whichever field, that is `rows` below `line` of the current one.
    [[nodiscard]] int line_at(int line, int rows) const { return line + ((rows + parity_) >> 1); }

    /// Turns the last layer's channels, from `plane` on, into the chroma of `line`. It overwrites them.
    void synthesise(const FieldWindow& fields, int line, std::size_t plane, Planes& workspace,
                    std::span<float> chroma) {
        float* bins = workspace[plane];
        const float* own = workspace[ring(0).plane_of(line)];
        if (is_halves(arithmetic_)) {
            for (std::size_t bin = 0; bin < kernel::spectrum::bins; ++bin) {
                split_bin(bins, bin, linear_gain, bins_);
            }
            split_bin(own, kernel::spectrum::carrier_channel / 2, 1, own_bins_);
            bins = bins_[0];
            own = own_bins_[0];
        }
        kernel::spectrum::restore(bins, own, stride_, in_packs(columns_),
                                  kernel::spectrum::turn_for(fields.carrier(0, line), mirror_), runs_[0]);
        kernel::weave<hop>(runs_[0], stride_, in_packs(columns_), samples_.data());
        std::copy_n(samples_.data(), covered_.size(), chroma.data() + covered_.begin);
    }

private:
    static constexpr std::size_t hop = kernel::spectrum::hop;

    struct FieldLines {
        PlaneRing ring;
        int rows = 0; ///< That the model reads above and below.
        int next = 0; ///< The line to analyse.
        bool is_read = false;
    };

    static std::size_t slot(int field) { return static_cast<std::size_t>(field + Model::max_field_reach); }

    static std::size_t in_packs(std::size_t columns) {
        return chromacomb::detail::round_up(columns, kernel::lanes<float>);
    }

    /// The ends of a working line only let filters settle. Leaving them out saves NTSC a pack of columns in seven.
    void cover_picture(const FieldWindow& fields) {
        using chromacomb::detail::round_up;
        constexpr int step = hop;
        const VideoFormat& format = fields.format();
        const Field& field = fields.current();
        const int origin = fields.first_column_of(field) - (field.is_first ? 0 : format.second_field_shift());
        covered_.begin = std::clamp(format.active.begin - origin, 0, std::min(2 * step, width_ - step)) / step * step;
        // The last samples draw on the column after them.
        const int end = std::max({format.active.end - origin, width_ - 3 * step, covered_.begin});
        covered_.end = std::min(round_up(end, step), width_ - step);
        columns_ = static_cast<std::size_t>(covered_.size() / step + 1);
    }

    void analyse(const FieldWindow& fields, int field, int line, float* channels) {
        const Interval picture = fields.picture_lines(fields.field(field)->parity());
        const int from = extend_picture(line, picture, fields.spec().line_period());
        deal_line(fields, *fields.field(field), from);
        const auto turn = kernel::spectrum::turn_for(fields.carrier(field, from), mirror_);
        if (is_halves(arithmetic_)) {
            kernel::spectrum::detail::analyse_to_halves(runs_[0], stride_, in_packs(columns_), turn,
                                                        one_at(point::signal), channels);
        } else {
            kernel::spectrum::analyse(runs_[0], stride_, in_packs(columns_), turn, channels);
        }
    }

    void split_bin(const float* halves, std::size_t bin, float gain, Planes& floats) const {
        kernel::detail::split_halves(halves + bin * stride_, in_packs(columns_), 1 / (gain * one_at(point::signal)),
                                     floats[2 * bin], floats[2 * bin + 1]);
    }

    /// Fills `runs_`, from the column before the first. A line runs on into the next, and the field into black.
    void deal_line(const FieldWindow& fields, const Field& field, int line) {
        const VideoFormat& format = fields.format();
        const std::vector<std::uint16_t>& plane = field.colour_plane();
        const int zero = field.colour_zero(format.levels);
        const int first = line * format.width + fields.first_column_of(field) + covered_.begin - int{hop};
        const int count = static_cast<int>((in_packs(columns_) + 1) * hop);
        const int size = static_cast<int>(plane.size());
        const bool is_inside = first >= 0 && first + count <= size;
        for (int k = 0; !is_inside && k < count; ++k) {
            codes_[k] = Interval{0, size}.contains(first + k) ? plane[first + k] : static_cast<std::uint16_t>(zero);
        }
        const std::uint16_t* codes = is_inside ? &plane[first] : codes_.data();
        kernel::detail::deal_codes(codes, zero, format.levels.range(), in_packs(columns_), runs_[0], stride_);
        if (is_inside && first + format.width + count <= size) {
            next_lines_.add(std::as_bytes(std::span(codes + format.width, static_cast<std::size_t>(count))));
        }
    }

    Arithmetic arithmetic_;
    int field_reach_;
    int width_;
    Interval covered_;
    std::size_t columns_ = 0;
    std::size_t stride_;
    AlignedVector<float> samples_;
    AlignedVector<std::uint16_t> codes_;
    Planes runs_;
    Planes bins_; ///< The result as floats, if the workspace holds halves.
    Planes own_bins_;
    std::array<FieldLines, 2 * Model::max_field_reach + 1> fields_{};
    kernel::detail::PrefetchQueue next_lines_;
    bool mirror_ = false;
    int parity_ = 0;
};

} // namespace chromacomb::fitted::detail
