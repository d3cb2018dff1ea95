#pragma once

#include <chromacomb/separate/adaptive.hpp>
#include <chromacomb/separate/aligned.hpp>
#include <chromacomb/separate/switched_comb.hpp>

// The direction-adaptive filter: a vertical comb or a horizontal one, whichever way the picture varies less.
namespace chromacomb {

/// For PAL sampled on the U and V axes. `Aligned<OnAxisDirection<>>` takes any capture.
template <class Pattern = PatternFromPhase, class Selection = HardSelection>
using OnAxisDirection = Adaptive<DirectionDetector, OnAxisComb<Pattern>, HorizontalComb, Selection>;

/// For PAL sampled 45° off the axes. `Aligned<OffAxisDirection<>, 45>` takes any capture.
template <class Pattern = PatternFromPhase, class Selection = HardSelection>
using OffAxisDirection = Adaptive<DirectionDetector, OffAxisComb<Pattern>, HorizontalComb, Selection>;

/// For NTSC, in which the lines above and below are in antiphase at any sampling phase.
template <class Selection = HardSelection>
using NtscDirection = Adaptive<DirectionDetector, ThreeTapComb<1>, HorizontalComb, Selection>;

/// The fixed filter that these improve on: a line comb, with two-line memories in PAL, then a band-pass.
template <Standard S, class Band = ChromaBandPass>
using FixedLineComb = BandLimited<ThreeTapComb<S::spec.antiphase_line_delay()>, Band>;

} // namespace chromacomb
