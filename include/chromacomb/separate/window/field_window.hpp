#pragma once

#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/signal/measured_field.hpp>

#include <algorithm>
#include <span>
#include <vector>

namespace chromacomb {

/// How many fields to each side a delay of `reach` lines can touch.
constexpr int fields_within(const Spec& spec, int reach) {
    return (4 * reach + spec.lines_per_frame) / (2 * spec.lines_per_frame);
}

/// `line` if it is in the picture, and otherwise the nearest that is a multiple of `period` away. With a
/// standard's `line_period`, that continues the carrier past the edge, where a step would leave dots.
constexpr int extend_picture(int line, Interval picture, int period) {
    const int first = line < picture.begin ? picture.begin : picture.end - period;
    return picture.contains(line) ? line : first + detail::wrap(line - first, period);
}

/// Converts `columns` of a stored line to samples. Columns outside the line are zero.
template <SampleType T>
void load_columns(const std::uint16_t* line, int line_width, int first_column, int zero, int range, std::span<T> out) {
    const auto count = static_cast<int>(out.size());
    const int before = std::clamp(-first_column, 0, count);
    const int inside = std::clamp(line_width - first_column, before, count) - before;
    std::fill_n(out.begin(), before, T{});
    kernel::from_codes(line + std::clamp(first_column, 0, line_width), zero, range,
                       out.subspan(static_cast<std::size_t>(before), static_cast<std::size_t>(inside)),
                       static_cast<std::size_t>(line_width));
    std::fill(out.begin() + before + inside, out.end(), T{});
}

/// The field being separated and its neighbours in time, each at an `offset` in fields from it.
/// Separators that work on blocks of lines read it through `LineWindow::fields()`.
class FieldWindow {
public:
    /// Sample 0 of every working line is `first_column` of the stored line.
    FieldWindow(const VideoFormat& format, int first_column, int field_reach)
        : format_(format), spec_(&format.spec()), first_column_(first_column),
          reach_(field_reach), rows_{std::min(format.active_rows.begin, spec_->active_rows.begin),
                                     std::max(format.active_rows.end, spec_->active_rows.end)},
          fields_(static_cast<std::size_t>(2 * field_reach + 1)), trusted_(fields_.size()) {}

    /// Starts its working lines at the same column as those of `other`.
    void align_with(const FieldWindow& other) { first_column_ = other.first_column_; }

    /// `fields` runs from `reach()` before the current field to as many after, with nulls past the capture's ends.
    void move_to(std::span<const MeasuredField* const> fields) {
        detail::require(fields.size() >= fields_.size() && fields[slot(0)] != nullptr,
                        "a window needs its current field, and a place for each one within its reach");
        for (const MeasuredField* given : fields.first(fields_.size())) {
            if (given != nullptr) {
                detail::require_size(format_, *given);
            }
        }
        std::copy_n(fields.begin(), fields_.size(), fields_.begin());
        for (int offset = -reach_; offset <= reach_; ++offset) {
            trusted_[slot(offset)] = offset == 0 || in_sequence(0, offset) ? 1 : 0;
        }
    }

    [[nodiscard]] const VideoFormat& format() const { return format_; }
    [[nodiscard]] const Spec& spec() const { return *spec_; }
    /// How many fields it holds to each side.
    [[nodiscard]] int reach() const { return reach_; }

    /// Null if there is no such field.
    [[nodiscard]] const MeasuredField* field(int offset) const { return fields_[slot(offset)]; }
    [[nodiscard]] const MeasuredField& current() const { return *field(0); }

    /// Whether the field exists and continues the current field's colour sequence.
    [[nodiscard]] bool is_trusted(int offset) const { return trusted_[slot(offset)] != 0; }

    /// Whether two fields both exist, and have the parity, carrier phase and V switch that their distance implies.
    [[nodiscard]] bool in_sequence(int from, int to) const {
        const MeasuredField* a = field(from);
        const MeasuredField* b = field(to);
        if (a == nullptr || b == nullptr || !are_alike(*a, *b) ||
            (a->is_first == b->is_first) != ((to - from) % 2 == 0)) {
            return false;
        }
        if (to < from) {
            std::swap(a, b);
        }
        const int parity = a->parity();
        const std::int64_t delay =
            lines_before_field(*spec_, parity + std::abs(to - from)) - lines_before_field(*spec_, parity);
        const int middle = format_.height / 2;
        const LineCarrier early = carrier_of(*a, middle);
        const LineCarrier late = carrier_of(*b, middle);
        // Past this error a comb would lose more saturation than it gains in separation.
        constexpr double tolerance = 20; // In degrees.
        return (early.v_sign != late.v_sign) == spec_->inverts_v_across(delay) &&
               std::abs(std::remainder(late.degrees() - early.degrees() - spec_->phase_across(delay), 360)) < tolerance;
    }

    /// The lines that hold picture in a field of this parity.
    [[nodiscard]] Interval picture_lines(int parity) const { return lines_in(rows_, parity); }

    /// The stored sample that is sample 0 of a working line from this field. It can lie outside the line.
    [[nodiscard]] int first_column_of(const Field& from) const {
        return first_column_ + (from.is_first ? 0 : format_.second_field_shift());
    }

    /// The carrier at sample 0 of the working line.
    [[nodiscard]] LineCarrier carrier(int offset, int line) const { return carrier_of(*field(offset), line); }

    /// Converts a line of the plane that holds colour, with black at 0 and white at `unit<T>`.
    template <SampleType T>
    void load(int offset, int line, std::span<T> out) const {
        const MeasuredField& from = *field(offset);
        load_plane(from, from.colour_plane(), from.colour_zero(format_.levels), line, out);
    }

    /// The same for the current field's `samples`: composite, or a Y/C source's luma.
    template <SampleType T>
    void load_luma(int line, std::span<T> out) const {
        load_plane(current(), current().samples, format_.levels.black, line, out);
    }

private:
    /// Whether two fields have colour throughout, in the same plane and at one level. A comb between unequal levels
    /// would leave dots.
    static bool are_alike(const MeasuredField& a, const MeasuredField& b) {
        constexpr float level_tolerance = 0.025F; // Of their sum, which is 5% of either.
        const auto is_whole = [](const FieldCarrier& carrier) { return carrier.has_colour && carrier.is_unbroken; };
        return is_whole(a.carrier) && is_whole(b.carrier) && a.chroma.empty() == b.chroma.empty() &&
               std::abs(a.carrier.burst_amplitude - b.carrier.burst_amplitude) <=
                   level_tolerance * (a.carrier.burst_amplitude + b.carrier.burst_amplitude);
    }

    [[nodiscard]] std::size_t slot(int offset) const { return static_cast<std::size_t>(offset + reach_); }

    [[nodiscard]] LineCarrier carrier_of(const MeasuredField& from, int line) const {
        return from.carrier.lines[static_cast<std::size_t>(line)].advanced(first_column_of(from));
    }

    template <SampleType T>
    void load_plane(const Field& from, const std::vector<std::uint16_t>& plane, int zero, int line,
                    std::span<T> out) const {
        const std::uint16_t* stored = plane.data() + static_cast<std::ptrdiff_t>(line) * format_.width;
        load_columns(stored, format_.width, first_column_of(from), zero, format_.levels.range(), out);
    }

    VideoFormat format_;
    const Spec* spec_;
    int first_column_;
    int reach_;
    Interval rows_;
    std::vector<const MeasuredField*> fields_;
    std::vector<char> trusted_;
};

} // namespace chromacomb
