#pragma once

#include <chromacomb/separate/window/line_window.hpp>

namespace chromacomb {

/// Gives a window's lines as the 16-bit codes that the fields hold. A comb that reads each line of other fields
/// only once or twice is quicker on these than on converted copies, which overflow the first-level cache.
///
///     sample = (code - CodeLines::zero_of(fields)) / format.levels.range()
class CodeLines {
public:
    /// Has room for `count` lines at once, each `width` long.
    CodeLines(int count, int width) : copies_(count, width) {}

    /// The code of a sample of zero.
    static int zero_of(const FieldWindow& fields) { return fields.current().colour_zero(fields.format().levels); }

    /// The working line at `place`, from `shift` samples along. One that overhangs its stored line is copied to
    /// `slot`, with zeros beyond the ends.
    const std::uint16_t* get(const FieldWindow& fields, const LinePlace& place, int shift, int slot) {
        const Field& field = *fields.field(place.field_offset);
        const int stored = fields.format().width;
        const std::uint16_t* line = field.colour_plane().data() + std::ptrdiff_t{place.line} * stored;
        const int first = fields.first_column_of(field) + shift;
        if (first >= 0 && first + std::ssize(copies_[0]) <= stored) {
            return line + first;
        }
        const std::span<std::uint16_t> copy = copies_[slot];
        const int begin = std::clamp(first, 0, stored);
        const int end = std::clamp(first + static_cast<int>(copy.size()), begin, stored);
        std::fill(copy.begin(), copy.end(), static_cast<std::uint16_t>(zero_of(fields)));
        std::copy(line + begin, line + end, copy.begin() + (end > begin ? begin - first : 0));
        return copy.data();
    }

private:
    LineStore<std::uint16_t> copies_;
};

} // namespace chromacomb
