#pragma once

#include <chromacomb/io/detail/messages.hpp>
#include <chromacomb/raw/report.hpp>
#include <chromacomb/video/options.hpp>

#include <cmath>
#include <string>
#include <utility>
#include <vector>

// What there is to tell a user about a raw signal that was received with some `options`, as fields of some `format`.
namespace chromacomb {

/// What was detected, on what evidence, and anything unusual. It is known as soon as the receiver locks.
inline std::vector<Message> raw_detections(const SignalReport& signal, const VideoFormat& format,
                                           const VideoOptions& options) {
    std::vector<Message> notes;
    const auto note = [&](std::string text) { notes.push_back({Message::Kind::note, std::move(text)}); };
    const std::string name(format.spec().name);
    if (format.spec().is_secam() && options.system != System::secam) {
        note("the signal is secam; " + options.spelling("system", "pal") + " overrides that");
    } else if (!options.levels && format.levels != format.spec().levels) {
        note("the signal is " + name + " with no set-up, so it is taken to have pal's levels; " +
             options.spelling("levels", name) + " overrides that");
    } else if (!options.system) {
        const bool has_colour = signal.burst.state == BurstReport::State::locked;
        note("the signal is " + name + (has_colour ? "" : " by its lines alone; its burst: " + describe(signal.burst)));
    }
    if (signal.is_inverted) {
        note("its sync is at the top, so it is turned over");
    }
    if (!signal.burst.is_standard && !format.spec().is_hybrid()) {
        note("its carrier (" + describe(signal.burst) + ") does not keep the standard's sequence, so it is remade");
    }
    if (!signal.is_interlaced()) {
        note("it has " + std::to_string(std::lround(signal.lines_per_field)) + " lines with no interlace, which " +
             options.spelling("progressive", "") + " suits");
    }
    return notes;
}

/// What has gone wrong in the fields so far.
inline std::vector<Message> raw_findings(const RawStatus& status, const VideoFormat& format,
                                         const VideoOptions& options) {
    // In hertz. SECAM's two rest frequencies lie within 120 kHz of the bell's centre.
    constexpr double near_secam = 200e3;
    std::vector<Message> findings;
    for (std::string& warning : warnings_about(status, format)) {
        findings.push_back({Message::Kind::warning, std::move(warning)});
    }
    if (status.other_raster_at) {
        findings.push_back({Message::Kind::note,
                            "to decode from where the lines change, start again with " +
                                options.spelling("start_time", detail::with_decimals(*status.other_raster_at, 3))});
    }
    if (!options.system && format.system == System::pal && status.fields_unlocked > 0 &&
        std::abs(status.unlocked_burst.frequency - secam::bell_centre) < near_secam) {
        findings.push_back({Message::Kind::note,
                            "if those fields are secam, " + options.spelling("system", "secam") + " decodes them"});
    }
    if (status.fields_without_burst > 0) {
        findings.push_back({Message::Kind::note, (format.spec().is_secam() ? "no carrier in " : "no burst in ") +
                                                     std::to_string(status.fields_without_burst) + " of " +
                                                     detail::counted(status.fields, "field") +
                                                     "; those are monochrome"});
    }
    return findings;
}

} // namespace chromacomb
