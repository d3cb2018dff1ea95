#pragma once

#include <chromacomb/raw/detail/field_painter.hpp>
#include <chromacomb/raw/detail/raster_search.hpp>

namespace chromacomb::detail {

/// The standard that a signal's fields will have, and the one whose sync depth and set-up it has.
struct Identity {
    const Spec* spec;
    const Spec* levels;
    secam::Carriers carriers{}; ///< Of SECAM's first field.
};

/// Draws the first field as SECAM, and measures its carriers.
inline secam::Carriers try_as_secam(const Raster& raster, const RawSettings& settings) {
    const Signal& signal = raster.tracker.signal();
    const FieldLines lines = raster.field();
    FieldAnalyser analyser(signal, raster.tracker.period(), Secam::spec, Secam::spec, settings);
    if (!analyser.measure(lines, 0)) {
        return {};
    }
    FieldPainter painter(signal, raster.tracker.period(), VideoFormat::of(System::secam), true);
    painter.paint_field(0, lines, analyser);
    return painter.field().carrier.secam;
}

/// Takes the colour system from the first field's bursts or carriers, unless the settings name one.
inline Identity identify(const Raster& raster, const RawSettings& settings) {
    const Spec& usual = raster.spec();
    const Signal& signal = raster.tracker.signal();

    const bool is_open = !settings.system || (settings.system == System::pal && settings.may_be_secam);
    if (usual.lines_per_frame == 625 && (is_open || settings.system == System::secam)) {
        if (const secam::Carriers carriers = try_as_secam(raster, settings); carriers.is_identified() || !is_open) {
            return {&Secam::spec, &spec_of(settings.levels.value_or(System::secam)), carriers};
        }
    }

    FieldAnalyser trial(signal, raster.tracker.period(), usual, usual, settings);
    const bool has_colour = trial.measure(raster.field(), 0) && trial.burst().state == BurstReport::State::locked;
    const Spec& found = has_colour ? nearest_standard(usual, trial.burst()) : usual;
    const Spec& spec = spec_of(settings.system.value_or(found.system));
    // Equipment built for 625 lines often sends PAL's colour on 525 at its own levels: deeper sync and no set-up.
    const bool has_pal_levels =
        spec.has_v_switch && spec.lines_per_frame == 525 && !settings.black &&
        has_black_at_blanking(signal, raster.field(), trial.range().black(), trial.range().white());
    return {&spec, &spec_of(settings.levels.value_or(has_pal_levels ? System::pal : spec.system))};
}

/// The rate at which to show a signal's fields. An interlaced one that is a broadcast, a tape or near enough has the
/// standard's, since any difference is then the converter's or the deck's.
inline Fraction field_rate_for(const Spec& spec, const SignalReport& signal) {
    constexpr double tape_jitter = 0.1e-6;   // Seconds: more than any source with a crystal has.
    constexpr double clock_tolerance = 3e-4; // A converter's crystal may be wrong by this share.
    const bool is_near = std::abs(signal.field_rate / spec.field_rate().value() - 1) < clock_tolerance;
    if (2 * signal.lines_per_field == spec.lines_per_frame &&
        (signal.burst.is_standard || signal.jitter > tape_jitter || is_near)) {
        return spec.field_rate();
    }
    constexpr std::int64_t denominator = 10000;
    return {std::llround(signal.field_rate * denominator), denominator};
}

} // namespace chromacomb::detail
