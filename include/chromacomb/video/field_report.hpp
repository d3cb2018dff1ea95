#pragma once

#include <chromacomb/raw/settings.hpp>
#include <chromacomb/signal/dropout.hpp>
#include <chromacomb/signal/secam.hpp>

#include <cstdint>
#include <optional>
#include <vector>

namespace chromacomb {

/// An unwanted sine wave along the lines of a field.
struct MeasuredTone {
    double frequency = 0;      ///< In hertz.
    double amplitude = 0;      ///< Its typical peak, where black to white is 1.
    bool is_in_chroma = false; ///< Whether it is in the chroma of a Y/C pair.
};

/// What is measured of one field as it was captured, before anything is mended.
struct FieldReport {
    std::int64_t stored_index = 0; ///< Its place in the capture's file and metadata, from 0.
    bool is_first = true;          ///< Whether it holds a frame's even rows.

    double noise = 0;                     ///< Root mean square in blanking, tones too, where black to white is 1.
    std::optional<double> chroma_noise{}; ///< Likewise in the chroma of a Y/C pair.
    std::vector<MeasuredTone> tones{};    ///< The strongest of each plane first.

    bool has_colour = false; ///< Whether any line has a burst, or SECAM's carrier.
    double burst_level = 0;  ///< As a share of a standard burst, or 0 if there is none.
    double burst_phase = 0;  ///< The carrier's phase at the start of the middle line, in degrees, from -180 to 180.
    std::optional<secam::Carriers> secam{}; ///< In place of the burst, in SECAM.

    std::vector<Dropout> dropouts{};      ///< Those that the metadata lists.
    std::optional<SignalReport> signal{}; ///< For raw samples: what the receiver measured, up to two fields later.
    std::optional<double> captured_at{};  ///< As in `Field`.
};

} // namespace chromacomb
