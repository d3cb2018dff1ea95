#pragma once

#include <chromacomb/signal/colour.hpp>
#include <chromacomb/signal/standard.hpp>
#include <chromacomb/signal/video_format.hpp>

#include <complex>

/// SECAM's colour signal, from ITU-R BT.1700 part C. Frequencies are in hertz.
namespace chromacomb::secam {

inline constexpr double sample_rate = Secam::spec.sample_rate();

/// The carrier and its sidebands fit in a quarter of that, so a decoder does nearly all its work there.
inline constexpr double quarter_rate = sample_rate / 4;

/// How a line carries its colour difference.
struct Channel {
    double rest;           ///< The carrier's frequency in grey, and on the back porch.
    double per_unit;       ///< Its deviation for each unit of V, or of U.
    double identification; ///< Its deviation at the top of an identification line.
    double rise;           ///< The seconds that it takes to get there.
};

/// Dr, the red difference.
inline constexpr Channel red{282 * Secam::spec.line_rate(), -1.902 * 280e3 / colour::v_reduction, 350e3, 15e-6};
/// Db, the blue difference.
inline constexpr Channel blue{272 * Secam::spec.line_rate(), 1.505 * 230e3 / colour::u_reduction, -350e3, 18e-6};

constexpr const Channel& channel(bool is_red) { return is_red ? red : blue; }

/// An encoder clips the frequency of either carrier to these.
inline constexpr double lowest_frequency = blue.rest + blue.identification;
inline constexpr double highest_frequency = red.rest + red.identification;

/// Before modulation, a colour difference is boosted from the first of these frequencies to the second.
inline constexpr double emphasis_start = 85e3;
/// Where the pre-emphasis levels off, in hertz.
inline constexpr double emphasis_end = 3 * emphasis_start;

/// After it, the carrier is boosted to each side of `bell_centre`, where its peak is `carrier_amplitude` of white.
inline constexpr double bell_centre = 4.286e6;
/// The Q of the bell's centre.
inline constexpr double bell_q = 16;
/// The Q of its skirts.
inline constexpr double bell_skirt_q = 1.26;
/// The peak at the bell's centre, as a share of white.
inline constexpr double carrier_amplitude = 0.115;

/// That boost at one frequency. A decoder's bell filter undoes it.
inline std::complex<double> anti_bell_gain(double frequency) {
    const double detuning = frequency / bell_centre - bell_centre / frequency;
    return std::complex(1.0, bell_q * detuning) / std::complex(1.0, bell_skirt_q * detuning);
}

/// The carrier starts this many seconds after the edge of sync.
inline constexpr double carrier_start = 5.6e-6;

/// The lines of either field, from 0, that may identify the sequence: lines 7 to 15 and 320 to 328.
inline constexpr Interval identification_lines{6, 15};

/// The lines of either field that carry colour. The first field's first, and the second's last, are half lines.
inline constexpr Interval colour_lines{22, 310};

/// What tells a field's red lines from its blue ones, from the least sure to the most.
enum class Evidence {
    no_carrier,
    carrier_alone, ///< There is a carrier, but nothing tells.
    picture,       ///< Red lines have the higher frequency in all but the reddest pictures.
    field_lines,   ///< The identification lines.
    back_porch,
};

/// What has been measured of a field's two carriers.
struct Carriers {
    Evidence evidence = Evidence::no_carrier; ///< What the lines were identified by.
    double red_rest = red.rest;               ///< As measured, in hertz.
    double blue_rest = blue.rest;             ///< As measured, in hertz.
    double amplitude = carrier_amplitude;     ///< After the bell, as a share of white.

    /// Whether the field marks its own lines, as only SECAM does.
    [[nodiscard]] constexpr bool is_identified() const { return evidence >= Evidence::field_lines; }

    [[nodiscard]] constexpr double rest(bool is_red) const { return is_red ? red_rest : blue_rest; }

    /// How far both lie above the standard's.
    [[nodiscard]] constexpr double offset() const { return (red_rest - red.rest + blue_rest - blue.rest) / 2; }
};

namespace detail {

inline void require_625_lines(const VideoFormat& format) {
    if (format.height != Secam::spec.lines_per_field()) {
        chromacomb::detail::fail("SECAM has 625 lines, and %s does not", format.spec().name.data());
    }
}

} // namespace detail
} // namespace chromacomb::secam
