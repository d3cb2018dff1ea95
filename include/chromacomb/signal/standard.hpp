#pragma once

#include <chromacomb/signal/interval.hpp>

#include <array>
#include <concepts>
#include <cstdint>
#include <string_view>

namespace chromacomb {

/// Names a standard at run time. `spec_of(system)` gives its numbers. The last three are marked so that newer
/// compilers do not warn of a `switch` over the first five.
enum class System {
    pal,
    ntsc,
    ntsc_j,
    pal_m,
    pal_n,
    pal_60 [[maybe_unused]],
    ntsc_443 [[maybe_unused]],
    secam [[maybe_unused]]
};

/// An exact rate or ratio.
struct Fraction {
    std::int64_t numerator = 0;
    std::int64_t denominator = 1;

    [[nodiscard]] constexpr double value() const {
        return static_cast<double>(numerator) / static_cast<double>(denominator);
    }
    constexpr bool operator==(const Fraction&) const = default;
};

/// The rate of frames that hold two fields each.
constexpr Fraction frame_rate_at(Fraction field_rate) {
    return field_rate.numerator % 2 == 0 ? Fraction{field_rate.numerator / 2, field_rate.denominator}
                                         : Fraction{field_rate.numerator, 2 * field_rate.denominator};
}

/// Signal levels as 16-bit TBC codes. Black lies above blanking where there is set-up.
struct Levels {
    int blanking = 0; ///< The level of the porches.
    int black = 0;
    int white = 0;

    /// Codes from black to white: the unit of luma and of chroma.
    [[nodiscard]] constexpr int range() const { return white - black; }
    constexpr bool operator==(const Levels&) const = default;
};

/// The timing and levels of a standard, from ITU-R BT.470-6 and SMPTE 170M, sampled at four times the
/// colour carrier (4fsc). The signal is `Y + U sin θ ± V cos θ`, and θ advances 90° a sample.
struct Spec {
    System system;
    std::string_view name;    ///< Of a literal, so it ends in a null.
    int lines_per_frame;      ///< 525 or 625.
    Fraction frame_rate;      ///< Frames a second.
    Fraction cycles_per_line; ///< Of the carrier that the sampling follows.
    bool has_v_switch;        ///< Whether V changes sign on every line.
    Levels levels;            ///< Nominal. A capture's own levels are in its `VideoFormat`.
    double sync_depth;        ///< Below blanking, as a share of blanking to white.
    double burst_amplitude;   ///< Peak, as a share of blanking to white.
    Interval burst;           ///< Samples of a line-locked line, which starts at the edge of sync.
    Interval active;          ///< Likewise.
    Interval active_rows;     ///< Rows of the interlaced frame; even rows are the first field.
    /// In hertz, where the colour is not on the carrier that `cycles_per_line` and the sampling follow: see `Pal60`.
    double foreign_carrier = 0;

    /// Lines a second.
    [[nodiscard]] constexpr double line_rate() const { return frame_rate.value() * lines_per_frame; }
    /// In hertz.
    [[nodiscard]] constexpr double sample_rate() const { return 4 * (line_rate() * cycles_per_line.value()); }
    /// Whether it has a `foreign_carrier`.
    [[nodiscard]] constexpr bool is_hybrid() const { return foreign_carrier > 0; }
    /// Whether its colour is frequency-modulated.
    [[nodiscard]] constexpr bool is_secam() const { return system == System::secam; }
    /// Of the colour that is sent, in hertz.
    [[nodiscard]] constexpr double carrier_frequency() const {
        return is_hybrid() ? foreign_carrier : sample_rate() / 4;
    }
    /// Fields a second.
    [[nodiscard]] constexpr Fraction field_rate() const { return {2 * frame_rate.numerator, frame_rate.denominator}; }

    /// Whole samples in a line. A 625-line signal has 4/625 of a sample more.
    [[nodiscard]] constexpr int samples_per_line() const {
        return static_cast<int>(4 * cycles_per_line.numerator / cycles_per_line.denominator);
    }

    /// Lines in a first field, and in any stored field. A second field has one fewer.
    [[nodiscard]] constexpr int lines_per_field() const { return (lines_per_frame + 1) / 2; }

    /// Lines before the carrier returns to about the same phase and V switch: 4 or 2.
    [[nodiscard]] constexpr int line_period() const { return has_v_switch ? 4 : 2; }

    /// How far the carrier has advanced `lines` later, in degrees in [0, 360).
    [[nodiscard]] constexpr double phase_across(std::int64_t lines) const {
        const std::int64_t turn = cycles_per_line.denominator;
        const std::int64_t part = detail::wrap(lines, turn) * cycles_per_line.numerator % turn;
        return 360 * Fraction{part, turn}.value();
    }

    /// `phase_across` to the nearest right angle: 0 to 3.
    [[nodiscard]] constexpr int quadrant_across(std::int64_t lines) const {
        return static_cast<int>(phase_across(lines) + 45) / 90 % 4;
    }

    /// Whether V has the opposite sign `lines` later.
    [[nodiscard]] constexpr bool inverts_v_across(std::int64_t lines) const { return has_v_switch && lines % 2 != 0; }

    /// The shortest delay that inverts chroma within a field: 2 lines or 1.
    [[nodiscard]] constexpr int antiphase_line_delay() const { return line_period() / 2; }

    /// The delay that inverts chroma in the next field: 312 lines in PAL, 263 in NTSC.
    [[nodiscard]] constexpr int antiphase_field_delay() const {
        return quadrant_across(lines_per_field()) == 2 ? lines_per_field() : lines_per_field() - 1;
    }

