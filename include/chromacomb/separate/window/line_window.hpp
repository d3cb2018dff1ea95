#pragma once

#include <chromacomb/separate/window/field_window.hpp>
#include <chromacomb/separate/window/line_cache.hpp>

namespace chromacomb {

namespace detail {

/// At the top of the picture, a stand-in for a missing line can be this many lines down.
inline constexpr int farthest_stand_in = 3;

} // namespace detail

/// What a separator sees: the line being separated, and the lines around it by their delay in time order.
/// In PAL, `line(-1)` is the line above in this field, and `line(312)` the row above in the next.
///
/// A line that is missing (past the picture's edge or the capture's end) or whose field breaks the colour
/// sequence is replaced by a stand-in: the nearest line of this field with the same carrier phase and V switch.
/// Any comb therefore keeps its gain for colour everywhere, and falls back to a line comb.
template <SampleType T>
class LineWindow {
public:
    /// A working line on loan, which goes back when this goes out of scope.
    class Scratch : public std::span<T> {
    public:
        /// Counts itself in `loans` while it lives. `scratch()` makes these.
        Scratch(std::span<T> line, int& loans) : std::span<T>(line), loans_(&loans) { ++loans; }
        Scratch(const Scratch&) = delete; ///< A loan has one holder.
        Scratch& operator=(const Scratch&) = delete;
        /// Gives the line back.
        ~Scratch() { --*loans_; }

        /// The line, as a plain span for a template to deduce.
        [[nodiscard]] std::span<T> span() const { return *this; }

    private:
        int* loans_;
    };

    /// Covers `columns` of the stored lines, widened to a multiple of `line_granule`, and delays up to `reach`.
    LineWindow(const VideoFormat& format, Interval columns, int reach)
        : fields_(format, columns.begin, fields_within(format.spec(), reach)), reach_(reach),
          width_(detail::round_up(columns.size(), line_granule)), cache_(reach, fields_.reach(), width_),
          scratch_(scratch_lines, width_) {}

    /// See `FieldWindow::align_with`. It must come before any line is read.
    void align_with(const LineWindow& other) { fields_.align_with(other.fields_); }
    /// See `FieldWindow::move_to`.
    void move_to_field(std::span<const MeasuredField* const> fields) { fields_.move_to(fields); }
    /// Makes this stored line of the current field the one to separate.
    void move_to_line(int line) { line_ = line; }

    /// Keeps stand-ins within `lines` after the current one, for a caller whose later lines have not yet arrived.
    void limit_stand_ins(int lines) { stand_in_limit_ = lines; }

    /// The whole fields, for a separator that works on blocks.
    [[nodiscard]] const FieldWindow& fields() const {
        has_lent_fields_ = true;
        return fields_;
    }

    /// The same, for one that reads only the lines that `place` gives, and so need not wait for the others.
    [[nodiscard]] const FieldWindow& fields_within_reach() const { return fields_; }

    /// Whether `fields()` has ever been called.
    [[nodiscard]] bool has_lent_fields() const { return has_lent_fields_; }

    [[nodiscard]] const Spec& spec() const { return fields_.spec(); }
    /// The stored line being separated.
    [[nodiscard]] int line_number() const { return line_; }
    /// Samples in a working line.
    [[nodiscard]] std::size_t width() const { return static_cast<std::size_t>(width_); }

    /// `width()` samples, `delay` lines later, with `line_margin` zeros to each side.
    [[nodiscard]] const T* line(int delay) const { return line(place(delay)); }

    /// The same for a place that `place` gave.
    [[nodiscard]] const T* line(const LinePlace& from) const {
        return cache_.get(from, [&](std::span<T> out) { fields_.load(from.field_offset, from.line, out); });
    }

    /// The measured carrier at sample 0 of `line(delay)`.
    [[nodiscard]] LineCarrier carrier(int delay = 0) const {
        const LinePlace from = place(delay);
        return fields_.carrier(from.field_offset, from.line);
    }

    /// False where `line(delay)` is a stand-in.
    [[nodiscard]] bool is_real(int delay) const { return place(delay).is_real; }

    /// Where the line `delay` lines later comes from. Throws an `Error` beyond the reach.
    [[nodiscard]] LinePlace place(int delay) const {
        detail::require(std::abs(delay) <= reach_, "a separator read a line beyond its stated reach");
        int offset = 0;
        int parity = current_parity();
        int line = line_ + delay;
        // Steps a field at a time towards the line nearest this one in the picture.
        const int half_field = spec().lines_per_field() / 2;
        for (; line > line_ + half_field; ++offset, parity ^= 1) {
            line -= spec().lines_per_field() - parity;
        }
        for (; line < line_ - half_field; --offset, parity ^= 1) {
            line += spec().lines_per_field() - (parity ^ 1);
        }
        detail::require(fields_.reach() == 0 || std::abs(line - line_) <= LineCache<T>::lines_around,
                        "a separator that spans fields can read only 7 lines above and below in each");
        if (std::abs(offset) <= fields_.reach() && fields_.is_trusted(offset) &&
            fields_.picture_lines(parity).contains(line)) {
            return {offset, line, fields_.field(offset)->index, true};
        }
        return {0, stand_in(delay), fields_.current().index, false};
    }

    /// A line of `width()` for intermediate results: `const auto band = in.scratch();`.
    [[nodiscard]] Scratch scratch() const {
        detail::require(loans_ < scratch_lines, "a separator holds more than 16 scratch lines at once");
        return {scratch_[loans_], loans_};
    }

private:
    static constexpr int scratch_lines = 16;

    [[nodiscard]] int current_parity() const { return fields_.current().parity(); }

    [[nodiscard]] int stand_in(int delay) const {
        const Interval picture = fields_.picture_lines(current_parity());
        const int side = delay < 0 ? -1 : 1;
        for (const int step : {0, 1, -1, 2, -2, 3, -3}) {
            const int other = step * side;
            if (other <= stand_in_limit_ && spec().quadrant_across(other) == spec().quadrant_across(delay) &&
                spec().inverts_v_across(other) == spec().inverts_v_across(delay) && picture.contains(line_ + other)) {
                return line_ + other;
            }
        }
        return line_;
    }

    FieldWindow fields_;
    int reach_;
    int width_;
    int line_ = 0;
    int stand_in_limit_ = detail::farthest_stand_in;
    mutable bool has_lent_fields_ = false;
    mutable LineCache<T> cache_;
    mutable LineStore<T> scratch_;
    mutable int loans_ = 0;
};

} // namespace chromacomb
