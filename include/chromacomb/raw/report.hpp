#pragma once

#include <chromacomb/raw/settings.hpp>
#include <chromacomb/secam/report.hpp>
#include <chromacomb/signal/decimals.hpp>
#include <chromacomb/sync/detail/tolerances.hpp>

#include <algorithm>
#include <limits>
#include <string>
#include <vector>

// What a receiver has measured, in words.
namespace chromacomb {

/// The standard on `raster`'s lines whose colour is most like `burst`.
inline const Spec& nearest_standard(const Spec& raster, const BurstReport& burst) {
    // Each of these outweighs those after it together.
    constexpr int other_raster = 4;
    constexpr int other_carrier = 2;
    constexpr int other_switch = 1;
    const auto distance = [&](System system) {
        const Spec& spec = spec_of(system);
        // The carriers near 3.58 MHz count as one, since the sample rate may be wrong by more than they differ.
        const bool is_other_carrier =
            detail::is_high_carrier(spec.carrier_frequency()) != detail::is_high_carrier(burst.frequency);
        return (spec.lines_per_frame != raster.lines_per_frame || spec.is_secam() ? other_raster : 0) +
               (is_other_carrier ? other_carrier : 0) + (spec.has_v_switch != burst.has_v_switch ? other_switch : 0);
    };
    return spec_of(*std::min_element(known_systems.begin(), known_systems.end(),
                                     [&](System a, System b) { return distance(a) < distance(b); }));
}

/// Such as "3.5795 MHz, 227.33 cycles a line, 98% of standard height, no V switch".
inline std::string describe(const BurstReport& burst) {
    using detail::with_decimals;
    const std::string height = with_decimals(100 * burst.level, 0) + "% of standard height";
    switch (burst.state) {
    case BurstReport::State::absent: break;
    case BurstReport::State::unlocked:
        return "about " + with_decimals(burst.frequency / 1e6, 2) + " MHz, " + with_decimals(burst.cycles_per_line, 0) +
               " cycles a line, " + height + ", not locked";
    case BurstReport::State::locked:
        return with_decimals(burst.frequency / 1e6, 4) + " MHz, " + with_decimals(burst.cycles_per_line, 2) +
               " cycles a line, " + height + (burst.has_v_switch ? ", with a V switch" : ", no V switch");
    }
    return "none";
}

/// One fact about a signal.
struct ReportLine {
    std::string label; ///< Such as "jitter".
    std::string text;  ///< Its value, with units.
};

/// All that was measured, as `chromacomb info` prints it.
inline std::vector<ReportLine> describe(const SignalReport& signal) {
    using detail::with_decimals;
    const bool has_colour = signal.burst.state == BurstReport::State::locked;
    // Levels get as many decimals as give the depth of sync about four figures.
    constexpr int decimals_for_unit_depth = 3;
    constexpr int most_decimals = std::numeric_limits<double>::digits10;
    const double depth = std::abs(signal.blanking - signal.sync_tip) + detail::least_depth;
    const int level_decimals =
        std::clamp(decimals_for_unit_depth - static_cast<int>(std::log10(depth)), 0, most_decimals);
    const auto level = [&](double value) { return with_decimals(value, level_decimals); };
    constexpr double quietest = 1e-5; // 100 dB down, which is about a 16-bit converter's own noise.
    std::vector<ReportLine> lines{
        {"lines", signal.is_interlaced() ? with_decimals(2 * signal.lines_per_field, 0) + ", interlaced"
                                         : with_decimals(signal.lines_per_field, 0) + ", not interlaced"},
        {"field rate", with_decimals(signal.field_rate, 3) + " Hz"},
        {"cycles a line", has_colour
                              ? with_decimals(signal.burst.cycles_per_line, 2) +
                                    (signal.burst.is_standard ? ", in" : ", not in") + " the sequence that combs need"
                              : "unknown"},
        {"burst", describe(signal.burst)},
        {"jitter", with_decimals(1e9 * signal.jitter, 0) + " ns RMS"},
        {"noise", with_decimals(-20 * std::log10(std::max(signal.noise, quietest)), 1) + " dB below white"},
        {"polarity", signal.is_inverted ? "inverted" : "upright"},
        {"sample values", "sync " + level(signal.sync_tip) + ", blanking " + level(signal.blanking) + ", brightest " +
                              level(signal.peak)}};
    if (signal.secam) {
        std::erase_if(lines,
                      [](const ReportLine& line) { return line.label == "cycles a line" || line.label == "burst"; });
        lines.push_back({"carriers", describe(*signal.secam)});
    }
    return lines;
}

/// A line for each thing that has gone wrong so far with a signal whose fields have this `format`.
inline std::vector<std::string> warnings_about(const RawStatus& status, const VideoFormat& format) {
    std::vector<std::string> warnings;
    const auto add = [&](std::int64_t count, const char* what, const std::string& outcome) {
        if (count > 0) {
            warnings.push_back(std::string(what) + " in " + std::to_string(count) + " of " +
                               std::to_string(status.fields) + (status.fields == 1 ? " field" : " fields") + outcome);
        }
    };
    add(status.fields_of_other_raster, format.spec().lines_per_frame == 625 ? "525 lines" : "625 lines",
        ", from " + detail::with_decimals(status.other_raster_at.value_or(0), 3) + " s; those are black");
    add(status.fields_without_sync, "no sync", "; those are black");
    add(status.fields_unlocked, "the burst could not be locked",
        " (" + describe(status.unlocked_burst) + "); those are monochrome");
    add(status.fields_clipped, "heavy clipping", ": the signal meets the converter's limit, so capture with less gain");
    add(status.fields_too_bright, "heavy clipping",
        ": the picture lies far above white, so sync may be shallow; set the white level by hand");

    const BurstReport& burst = status.signal.burst;
    const Spec& spec = format.spec();
    if (burst.state == BurstReport::State::locked &&
        (burst.has_v_switch != spec.has_v_switch || !detail::is_near_carrier(burst.frequency, spec))) {
        warnings.push_back("the burst is not " + std::string(spec.name) + "'s (" + describe(burst) +
                           "); the colour follows the burst");
    }
    return warnings;
}

} // namespace chromacomb
