#pragma once

#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/kernel/fir.hpp>
#include <chromacomb/signal/video_format.hpp>
#include <chromacomb/sync/detail/line_interpolator.hpp>

namespace chromacomb {

/// Where a line truly lies in its stored row: its sample `x` is at column `shift + x × stretch`.
struct LineShift {
    double shift = 0;
    double stretch = 1;
};

/// Draws the rows of a stored field again from where their lines lie, with the filter that `Receiver` draws with.
///
///     shifter.draw(field.samples, row, {.shift = 2.25}, mended_row); // moves the picture 2.25 samples left
class LineShifter {
public:
    explicit LineShifter(const VideoFormat& format)
        : format_(detail::validated(format)),
          filter_(detail::line_interpolator(format.spec(), format.spec().sample_rate())) {}

    /// Fills `out`, which is a row long, and scales it by `levels`. Past the row's ends it reads the rows before and
    /// after, as the signal ran. `out` may be the row itself. The shift is at most a row, and the stretch ½ to 2.
    void draw(std::span<const std::uint16_t> plane, int row, LineShift place, std::span<std::uint16_t> out,
              kernel::Scaling levels = {}) {
        detail::require(std::ssize(out) == format_.width, "a line shifter needs one row to write");
        kernel::narrow(sample(plane, row, place, {0, format_.width}).data(), levels, out);
    }

    /// As `draw`, for some `columns`, which may lie up to a row outside it. The samples last until the next call.
    std::span<const float> sample(std::span<const std::uint16_t> plane, int row, LineShift place, Interval columns) {
        detail::require(plane.size() == format_.samples_per_field(), "a line shifter needs a whole field to read");
        detail::require(row >= 0 && row < format_.height, "a line shifter's row must be in the field");
        detail::require(columns.begin >= -format_.width && columns.begin <= columns.end &&
                            columns.end <= 2 * format_.width,
                        "a line shifter's columns must lie within a row of its own");
        detail::require(std::abs(place.shift) <= format_.width && place.stretch >= 0.5 && place.stretch <= 2,
                        "a line can be shifted by up to its length, and stretched by 0.5 to 2");
        const double start = place.shift + columns.begin * place.stretch;
        const int margin = filter_.reach() + 2;
        const int first = static_cast<int>(std::floor(start)) - margin;
        drawn_.resize(static_cast<std::size_t>(detail::round_up(columns.size(), shortest_piece)));
        stored_.resize(static_cast<std::size_t>(static_cast<double>(drawn_.size()) * place.stretch + 2 * (margin + 1)));
        load(plane, row * format_.width + first);
        if (const double drift = std::abs(place.stretch - 1); drift * shortest_piece <= 2 * most_drift) {
            const double pieces = std::min(2 * most_drift / (drift * shortest_piece + 1e-9), 1.0 * format_.width);
            sample_in_pieces(start - first, place.stretch,
                             static_cast<std::size_t>(std::max(pieces, 1.0)) * shortest_piece);
        } else {
            filter_.sample(stored_.data(), start - first, place.stretch, std::span<float>(drawn_));
        }
        return {drawn_.data(), static_cast<std::size_t>(columns.size())};
    }

private:
    /// A line that is hardly stretched is drawn in pieces with one delay each, which is three times as fast.
    static constexpr int shortest_piece = 64;
    /// In samples: how far the end of a piece may be from its place.
    static constexpr double most_drift = 1.0 / 64;

    void sample_in_pieces(double first, double step, std::size_t length) {
        const kernel::PhaseTable table = filter_.table();
        terms_.resize(table.taps);
        for (std::size_t done = 0; done < drawn_.size(); done += length) {
            const std::span<float> piece = std::span(drawn_).subspan(done, std::min(length, drawn_.size() - done));
            const double start =
                first + static_cast<double>(done) * step + static_cast<double>(piece.size()) / 2 * (step - 1);
            const auto whole = static_cast<int>(start);
            const auto phase = static_cast<std::size_t>(std::lrint((start - whole) * (1 << table.phase_bits)));
            const float* samples = stored_.data() + whole + 1 - filter_.reach();
            for (std::size_t k = 0; k < table.taps; ++k) {
                terms_[k] = {samples + k, table.weights[phase * table.taps + k]};
            }
            kernel::weighted_sum<float>(terms_, piece);
        }
    }

    void load(std::span<const std::uint16_t> plane, int first) {
        const int last = static_cast<int>(plane.size()) - 1;
        if (first >= 0 && first + std::ssize(stored_) <= last) {
            kernel::from_codes<float>(plane.data() + first, 0, 1, stored_);
            return;
        }
        for (float& sample : stored_) {
            sample = plane[static_cast<std::size_t>(std::clamp(first++, 0, last))];
        }
    }

    VideoFormat format_;
    PolyphaseFilter filter_;
    AlignedVector<float> stored_;
    AlignedVector<float> drawn_;
    std::vector<kernel::Term<float>> terms_;
};

} // namespace chromacomb
