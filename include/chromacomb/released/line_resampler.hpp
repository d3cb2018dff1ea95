#pragma once

#include <chromacomb/released/raw_window.hpp>
#include <chromacomb/stream/polyphase.hpp>

namespace chromacomb {

/// Resamples placed lines of a raw signal to 4fsc and scales them to 16-bit codes, in one pass.
///
///     resampler.resample(window, lines, {0, format.width}, field);
class LineResampler {
public:
    /// From raw samples at `sample_rate`, in hertz, to fields of `format`.
    LineResampler(const VideoFormat& format, double sample_rate)
        : format_(format),
          filter_(PolyphaseFilter::between(sample_rate, format.spec().sample_rate(), bandwidth_of(format.system))) {}

    /// Fills those `columns` of every line of `field`. A line that the window does not hold comes out black.
    void resample(const RawWindow& window, std::span<const RawLine> lines, Interval columns, Field& field) const {
        detail::require_line_for_each_row(lines, format_);
        detail::require_within(columns, 0, format_.width, "columns to resample");
        field.samples.resize(format_.samples_per_field());
        for (int row = 0; row < format_.height; ++row) {
            const RawLine& line = lines[static_cast<std::size_t>(row)];
            const std::span out(field.samples.data() + std::ptrdiff_t{row} * format_.width + columns.begin,
                                static_cast<std::size_t>(columns.size()));
            const double first = line.start + columns.begin * line.step;
            const double last = first + columns.size() * line.step;
            if (line.step >= 0 && first - filter_.reach() >= window.begin() && last + filter_.reach() < window.end()) {
                const double offset = format_.levels.blanking - line.blanking * line.gain;
                filter_.sample(window.samples().data(), first - window.begin(), line.step, out,
                               {static_cast<float>(line.gain), static_cast<float>(offset)});
            } else {
                std::fill(out.begin(), out.end(), static_cast<std::uint16_t>(format_.levels.black));
            }
        }
    }

private:
    /// What is kept flat, in hertz: the widest luma of each standard (ITU-R BT.470-6), and PAL's upper chroma sideband.
    static double bandwidth_of(System system) { return system == System::pal ? 5.8e6 : 4.2e6; }

    VideoFormat format_;
    PolyphaseFilter filter_;
};

} // namespace chromacomb
