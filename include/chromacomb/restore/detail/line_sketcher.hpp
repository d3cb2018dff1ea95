#pragma once

#include <chromacomb/kernel/line_match.hpp>
#include <chromacomb/restore/detail/line_mover.hpp>
#include <chromacomb/signal/measured_field.hpp>

#include <numeric>

namespace chromacomb::restore::detail {

/// A line as it is matched: its luma at half the sample rate, in hundredths of black to white, side borders included.
class Sketch {
public:
    /// Samples that can be read past each end.
    static constexpr int margin = 48;
    static constexpr std::size_t longest = kernel::BlockValues().size() * kernel::match_block;

    [[nodiscard]] float* data() { return samples_.data() + margin; }
    [[nodiscard]] const float* data() const { return samples_.data() + margin; }

    /// Becomes the mean of two others.
    void blend(const Sketch& a, const Sketch& b) {
        const std::array<kernel::Term<float>, 2> terms{{{a.samples_.data(), 0.5F}, {b.samples_.data(), 0.5F}}};
        kernel::weighted_sum<float>(terms, samples_);
    }

private:
    alignas(kernel::cache_line) std::array<float, longest + 2 * std::size_t{margin}> samples_{};
};

/// Makes and compares sketches. It covers the standard's whole picture, however the format crops that.
class LineSketcher {
public:
    /// The stored samples under one block.
    static constexpr int block_columns = 2 * kernel::match_block;

    explicit LineSketcher(const VideoFormat& format)
        : format_(format), mover_(format), gain_(25.0F / static_cast<float>(format.levels.range())) {
        constexpr int border = 10; // Samples of blanking beside the picture.
        const Interval picture = format.spec().active;
        const int late = std::max(format.active.end - picture.end, 0);
        const int end = std::min(picture.end + late + border, LineMover::picture_columns(format).end);
        columns_ = {end - chromacomb::detail::round_up(picture.size() + 2 * border, block_columns), end};
    }

    [[nodiscard]] const VideoFormat& format() const { return format_; }
    [[nodiscard]] LineMover& mover() { return mover_; }
    [[nodiscard]] Interval columns() const { return columns_; }
    [[nodiscard]] int blocks() const { return columns_.size() / block_columns; }
    [[nodiscard]] double middle_of(int block) const { return columns_.begin + (block + 0.5) * block_columns; }
    /// The rows that hold picture.
    [[nodiscard]] Interval rows_of(const Field& field) const {
        return lines_in(format_.spec().active_rows, field.parity());
    }
    /// A number of codes in the unit of a sketch.
    [[nodiscard]] float level_of(double codes) const { return static_cast<float>(4 * gain_ * codes); }

    /// Sketches a row as `move` would leave it, from `offset` stored samples further on.
    void sketch(const Field& field, int row, const LineMove& move, Sketch& out, int offset = 0) {
        const std::span<float> samples(out.data(), static_cast<std::size_t>(columns_.size() / 2));
        halve(mover_.preview(field, row, move).data() + columns_.begin + offset, samples);
        extend(out, 1);
    }

    /// Repeats a sketch's end samples into so much of its margins.
    void extend(Sketch& sketch, int count) const {
        float* end = sketch.data() + columns_.size() / 2;
        std::fill_n(sketch.data() - count, count, sketch.data()[0]);
        std::fill_n(end, count, end[-1]);
    }

    /// Sketches a whole number of blocks from any codes.
    void halve(const std::uint16_t* codes, std::span<float> out) const { kernel::halve_codes(codes, gain_, out); }

    /// How unlike two lines are, in bits for each block, leaving out `skipped` blocks at each end. As a sum of
    /// logarithms it heeds the blocks that can match, such as upright edges, and not the busiest.
    [[nodiscard]] double mismatch(const Sketch& a, const Sketch& b, int skipped = 0) const {
        const kernel::BlockValues each = kernel::block_mismatch(a.data(), b.data(), static_cast<std::size_t>(blocks()));
        return std::accumulate(each.begin() + skipped, each.begin() + blocks() - skipped, 0.0) /
               (blocks() - 2 * skipped);
    }

private:
    VideoFormat format_;
    LineMover mover_;
    float gain_;
    Interval columns_;
};

} // namespace chromacomb::restore::detail
