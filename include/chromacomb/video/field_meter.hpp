#pragma once

#include <chromacomb/decode/burst.hpp>
#include <chromacomb/decode/detail/hybrid_splitter.hpp>
#include <chromacomb/restore/blanking_noise.hpp>
#include <chromacomb/restore/tone_finder.hpp>
#include <chromacomb/video/field_report.hpp>

#include <cmath>
#include <memory>
#include <numeric>

namespace chromacomb {

/// Measures a field's noise, tones and burst, with the meters that the decoders use.
///
///     FieldMeter meter(source.format());
///     const double noise = meter.measure(field).noise;
class FieldMeter {
public:
    /// For fields of this format.
    explicit FieldMeter(const VideoFormat& format)
        : format_(format), tones_(format), bursts_(format), splitter_(detail::HybridSplitter::if_needed_for(format)) {}

    /// It leaves the members that only the field's source knows.
    FieldReport measure(const Field& field) {
        detail::require_size(format_, field);
        FieldReport report{.is_first = field.is_first, .noise = noise_in(field, field.samples)};
        add_tones(field, field.samples, report);
        if (!field.chroma.empty()) {
            report.chroma_noise = noise_in(field, field.chroma);
            add_tones(field, field.chroma, report);
        }
        if (splitter_) {
            split_ = field;
            splitter_->split(split_, field.parity());
        }
        add_burst(splitter_ ? split_ : field, report);
        return report;
    }

private:
    [[nodiscard]] double noise_in(const Field& field, const std::vector<std::uint16_t>& plane) const {
        const restore::LineSpectrum power = restore::blanking_noise(format_, field, plane);
        // The first and last bins are half as wide as the others.
        const double sum = std::accumulate(power.begin(), power.end(), 0.0) - (power.front() + power.back()) / 2.0;
        return std::sqrt(sum / static_cast<double>(power.size() - 1));
    }

    void add_tones(const Field& field, const std::vector<std::uint16_t>& plane, FieldReport& report) {
        // In grey, SECAM's carrier is itself a tone.
        if (format_.spec().is_secam() && &plane == &field.colour_plane()) {
            return;
        }
        for (const restore::Tone& tone : tones_.find(plane)) {
            report.tones.push_back(
                {tone.frequency * format_.spec().sample_rate(), tone.amplitude, &plane == &field.chroma});
        }
    }

    void add_burst(const Field& field, FieldReport& report) {
        bursts_.measure(field, carrier_);
        report.has_colour = carrier_.has_colour;
        if (format_.spec().is_secam()) {
            report.secam = carrier_.secam;
        } else if (carrier_.has_colour) {
            const LineCarrier middle = carrier_.lines[carrier_.lines.size() / 2];
            report.burst_level = bursts_.level(field, carrier_);
            report.burst_phase = std::atan2(middle.sin, middle.cos) / radians(1);
        }
    }

    VideoFormat format_;
    restore::ToneFinder tones_;
    BurstMeter bursts_;
    std::unique_ptr<detail::HybridSplitter> splitter_;
    Field split_;
    FieldCarrier carrier_;
};

} // namespace chromacomb
