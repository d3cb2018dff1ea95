#pragma once

#include <chromacomb/kernel/arithmetic.hpp>
#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/kernel/fir.hpp>
#include <chromacomb/signal/field.hpp>
#include <chromacomb/signal/line_store.hpp>
#include <chromacomb/signal/windowed.hpp>

namespace chromacomb {

/// Splits a composite field into luma and chroma planes as a recorder's input does: by a band-pass and its notch.
///
///     ChromaSplitter splitter(format);
///     splitter.split(field); // does nothing to a field that has a chroma plane
class ChromaSplitter {
public:
    explicit ChromaSplitter(const VideoFormat& format)
        : format_(detail::validated(format)), lines_(2, detail::round_up(format.width, line_granule)) {
        const design::Taps taps = design::band_pass(4 * taps_.size() - 3, design::carrier_frequency,
                                                    half_bandwidth / format.spec().sample_rate());
        for (std::size_t k = 0; k < taps_.size(); ++k) {
            taps_[k] = static_cast<float>(taps[taps.size() / 2 + 2 * k]);
        }
    }

    /// Moves the chroma band of `field.samples` to `field.chroma`. Throws an `Error` unless it has whole lines.
    void split(Field& field) {
        if (!field.chroma.empty()) {
            return;
        }
        const auto width = static_cast<std::size_t>(format_.width);
        if (field.samples.empty() || field.samples.size() % width != 0) {
            detail::fail("a field to split has %zu samples, but needs whole lines of %zu", field.samples.size(), width);
        }
        field.chroma.resize(field.samples.size());
        const Levels& levels = format_.levels;
        const std::span<float> composite = lines_[0].first(width);
        for (std::size_t start = 0; start + width <= field.samples.size(); start += width) {
            kernel::from_codes(&field.samples[start], levels.blanking, levels.range(), composite);
            kernel::symmetric_fir<2, float>(composite.data(), taps_, lines_[1]);
            kernel::subtract<float>(composite.data(), lines_[1].data(), composite);
            kernel::to_codes(composite.data(), levels.blanking, levels.range(), {&field.samples[start], width});
            kernel::to_codes(lines_[1].data(), Field::chroma_zero, levels.range(), {&field.chroma[start], width});
        }
    }

private:
    /// In hertz from the carrier, where the band-pass is half down: twice the colour band that VHS keeps.
    static constexpr double half_bandwidth = 1.1e6;

    VideoFormat format_;
    LineStore<float> lines_;
    std::array<float, 11> taps_{}; ///< Every second one; those between are zero.
};

} // namespace chromacomb
