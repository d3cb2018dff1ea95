#pragma once

#include <chromacomb/raw/settings.hpp>

namespace chromacomb::detail {

/// Throws an `Error` if a raster of `found`'s kind, with lines `period` samples long, contradicts the settings.
inline void require_raster_to_suit(const RawSettings& settings, const Spec& found, double period) {
    if (settings.system && spec_of(*settings.system).lines_per_frame != found.lines_per_frame) {
        const Spec& asked = spec_of(*settings.system);
        fail("the signal has %d lines, but %s has %d", found.lines_per_frame, asked.name.data(), asked.lines_per_frame);
    }
    constexpr double rate_tolerance = 0.02; // As `RawSettings::sample_rate` promises.
    const double rate = period * found.line_rate();
    if (std::abs(rate / settings.sample_rate - 1) > rate_tolerance) {
        fail("the length of the lines means a sample rate near %.0f Hz, not %.0f", std::round(rate / 1e3) * 1e3,
             settings.sample_rate);
    }
}

} // namespace chromacomb::detail
