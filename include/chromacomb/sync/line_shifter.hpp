#pragma once

#include <chromacomb/kernel/convert.hpp>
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
        detail::require(plane.size() == format_.samples_per_field() && std::ssize(out) == format_.width,
                        "a line shifter needs a whole field to read, and one row to write");
        detail::require(row >= 0 && row < format_.height, "a line shifter's row must be in the field");
        detail::require(std::abs(place.shift) <= format_.width && place.stretch >= 0.5 && place.stretch <= 2,
                        "a line can be shifted by up to its length, and stretched by 0.5 to 2");
        const int margin = filter_.reach() + 1;
        const int first = static_cast<int>(std::floor(place.shift)) - margin;
        stored_.resize(static_cast<std::size_t>(format_.width * place.stretch) + 2 * std::size_t(margin + 1));
        load(plane, row * format_.width + first);
        filter_.sample(stored_.data(), place.shift - first, place.stretch, out, levels);
    }

private:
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
};

} // namespace chromacomb
