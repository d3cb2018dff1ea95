#pragma once

#include <chromacomb/signal/carrier.hpp>
#include <chromacomb/signal/field.hpp>

#include <cstdint>
#include <vector>

namespace chromacomb {

/// The colour carrier through one field, as its bursts give it.
struct FieldCarrier {
    bool has_colour = false;
    std::vector<LineCarrier> lines; ///< One for each stored line.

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
    std::int64_t index = 0; ///< Its place in the capture, from 0.
    FieldCarrier carrier;
};

namespace detail {

/// The index at which a new capture starts, after fields up to `end`. Separators cache by index, so indices never
/// repeat, and the step keeps any tiling in time aligned.
constexpr std::int64_t fresh_index_after(std::int64_t end) {
    constexpr std::int64_t step = 1024;
    return round_up(end, step) + step;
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
