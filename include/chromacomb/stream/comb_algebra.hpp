#pragma once

#include <chromacomb/stream/comb.hpp>

#include <type_traits>

// Makes tap lists from other tap lists, at compile time.
namespace chromacomb {

namespace detail {

/// Taps being gathered. Unlike a `Comb` it may be empty.
template <class... Taps>
struct TapBag {
    using AsComb = Comb<Taps...>;

    template <class... More>
    constexpr TapBag<Taps..., More...> operator+(TapBag<More...> /*more*/) const {
        return {};
    }
};

template <class By, class... Taps>
constexpr auto moved_and_scaled(Comb<Taps...> /*comb*/) {
    return TapBag<Tap<At<Taps::value.lines + By::value.lines, Taps::value.samples + By::value.samples>,
                      std::ratio_multiply<typename Taps::Weight, typename By::Weight>>...>{};
}

template <class Second, class... Taps>
constexpr auto convolved(Comb<Taps...> /*first*/) {
    return (moved_and_scaled<Taps>(Second{}) + ...);
}

/// -1 for a tap that comes before the output sample, 1 for one that comes after, and 0 for the sample itself.
constexpr int side_of(TapValue tap) {
    const int offset = tap.lines != 0 ? tap.lines : tap.samples;
    return std::clamp(offset, -1, 1);
}

template <int Side, class... Taps>
constexpr auto taps_on_side(Comb<Taps...> /*comb*/) {
    return (std::conditional_t<side_of(Taps::value) == Side, TapBag<Taps>, TapBag<>>{} + ...);
}

} // namespace detail

/// Two combs in series, as one tap list, so that it runs in one pass and rounds once.
///
///     using Diamonds = Cascade<ThreeTapComb<312>, ThreeTapComb<626>>;
template <class First, class Second>
using Cascade = typename decltype(detail::convolved<Second>(First{}))::AsComb;

/// A comb with each weight multiplied by the ratio `Gain`.
template <class TapList, class Gain>
using Scaled = Cascade<TapList, Comb<Tap<At<0, 0>, Gain>>>;

/// The taps of a comb that come before the output sample (`Side` -1), on it (0) or after it (1).
template <class TapList, int Side>
using TapsOnSide = typename decltype(detail::taps_on_side<Side>(TapList{}))::AsComb;

/// Taps of (1/4, 1/2, 1/4), which pass what repeats across `LineCount` lines.
template <int LineCount>
using ThreeTapMean =
    Comb<Tap<Lines<-LineCount>, Ratio<1, 4>>, Tap<Lines<0>, Ratio<1, 2>>, Tap<Lines<LineCount>, Ratio<1, 4>>>;

/// Half the difference from the line `LineCount` later, which passes what inverts across that delay.
template <int LineCount>
using TwoTapComb = Comb<Tap<Lines<0>, Ratio<1, 2>>, Tap<Lines<LineCount>, Ratio<-1, 2>>>;

/// The mean with the line `LineCount` later, which cancels what inverts across that delay.
template <int LineCount>
using TwoTapMean = Comb<Tap<Lines<0>, Ratio<1, 2>>, Tap<Lines<LineCount>, Ratio<1, 2>>>;

} // namespace chromacomb
