#pragma once

#include <chromacomb/signal/field.hpp>
#include <chromacomb/signal/raw_format.hpp>
#include <chromacomb/signal/secam.hpp>

#include <cmath>
#include <optional>

namespace chromacomb {

/// What must be known about a raw composite signal. Its gain, offset and start are found from the signal.
struct RawSettings {
    static constexpr double lowest_rate = 10e6; ///< In hertz.
    static constexpr double highest_rate = 1e9; ///< In hertz.

    RawFormat format = RawFormat::s16; ///< How the bytes of a `ByteReader` are read.
    double sample_rate = 0;            ///< In hertz. It may be wrong by up to 2%.
    std::optional<System> system{};    ///< Detected when empty. NTSC-J cannot be told from NTSC.
    std::optional<System> levels{};    ///< For a signal with the sync depth and set-up of another standard.
    double patience = 60;              ///< Seconds of signal to search for the first sync.

    /// The sample values of black and white at the start of the signal, where the depth of sync would mislead.
    std::optional<double> black{};
    std::optional<double> white{}; ///< Likewise.
    bool auto_colour = true;       ///< Sets each field's saturation from its bursts.
    bool may_be_secam = false;     ///< A `system` of PAL is only a label, which a signal that is SECAM overrides.
    double start_time = 0; ///< The first sample's place in its input, in seconds, for the times that are reported.
};

/// What has been measured of a signal's colour burst.
struct BurstReport {
    /// Whether there is one, and whether it gives colour.
    enum class State {
        absent,
        unlocked, ///< There is one, but it is at no standard's frequency, or has no steady phase.
        locked,
    };

    State state = State::absent;
    double frequency = 0;       ///< In hertz, by the given sample rate.
    double cycles_per_line = 0; ///< Of the carrier.
    double level = 0;           ///< As a share of a standard burst.
    bool has_v_switch = false;  ///< Whether it swings as PAL's does.
    /// Whether the phase from line to line is the standard's. If not, the fields are Y/C pairs.
    bool is_standard = true;
};

/// What has been measured of a signal, in the last field that had sync. Levels are sample values.
struct SignalReport {
    double lines_per_field = 0; ///< With a half if it is interlaced.
    double field_rate = 0;      ///< In hertz, by the given sample rate.
    bool is_inverted = false;   ///< Whether sync is at the top.
    double sync_tip = 0;        ///< The mean level of sync.
    double blanking = 0;        ///< The mean level of blanking.
    double peak = 0;            ///< The brightest of some microseconds of the picture.
    double jitter = 0;          ///< Seconds, root mean square, by which lines stray from a steady pace.
    double noise = 0;           ///< Root mean square, as a share of white.
    BurstReport burst;
    std::optional<secam::Carriers> secam{}; ///< In place of the burst, if the signal is received as SECAM.

    /// Whether its fields have a half line.
    [[nodiscard]] bool is_interlaced() const { return lines_per_field != std::floor(lines_per_field); }
};

namespace detail {

/// In hertz. A faster signal is decimated first.
inline constexpr double highest_working_rate = 54e6;
/// A share, for a rate at either end of a range that was measured.
inline constexpr double rate_leeway = 0.01;

inline bool is_rate_within(double sample_rate, double highest) {
    return sample_rate >= (1 - rate_leeway) * RawSettings::lowest_rate && sample_rate <= (1 + rate_leeway) * highest;
}

inline void require_receivable(double sample_rate) {
    require(is_rate_within(sample_rate, RawSettings::highest_rate),
            "the sample rate must lie between 10 MHz and 1 GHz, and is given in hertz");
}

/// For parts that have no decimator.
inline double checked_rate(double sample_rate) {
    require(is_rate_within(sample_rate, highest_working_rate),
            "the sample rate must lie between 10 and 54 MHz, and is given in hertz");
    return sample_rate;
}

} // namespace detail

/// How a raw signal has behaved so far.
struct RawStatus {
    std::int64_t fields = 0;              ///< Of every kind.
    std::int64_t fields_without_sync = 0; ///< These came out black.
    double first_field_at = 0;            ///< Seconds from the start of the input.
    double clock_error = 0;               ///< By what share the last field's lines were longer than the rate implies.

    std::int64_t fields_without_burst = 0; ///< These had sync but no burst or SECAM carrier, and are monochrome.
    std::int64_t fields_unlocked = 0;      ///< These had a burst that could not be locked, and did likewise.
    std::int64_t fields_clipped = 0;       ///< In these, much of the signal met the converter's limits.
    std::int64_t fields_too_bright = 0;    ///< In these, much of the picture lay well above white.
    SignalReport signal{};                 ///< What was last measured.
    BurstReport unlocked_burst{};          ///< The last of those that could not be locked.

    std::int64_t fields_of_other_raster = 0; ///< The signal had changed between 525 and 625 lines, so these are black.
    std::optional<double> other_raster_at{}; ///< Where it first did, in seconds from the start of the input.
};

/// The fields of a raw signal. `RawSource` is the implementation; this light interface lets a program compile it
/// once for each instruction set.
class RawFields : public FieldSource {
public:
    [[nodiscard]] virtual const RawStatus& status() const = 0;
};

} // namespace chromacomb
