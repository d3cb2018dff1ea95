#pragma once

#include <chromacomb/decode/burst.hpp>
#include <chromacomb/raw/detail/raster_check.hpp>
#include <chromacomb/released/field_lock.hpp>
#include <chromacomb/released/level_control.hpp>
#include <chromacomb/released/line_lock.hpp>
#include <chromacomb/released/line_resampler.hpp>

// The parts in this folder make a simple receiver for broadcast signals, which works a field at a time. `Receiver` does
// not use them. `detect_signal` reads a `RawWindow` to its first field. Each field then goes through `FieldLock`,
// `LineLock`, `LevelControl`, `BurstLock` and `LineResampler`.
namespace chromacomb {

struct DetectedSignal {
    System system = System::pal; ///< The standard of its raster and colour.
    System levels = System::pal; ///< The standard whose sync depth and set-up it has.
    double line_period = 0;      ///< In samples.
    FieldStart field;            ///< The earliest field.
};

namespace detail {

/// Tells 625 lines from 525 by the distance between two field syncs, and gives the raster's usual system.
inline std::optional<DetectedSignal> find_raster(Pulses pulses, double period) {
    // In lines: a field sync with its equalising pulses, and how early the next may be found.
    constexpr int sync_lines = 8;
    constexpr int early_lines = 4;
    for (const System system : {System::pal, System::ntsc}) {
        const Spec& spec = spec_of(system);
        double from = -HUGE_VAL;
        while (const std::optional<FieldStart> field = find_field(pulses, spec, period, from, HUGE_VAL)) {
            const double next = field->time + spec.lines_per_field() * period;
            if (find_field(pulses, spec, period, next - early_lines * period, next + sync_lines * period)) {
                return DetectedSignal{system, system, period, *field};
            }
            from = field->time + sync_lines * period;
        }
    }
    return std::nullopt;
}

/// Some `columns` of the earliest field, as `format`, timed by sync alone.
inline Field first_look(const RawWindow& window, const DetectedSignal& signal, const VideoFormat& format,
                        Interval columns) {
    const Spec& spec = format.spec();
    std::vector<RawLine> lines(static_cast<std::size_t>(format.height));
    LineLock(spec, signal.line_period).place(window.pulses(), signal.field.time, lines);
    LevelControl(spec).measure(lines);
    Field field;
    LineResampler(format, signal.line_period * spec.line_rate()).resample(window, lines, columns, field);
    return field;
}

/// Whether the picture's own black lies at blanking. Blank lines and borders are no evidence, so it counts only
/// lines that have something brighter too.
inline bool lacks_set_up(const RawWindow& window, const DetectedSignal& signal) {
    const VideoFormat format = VideoFormat::of(signal.system);
    const Field field = first_look(window, signal, format, format.active);
    const Levels& levels = format.levels;
    const Interval lines = lines_in(format.active_rows, 1);
    constexpr int run = 32;
    int evidence = 0;
    for (int line = lines.begin; line < lines.end; ++line) {
        int darkest = levels.white;
        int brightest = 0;
        for (int x = format.active.begin + run; x + 2 * run <= format.active.end; x += run / 2) {
            const std::uint16_t* samples = field.samples.data() + std::ptrdiff_t{line} * format.width + x;
            const int mean = std::accumulate(samples, samples + run, 0) / run;
            darkest = std::min(darkest, mean);
            brightest = std::max(brightest, mean);
        }
        const bool is_at_blanking = std::abs(darkest - levels.blanking) < (levels.black - levels.blanking) / 3;
        evidence += is_at_blanking && brightest > levels.black + levels.range() / 8 ? 1 : 0;
    }
    return evidence > lines.size() / 8;
}

/// The amplitude of the bursts that have `system`'s frequency and sequence, as a share of a standard burst.
inline double burst_strength(const RawWindow& window, const DetectedSignal& signal, System system) {
    const VideoFormat format = VideoFormat::of(system);
    const Spec& spec = format.spec();
    const Field field = first_look(window, signal, format, format.burst);

    // Two lines on, PAL's swing is the same again and its carrier has inverted, while NTSC's has not.
    const auto burst = [&](int line) {
        return burst_phasor(field.samples.data() + std::ptrdiff_t{line} * format.width, format.burst);
    };
    const Interval with_burst = lines_in(spec.active_rows, 1);
    std::complex<double> sum;
    for (int line = with_burst.begin + 2; line < with_burst.end; ++line) {
        sum += burst(line) * std::conj(burst(line - 2));
    }
    const double power = (sum * std::polar(1.0, -radians(spec.phase_across(2)))).real() / with_burst.size();
    return std::sqrt(std::max(power, 0.0)) / (spec.burst_amplitude * format.levels.range());
}

inline System colour_system_of(const RawWindow& window, const DetectedSignal& signal) {
    const System rarer = signal.system == System::pal ? System::pal_n : System::pal_m;
    constexpr double weakest = 0.15; // Of a standard burst.
    const double to_beat = std::max(weakest, burst_strength(window, signal, signal.system));
    return burst_strength(window, signal, rarer) > to_beat ? rarer : signal.system;
}

/// Slides `window` on until it holds two field syncs in a row.
inline DetectedSignal wait_for_raster(RawWindow& window, const RawSettings& settings) {
    constexpr double lowest_field_rate = 48; // Hertz.
    const double longest_field = settings.sample_rate / lowest_field_rate;
    bool has_lines = false;
    for (double until = 2 * longest_field;; until += longest_field) {
        window.extend_to(until);
        if (const std::optional<double> period = line_period_of(window.pulses())) {
            has_lines = true;
            if (const std::optional<DetectedSignal> signal = find_raster(window.pulses(), *period)) {
                return *signal;
            }
        }
        const bool has_ended = window.ends_before(until);
        if (has_ended || until > settings.patience * settings.sample_rate) {
            const std::string where =
                has_ended ? "the signal" : "the first " + std::to_string(std::llround(settings.patience)) + " s";
            throw Error(has_lines ? "no field sync in " + where + ": it has lines, but no whole field of 525 or 625"
                                  : "no sync in " + where + ": check the sample format and rate");
        }
        window.drop_before(until - 1.5 * longest_field);
    }
}

} // namespace detail

/// Reads on to the first whole field, and finds its standard: the raster from sync, and the colour system from the
/// burst. Throws an `Error` if there is no sync, or if the signal contradicts `settings`.
inline DetectedSignal detect_signal(RawWindow& window, const RawSettings& settings) {
    DetectedSignal signal = detail::wait_for_raster(window, settings);
    detail::require_raster_to_suit(settings, spec_of(signal.system), signal.line_period);
    signal.system = settings.system ? *settings.system : detail::colour_system_of(window, signal);
    // Equipment built for 625 lines often sends PAL-M at those levels, with deeper sync and no set-up.
    const bool has_pal_levels = signal.system == System::pal_m && detail::lacks_set_up(window, signal);
    signal.levels = settings.levels.value_or(has_pal_levels ? System::pal : signal.system);
    return signal;
}

} // namespace chromacomb
