#pragma once

#include <chromacomb/kernel/comb.hpp>

#include <algorithm>
#include <array>
#include <ratio>
#include <span>

namespace chromacomb {

/// Where a tap lies: this many lines and samples after the output sample, in time order.
template <int LineCount, int SampleCount>
struct At {
    /// Lines later.
    static constexpr int lines = LineCount;
    /// Samples to the right.
    static constexpr int samples = SampleCount;
};

/// A place straight above or below: `Lines<-1>` is the line before.
template <int Count>
using Lines = At<Count, 0>;

/// A place on the same line.
template <int Count>
using Samples = At<0, Count>;

/// A tap's exact weight.
template <std::intmax_t Numerator, std::intmax_t Denominator = 1>
using Ratio = std::ratio<Numerator, Denominator>;

/// A tap as plain numbers, for analysis.
struct TapValue {
    int lines = 0;     ///< Lines later.
    int samples = 0;   ///< Samples to the right.
    double weight = 0; ///< What the sample there is multiplied by.
};

/// A place and its weight: `Tap<Lines<-312>, Ratio<-1, 4>>`.
template <class Place, class Gain>
struct Tap {
    /// The weight, as an exact ratio.
    using Weight = Gain;
    /// The place and the weight, as numbers.
    static constexpr TapValue value{Place::lines, Place::samples, static_cast<double>(Gain::num) / Gain::den};
};

/// A weighted sum of taps. One that passes chroma is a separator for a `Decoder`, and `CombCore` runs
/// any on a stream.
///
///     using LineComb = Comb<Tap<Lines<0>, Ratio<1, 2>>, Tap<Lines<-1>, Ratio<-1, 2>>>;
template <class... Taps>
struct Comb {
    static_assert(sizeof...(Taps) > 0, "a comb needs at least one tap");

    /// The taps as numbers, in the order given.
    static constexpr std::array<TapValue, sizeof...(Taps)> taps{Taps::value...};
    static constexpr int reach = std::max({Taps::value.lines..., -Taps::value.lines...});

    /// Where each tap reads. `in.line(d)` points to the samples `d` lines later.
    template <class Window>
    static auto sources(const Window& in) {
        return std::array{(in.line(Taps::value.lines) + Taps::value.samples)...};
    }

    /// One pack of the output, for use inside a larger kernel.
    template <class Cursor, SampleType T>
    static kernel::Pack<T> sum(Cursor at, const std::array<const T*, sizeof...(Taps)>& from) {
        return kernel::comb_sum<T, typename Taps::Weight...>(at, from);
    }

    /// Fills `out` with the weighted sum, for the window's current line.
    template <class Window, SampleType T>
    static void filter(const Window& in, std::span<T> out) {
        kernel::comb<T, typename Taps::Weight...>(sources(in), out);
    }
};

namespace detail {

/// Samples from a filter's output to its last tap (`direction` 1) or its first (-1), on lines of `line_length`.
/// `Filter` has `taps`, or is made of filters that do and has its own `farthest_tap`.
template <class Filter>
constexpr std::ptrdiff_t farthest_tap(std::ptrdiff_t line_length, int direction) {
    if constexpr (requires { Filter::taps; }) {
        std::ptrdiff_t distance = 0;
        for (const TapValue& tap : Filter::taps) {
            distance = std::max(distance, direction * (tap.lines * line_length + tap.samples));
        }
        return distance;
    } else {
        return Filter::farthest_tap(line_length, direction);
    }
}

} // namespace detail

/// Taps of (-1/4, 1/2, -1/4), which pass what inverts across `LineCount` lines and `SampleCount` samples.
template <int LineCount, int SampleCount = 0>
using ThreeTapComb = Comb<Tap<At<-LineCount, -SampleCount>, Ratio<-1, 4>>, Tap<At<0, 0>, Ratio<1, 2>>,
                          Tap<At<LineCount, SampleCount>, Ratio<-1, 4>>>;

/// The simplest chroma filter: half a cycle to each side on one line.
using HorizontalComb = ThreeTapComb<0, 2>;

} // namespace chromacomb
