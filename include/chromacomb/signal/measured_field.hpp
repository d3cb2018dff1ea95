#pragma once

#include <chromacomb/signal/carrier.hpp>
#include <chromacomb/signal/field.hpp>
#include <chromacomb/signal/secam.hpp>

#include <cstdint>
#include <string_view>
#include <vector>

namespace chromacomb {

/// The colour carrier through one field, as its bursts give it.
struct FieldCarrier {
    bool has_colour = false;                       ///< Whether any line has.
    std::vector<LineCarrier> lines;                ///< One for each stored line.
    Interval coloured{0, VideoFormat::max_height}; ///< Colour can start or stop partway down a field.
    bool is_unbroken = true;                       ///< False if it does, or if the phase steps.
    float burst_amplitude = 1;                     ///< For comparing fields. A standard burst gives about 1.
    secam::Carriers secam{}; ///< In SECAM, where a positive `v_sign` marks a red line and phase means nothing.

    /// Whether this line has.
    [[nodiscard]] bool has_colour_on(int line) const { return has_colour && coloured.contains(line); }

    /// The carrier `delay` lines after the start of a sequence in which θ starts at `degrees` and V positive.
    static FieldCarrier nominal(const Spec& spec, std::int64_t delay, double degrees = 0) {
        FieldCarrier carrier{true, {}};
        for (std::int64_t line = delay; line < delay + spec.lines_per_field(); ++line) {
            carrier.lines.push_back(
                LineCarrier::at_degrees(degrees + spec.phase_across(line), spec.inverts_v_across(line) ? -1.0F : 1.0F));
        }
        return carrier;
    }
};

/// A field that is ready to separate.
struct MeasuredField : Field {
    std::int64_t index = 0;                    ///< Its place in the capture, from 0.
    FieldCarrier carrier;                      ///< As its bursts give it.
    std::vector<std::string_view> mended_by{}; ///< The names of the field stages that changed it.
};

namespace detail {

/// The index at which a new capture starts, after fields up to `end`. Separators cache by index, so indices never
/// repeat, and the step keeps any tiling in time aligned.
constexpr std::int64_t fresh_index_after(std::int64_t end) {
    constexpr std::int64_t step = 1024;
    return round_up(end, step) + step;
}

/// The carrier on a line, counted from the start of a capture, as ld-decode samples it: PAL on U and V at the start of
/// its sequence, and NTSC on I and Q. `degrees` are added to it.
inline LineCarrier standard_carrier_on(const Spec& spec, std::int64_t line, double degrees = 0) {
    return LineCarrier::at_degrees((spec.has_v_switch ? 0 : ntsc_first_phase) + degrees + spec.phase_across(line),
                                   spec.inverts_v_across(line) ? -1.0F : 1.0F);
}

/// The peak of a standard burst, in codes.
constexpr double standard_burst_height(const VideoFormat& format) {
    const Levels& levels = format.levels;
    const bool has_blanking = levels.blanking > 0 && levels.blanking <= levels.black;
    return format.spec().burst_amplitude * (levels.white - (has_blanking ? levels.blanking : levels.black));
}

} // namespace detail

/// Lines from the start of the capture's first field to the start of field `index`.
constexpr std::int64_t lines_before_field(const Spec& spec, std::int64_t index) {
    return index / 2 * spec.lines_per_frame + index % 2 * spec.lines_per_field();
}

/// The lines of a field that fall on `rows` of the frame. `parity` is 0 for a first field and 1 for a second.
constexpr Interval lines_in(Interval rows, int parity) {
    return {(rows.begin + 1 - parity) / 2, (rows.end + 1 - parity) / 2};
}

} // namespace chromacomb
