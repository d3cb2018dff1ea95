#pragma once

#include <chromacomb/separate/parts/blanking_meter.hpp>
#include <chromacomb/signal/colour.hpp>
#include <chromacomb/signal/field.hpp>
#include <chromacomb/signal/frame.hpp>

#include <span>

namespace chromacomb::restore {

/// Noise power at each sixteenth of the sample rate, from zero to a half. White noise has its variance in each, on
/// a scale where black to white is 1.
using LineSpectrum = BlankingMeter::Spectrum;

/// The noise on the burst and back porch of one plane of a field, as `BlankingMeter` reads it.
inline LineSpectrum blanking_noise(const VideoFormat& format, const std::vector<std::uint16_t>& plane) {
    return BlankingMeter(format).on_porches(plane);
}

/// The same for `plane` of `field`. Unlike a burst, SECAM's carrier does not cancel between lines, so a plane that
/// holds it is read on the tip of sync.
inline LineSpectrum blanking_noise(VideoFormat format, const Field& field, const std::vector<std::uint16_t>& plane) {
    constexpr Interval sync_tip{18, 66}; // In samples from the edge of sync, and clear of both its edges.
    if (format.spec().is_secam() && &plane == &field.colour_plane()) {
        format.burst = sync_tip;
    }
    return blanking_noise(format, plane);
}

/// What that noise would be in a frame's luma, in its codes.
inline LineSpectrum luma_noise(const VideoFormat& format, const Field& field) {
    LineSpectrum noise = blanking_noise(format, field, field.samples);
    for (float& power : noise) {
        power *= static_cast<float>(Frame::luma_range) * Frame::luma_range;
    }
    return noise;
}

/// Likewise in every second sample of Cb or Cr, at most. It comes from around the carrier.
inline LineSpectrum chroma_noise(const VideoFormat& format, const Field& field) {
    const auto range = static_cast<float>(Frame::chroma_range * colour::cb_per_u * field.colour_gain);
    LineSpectrum noise = blanking_noise(format, field, field.colour_plane());
    float power = noise[kernel::tile::size / 4];
    if (!field.chroma.empty()) {
        // A pair that was made from composite has a new, clean burst. Its luma still shows the noise.
        const LineSpectrum luma = blanking_noise(format, field.samples);
        power = std::max(power, *std::max_element(luma.begin(), luma.end()));
    }
    noise.fill(power * range * range);
    return noise;
}

} // namespace chromacomb::restore
