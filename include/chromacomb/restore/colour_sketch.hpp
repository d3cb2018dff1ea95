#pragma once

#include <chromacomb/decode/burst.hpp>
#include <chromacomb/kernel/colour_cells.hpp>

namespace chromacomb::restore {

/// A field's Y, U and V at an eighth of its width, which is enough to compare its colour with another field's, or to
/// stand in for it. It takes a sixth of the memory of a Y/C pair's field.
class ColourSketch {
public:
    /// `meter` is for the same format. SECAM gives a sketch with no lines.
    ColourSketch(const VideoFormat& format, const Field& field, BurstMeter& meter)
        : parity_(field.parity()), is_composite_(field.chroma.empty()), colour_gain_(field.colour_gain),
          first_column_(format.spec().active.begin + (field.is_first ? 0 : format.second_field_shift())),
          count_(format.spec().active.size() / static_cast<int>(kernel::cell_size)),
          stride_(chromacomb::detail::round_up(count_, 2 * line_granule)) {
        chromacomb::detail::require_size(format, field);
        if (format.spec().is_secam()) {
            return;
        }
        meter.measure(field, carrier_);
        // The last cells of a line may be read from the next.
        lines_ = lines_in(format.active_rows, parity_);
        lines_.end = std::max(std::min(lines_.end, format.height - 1), lines_.begin);
        cells_.resize(static_cast<std::size_t>(3 * stride_ * lines_.size() + 2 * line_granule));
        for (int line = lines_.begin; line < lines_.end; ++line) {
            const int first = line * format.width + first_column_;
            std::int16_t* luma = cells_.data() + start_of(line);
            const kernel::Channels<std::int16_t> to{luma, luma + stride_, luma + 2 * stride_};
            kernel::to_cells(field.samples.data() + first, format.levels.black, field.colour_plane().data() + first,
                             carrier_on(line), to, stride());
            for (std::int16_t* channel : to) {
                std::fill(channel + count_, channel + stride_, std::int16_t{0});
            }
        }
    }

    [[nodiscard]] int parity() const { return parity_; }
    /// If so, its U and V also hold whatever luma lies near the carrier.
    [[nodiscard]] bool is_composite() const { return is_composite_; }
    [[nodiscard]] float colour_gain() const { return colour_gain_; }
    [[nodiscard]] const FieldCarrier& carrier() const { return carrier_; }

    /// The stored lines that it holds.
    [[nodiscard]] Interval lines() const { return lines_; }
    /// The stored samples that each line's cells cover.
    [[nodiscard]] Interval columns() const {
        return {first_column_, first_column_ + count_ * static_cast<int>(kernel::cell_size)};
    }
    /// The cells in a line, with the zeros that make each half of it a whole number of packs.
    [[nodiscard]] std::size_t stride() const { return static_cast<std::size_t>(stride_); }

    [[nodiscard]] bool has_colour_on(int line) const { return lines_.contains(line) && carrier_.has_colour_on(line); }

    /// At the line's first cell.
    [[nodiscard]] LineCarrier carrier_on(int line) const {
        return carrier_.lines[static_cast<std::size_t>(line)].advanced(first_column_);
    }

    /// One of its `lines`, from cell `first`.
    [[nodiscard]] kernel::Channels<const std::int16_t> cells(int line, std::size_t first = 0) const {
        const std::int16_t* luma = cells_.data() + start_of(line) + first;
        return {luma, luma + stride_, luma + 2 * stride_};
    }

private:
    [[nodiscard]] int start_of(int line) const { return line_granule + 3 * stride_ * (line - lines_.begin); }

    int parity_;
    bool is_composite_;
    float colour_gain_;
    int first_column_;
    int count_;
    int stride_;
    Interval lines_;
    FieldCarrier carrier_;
    AlignedVector<std::int16_t> cells_;
};

} // namespace chromacomb::restore
