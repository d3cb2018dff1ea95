#pragma once

#include <chromacomb/separate/parts/neighbours.hpp>
#include <chromacomb/signal/carrier.hpp>

// PAL's V switch means that no one pair of samples on the lines above and below is in antiphase for every colour.
// At two sampling phases, though, two patterns of taps serve alternate samples.
namespace chromacomb {

/// Picks a `SwitchedComb`'s pattern from the carrier's known phase.
struct PatternFromPhase {
    /// Gives a function that says, at a cursor, where `First` applies.
    template <class First, class Second, SampleType T, class Window>
    static auto chooser(const Window& in) {
        const kernel::Lane<T> even = misfit<First>(in) <= misfit<Second>(in) ? 1 : -1;
        return [pattern = kernel::Periodic<T>({even, -even, even, -even})](auto at, const auto&, const auto&) {
            return at(pattern) > kernel::Pack<T>(0);
        };
    }

private:
    /// How far the earlier neighbour of sample 0 is from its opposite, for U and for V.
    template <class TapList, class Window>
    static double misfit(const Window& in) {
        const LineCarrier centre = in.carrier(0);
        double u = centre.u_axis()[0];
        double v = centre.v_axis()[0];
        for (const TapValue& tap : detail::CombSides<TapList>::Before::taps) {
            const LineCarrier there = in.carrier(tap.lines).advanced(tap.samples);
            u += tap.weight * there.u_axis()[0];
            v += tap.weight * there.v_axis()[0];
        }
        return u * u + v * v;
    }
};

/// Picks a `SwitchedComb`'s pattern from the signal: the neighbour in antiphase differs more from the sample.
struct PatternFromSignal {
    /// Gives a function that says, from both lists' `Neighbours`, where `First` applies. It does in a tie.
    template <class First, class Second, SampleType T, class Window>
    static auto chooser(const Window& /*in*/) {
        return [](auto /*at*/, const auto& first, const auto& second) {
            return kernel::abs(first.centre - first.before) >= kernel::abs(second.centre - second.before);
        };
    }
};

/// A comb that takes one of two tap lists at each sample, as `Pattern` says. Use it alone or in `Adaptive`.
template <class First, class Second, class Pattern>
struct SwitchedComb {
    static constexpr int reach = std::max(First::reach, Second::reach);

    /// Samples to the last tap of either (`direction` 1) or the first (-1), on lines of `line_length`.
    static constexpr std::ptrdiff_t farthest_tap(std::ptrdiff_t line_length, int direction) {
        return std::max(detail::farthest_tap<First>(line_length, direction),
                        detail::farthest_tap<Second>(line_length, direction));
    }

    /// Gives a function that finds the chosen list's `Neighbours` at a kernel's cursor.
    template <class Window>
    static auto neighbours(const Window& in) {
        using T = std::remove_cvref_t<decltype(*in.line(0))>;
        return [first_at = neighbours_of<First>(in), second_at = neighbours_of<Second>(in),
                takes_first = Pattern::template chooser<First, Second, T>(in)](auto at) {
            auto first = first_at(at);
            auto second = second_at(at);
            const auto is_first = takes_first(at, first, second);
            return Neighbours<kernel::Pack<T>>{kernel::select(is_first, first.before, second.before),
                                               kernel::select(is_first, first.centre, second.centre),
                                               kernel::select(is_first, first.after, second.after)};
        };
    }

    template <class Window, SampleType T>
    static void filter(const Window& in, std::span<T> chroma) {
        kernel::for_each_whole_pack<T>(
            chroma.size(), [=, along = neighbours(in)](auto at) { at.store(chroma.data(), along(at).chroma()); });
    }
};

/// A vertical PAL comb with one-line memories, for samples on the U and V axes. It takes one diagonal at
/// U samples and the other at V samples.
template <class Pattern = PatternFromPhase>
using OnAxisComb = SwitchedComb<ThreeTapComb<1, 1>, ThreeTapComb<1, -1>, Pattern>;

/// Taps on the sample `Side` lines later, and on a pair half a cycle to each side on the opposite line.
template <int Side>
using TriangleComb = Comb<Tap<At<0, 0>, Ratio<1, 2>>, Tap<At<Side, 0>, Ratio<-1, 4>>, Tap<At<-Side, -2>, Ratio<-1, 8>>,
                          Tap<At<-Side, 2>, Ratio<-1, 8>>>;

/// The same as `OnAxisComb` for samples 45° off the axes.
template <class Pattern = PatternFromPhase>
using OffAxisComb = SwitchedComb<TriangleComb<1>, TriangleComb<-1>, Pattern>;

} // namespace chromacomb
