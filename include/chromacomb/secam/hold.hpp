#pragma once

#include <chromacomb/secam/identifier.hpp>

namespace chromacomb::secam {

/// The carrier of `fields[own]`. If that field has one but does not mark its lines, the sequence is carried over from
/// the fields around it, in `held`. `partner` is the other field of its frame, and absent fields are null.
inline const FieldCarrier& hold_sequence(std::span<const MeasuredField* const> fields, std::size_t own,
                                         std::size_t partner, FieldCarrier& held) {
    chromacomb::detail::require(own < fields.size() && fields[own] != nullptr,
                                "the field to hold is not among those given");
    const FieldCarrier& carrier = fields[own]->carrier;
    if (carrier.secam.is_identified() || carrier.secam.evidence == Evidence::no_carrier) {
        return carrier;
    }
    // Edits fall between frames, so the partner outvotes all the others. The picture only breaks a tie.
    constexpr int field_vote = 2;
    int votes = !carrier.has_colour ? 0 : is_red(carrier, 0) ? 1 : -1;
    const Carriers* measured = nullptr;
    for (std::size_t other = 0; other < fields.size(); ++other) {
        if (fields[other] == nullptr || !fields[other]->carrier.secam.is_identified()) {
            continue;
        }
        // Its even line that lies nearest, and then a change of colour for each first field, which has 313 lines.
        bool starts_red = is_red(fields[other]->carrier, other < own ? colour_lines.end : colour_lines.begin);
        for (std::size_t between = std::min(own, other); between < std::max(own, other); ++between) {
            starts_red = starts_red != fields[between]->is_first;
        }
        votes += (starts_red ? field_vote : -field_vote) * (other == partner ? static_cast<int>(fields.size()) : 1);
        if (measured == nullptr || other == partner) {
            measured = &fields[other]->carrier.secam;
        }
    }
    if (measured == nullptr || votes == 0) {
        return carrier;
    }
    held = carrier;
    held.has_colour = true;
    held.secam = *measured;
    float sign = votes > 0 ? -1 : 1;
    for (LineCarrier& line : held.lines) {
        line.v_sign = sign = -sign;
    }
    return held;
}

} // namespace chromacomb::secam