    /// The delay that inverts chroma at the same place in the picture: two frames in PAL, one in NTSC.
    [[nodiscard]] constexpr int antiphase_frame_delay() const { return antiphase_line_delay() * lines_per_frame; }
};

/// A policy type that names a standard at compile time: `Pal::spec.phase_across(312)`.
template <class T>
concept Standard = std::same_as<decltype(T::spec), const Spec>;

/// PAL B, D, G, H and I: 625 lines, with the carrier at 283.75 times the line rate, plus 25 Hz.
struct Pal {
    static constexpr Spec spec{.system = System::pal,
                               .name = "pal",
                               .lines_per_frame = 625,
                               .frame_rate = {25, 1},
                               .cycles_per_line = {709379, 2500},
                               .has_v_switch = true,
                               .levels = {16384, 16384, 54016},
                               .sync_depth = 3.0 / 7,
                               .burst_amplitude = 1.5 / 7,
                               .burst = {98, 138},
                               .active = {185, 1107},
                               .active_rows = {44, 620}};
};

/// NTSC-M: 525 lines and 227.5 cycles a line, with 7.5 IRE of set-up.
struct Ntsc {
    static constexpr Spec spec{.system = System::ntsc,
                               .name = "ntsc",
                               .lines_per_frame = 525,
                               .frame_rate = {30000, 1001},
                               .cycles_per_line = {455, 2},
                               .has_v_switch = false,
                               .levels = {15360, 18048, 51200},
                               .sync_depth = 0.4,
                               .burst_amplitude = 0.2,
                               .burst = {74, 110},
                               .active = {134, 894},
                               .active_rows = {40, 525}};
};

/// Japanese NTSC, which has no set-up.
struct NtscJ {
    static constexpr Spec spec = [] {
        Spec japanese = Ntsc::spec;
        japanese.system = System::ntsc_j;
        japanese.name = "ntsc-j";
        japanese.levels.black = japanese.levels.blanking;
        return japanese;
    }();
};

/// Brazilian PAL: NTSC's raster and levels, with 227.25 cycles a line.
struct PalM {
    static constexpr Spec spec = [] {
        Spec brazilian = Ntsc::spec;
        brazilian.system = System::pal_m;
        brazilian.name = "pal-m";
        brazilian.cycles_per_line = {909, 4};
        brazilian.has_v_switch = true;
        brazilian.burst = {82, 118};
        return brazilian;
    }();
};

/// Argentine PAL (combination N): PAL's raster and levels, with 229.25 cycles a line, plus 25 Hz.
struct PalN {
    static constexpr Spec spec = [] {
        Spec argentine = Pal::spec;
        argentine.system = System::pal_n;
        argentine.name = "pal-n";
        argentine.cycles_per_line = {573129, 2500};
        argentine.burst = {80, 116};
        argentine.active = {149, 894};
        return argentine;
    }();
};

/// PAL's colour, at 4.43 MHz, on NTSC's raster: what European decks and consoles make of 525-line material.
///
/// That carrier has no fixed phase from line to line, so no comb suits it. A hybrid is therefore sampled as the
/// standard that it resembles, here PAL-M, and a decoder first moves its colour to that standard's carrier. The
/// chroma plane of a pair is on that carrier already.
struct Pal60 {
    static constexpr Spec spec = [] {
        Spec hybrid = PalM::spec;
        hybrid.system = System::pal_60;
        hybrid.name = "pal-60";
        hybrid.burst = {78, 114};
        hybrid.foreign_carrier = Pal::spec.carrier_frequency();
        return hybrid;
    }();
};

/// NTSC with its colour at 4.43 MHz. Like `Pal60`, it is a hybrid.
struct Ntsc443 {
    static constexpr Spec spec = [] {
        Spec hybrid = Ntsc::spec;
        hybrid.system = System::ntsc_443;
        hybrid.name = "ntsc-4.43";
        hybrid.burst = Pal60::spec.burst;
        hybrid.foreign_carrier = Pal::spec.carrier_frequency();
        return hybrid;
    }();
};

/// SECAM: PAL's raster and levels, with one colour difference on each line, as the frequency of a carrier. It is
/// sampled as PAL is, and the carrier and phases of this `Spec` describe only that. `signal/secam.hpp` has its colour.
struct Secam {
    static constexpr Spec spec = [] {
        Spec french = Pal::spec;
        french.system = System::secam;
        french.name = "secam";
        french.has_v_switch = false;
        return french;
    }();
};

/// The standards whose carrier is a quarter of the sample rate, as combs need.
inline constexpr std::array all_systems{System::pal, System::ntsc, System::ntsc_j, System::pal_m, System::pal_n};

/// Those, and every other that can be encoded and decoded.
inline constexpr std::array known_systems{System::pal,   System::ntsc,   System::ntsc_j,   System::pal_m,
                                          System::pal_n, System::pal_60, System::ntsc_443, System::secam};

/// Calls `function` with the policy type of the decoders for `system`. That is its own, or for a hybrid or SECAM
/// the one that it is sampled as.
///
///     visit_standard(system, []<Standard S>(S) { return S::spec.line_rate(); });
template <class Function>
constexpr decltype(auto) visit_standard(System system, Function&& function) {
    switch (system) {
    case System::ntsc_443:
    case System::ntsc: return function(Ntsc{});
    case System::ntsc_j: return function(NtscJ{});
    case System::pal_60:
    case System::pal_m: return function(PalM{});
    case System::pal_n: return function(PalN{});
    case System::secam:
    case System::pal: break;
    }
    return function(Pal{});
}

/// The numbers of a standard that is named at run time.
constexpr const Spec& spec_of(System system) {
    switch (system) {
    case System::pal_60: return Pal60::spec;
    case System::ntsc_443: return Ntsc443::spec;
    case System::secam: return Secam::spec;
    default: return *visit_standard(system, []<Standard S>(S) { return &S::spec; });
    }
}

} // namespace chromacomb
