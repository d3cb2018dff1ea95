#pragma once

#include <chromacomb/signal/carrier.hpp>
#include <chromacomb/signal/standard.hpp>
#include <chromacomb/stream/comb.hpp>

// What a tap list does to flat colour, at compile time.
namespace chromacomb {

namespace detail {

/// Whether the complex gain for flat U, and for flat V, is within 2% of `wanted`. That allows for the 0.58°
/// a line by which 625-line PAL drifts.
constexpr bool has_chroma_gain(std::span<const TapValue> taps, const Spec& spec, double wanted) {
    constexpr double tolerance = 0.02;
    for (const bool is_v : {false, true}) {
        double real = -wanted;
        double imaginary = 0;
        for (const TapValue& tap : taps) {
            const double degrees = spec.phase_across(tap.lines) + 90 * (tap.samples % 4);
            const double weight = is_v && spec.inverts_v_across(tap.lines) ? -tap.weight : tap.weight;
            real += weight * series_cosine(degrees);
            imaginary += weight * series_cosine(degrees - 90);
        }
        if (real * real + imaginary * imaginary > tolerance * tolerance) {
            return false;
        }
    }
    return true;
}

} // namespace detail

/// Whether a `Comb` gives flat colour unchanged, and so can be a separator.
template <Standard S, class TapList>
inline constexpr bool passes_chroma = detail::has_chroma_gain(TapList::taps, S::spec, 1);

/// Whether a `Comb` leaves no flat colour, and so can be a luma filter.
template <Standard S, class TapList>
inline constexpr bool cancels_chroma = detail::has_chroma_gain(TapList::taps, S::spec, 0);

namespace detail {

template <Standard S, class TapList>
struct MustPassChroma {
    static_assert(passes_chroma<S, TapList>,
                  "this comb does not pass chroma in this standard: chroma inverts across 1, 263 or 525 lines in "
                  "NTSC (not 262), and across 2, 312, 626 or 1250 in PAL (not 313 or 314)");
    using Type = TapList;
};

template <Standard S, class TapList>
struct MustCancelChroma {
    static_assert(cancels_chroma<S, TapList>,
                  "this comb does not cancel chroma in this standard: chroma inverts across 1, 263 or 525 lines in "
                  "NTSC (not 262), and across 2, 312, 626 or 1250 in PAL (not 313 or 314)");
    using Type = TapList;
};

} // namespace detail

/// `TapList` itself, or a compile error unless it passes chroma: `using Mine = ChromaComb<Pal, ThreeTapComb<312>>;`.
template <Standard S, class TapList>
using ChromaComb = typename detail::MustPassChroma<S, TapList>::Type;

/// `TapList` itself, or a compile error unless it cancels chroma: `using Mine = LumaComb<Ntsc, TwoTapMean<263>>;`.
template <Standard S, class TapList>
using LumaComb = typename detail::MustCancelChroma<S, TapList>::Type;

} // namespace chromacomb
