#pragma once

#include <chromacomb/decode/burst.hpp>
#include <chromacomb/io/capture.hpp>

namespace chromacomb::secam {

/// Whether a capture that is labelled PAL holds SECAM, as vhs-decode's do. It looks at fields spread through a file,
/// or at a pipe's first frame, and says yes if more are SECAM than PAL. The capture is still at its start afterwards.
///
///     if (secam::is_mislabelled(*capture)) { capture->relabel(System::secam); }
inline bool is_mislabelled(Capture& capture) {
    const VideoFormat& format = capture.format();
    if (format.system != System::pal) {
        return false;
    }
    constexpr std::int64_t most_looks = 15;
    constexpr int clear_lead = 3;
    LineIdentifier identifier(format);
    BurstMeter meter(format);
    Field field;
    FieldCarrier carrier;
    int lead = 0;
    const auto look_at = [&](std::int64_t position) {
        if (std::abs(lead) < clear_lead && capture.peek(position, field)) {
            identifier.identify(field, carrier);
            if (carrier.secam.is_identified()) {
                ++lead;
            } else {
                meter.measure(field, carrier);
                lead -= carrier.has_colour ? 1 : 0;
            }
        }
    };
    // Each look halves the gaps between those before, so a leader or a short insert cannot decide.
    const std::int64_t fields = 2 * capture.info().frames.value_or(0);
    for (std::int64_t parts = 2; parts <= std::min(fields, most_looks + 1); parts *= 2) {
        for (std::int64_t part = 1; part < parts; part += 2) {
            look_at(fields * part / parts);
        }
    }
    look_at(0);
    look_at(1);
    return lead > 0;
}

} // namespace chromacomb::secam
