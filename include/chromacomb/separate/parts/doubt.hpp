#pragma once

#include <chromacomb/separate/parts/neighbours.hpp>

#include <optional>

// How `Adaptive` judges a separator that is more than one balanced comb.
namespace chromacomb {

/// A separator that `Adaptive` judges by the neighbours of `TapList`, in place of those that its reach implies.
///
///     using Tiles = JudgedAlong<Transform2d, ThreeTapComb<2>>;
template <class Inner, class TapList>
struct JudgedAlong : Inner {
    /// The comb whose neighbours the detector sees.
    using Along = TapList;
    static constexpr int reach = std::max<int>(Inner::reach, TapList::reach);

    using Inner::Inner;
};

namespace detail {

template <class S>
concept StatesDirection = requires {
    typename S::Along;
};

/// The longest step within `reach` that has samples of one carrier phase at both of its ends: across frames, fields
/// or lines, or else along the line. A separator fails where the picture changes across the taps that it relies on.
constexpr TapValue longest_step_within(const Spec& spec, int reach) {
    for (const int lines : {spec.antiphase_frame_delay(), spec.antiphase_field_delay(), spec.antiphase_line_delay()}) {
        if (lines <= reach) {
            return {lines, 0};
        }
    }
    // PAL's lines above and below are in phase with each other only along a diagonal.
    return reach > 0 ? TapValue{1, 1} : TapValue{0, 2};
}

/// A function that gives the samples one `step` to each side, at a kernel's cursor.
template <SampleType T>
auto neighbours_across(const LineWindow<T>& in, TapValue step) {
    return [before = in.line(-step.lines) - step.samples, centre = in.line(0),
            after = in.line(step.lines) + step.samples](auto at) {
        return Neighbours<kernel::Pack<T>>{at(before), at(centre), at(after)};
    };
}

/// A function that gives the `Neighbours` by which any separator is judged, at a kernel's cursor.
template <class S, SampleType T>
auto neighbours_to_judge(const LineWindow<T>& in) {
    if constexpr (StatesDirection<S>) {
        return neighbours_of<typename S::Along>(in);
    } else if constexpr (HasNeighbours<S>) {
        return neighbours_of<S>(in);
    } else {
        return neighbours_across(in, longest_step_within(in.spec(), S::reach));
    }
}

/// The step to those neighbours, where they are one sample at the same distance to each side.
template <class S>
constexpr std::optional<TapValue> step_to_judge(const Spec& spec) {
    if constexpr (StatesDirection<S>) {
        return step_to_judge<typename S::Along>(spec);
    } else if constexpr (!HasNeighbours<S>) {
        return longest_step_within(spec, S::reach);
    } else if constexpr (requires { S::taps; }) {
        TapValue before{};
        TapValue after{};
        for (const TapValue& tap : S::taps) {
            before = side_of(tap) < 0 ? tap : before;
            after = side_of(tap) > 0 ? tap : after;
        }
        const bool is_plain = S::taps.size() == 3 && before.lines == -after.lines && before.samples == -after.samples;
        return is_plain ? std::optional(after) : std::nullopt;
    } else {
        return std::nullopt;
    }
}

/// The step by which both would be judged, if it is the same, so that every sample would tie.
template <class First, class Second>
constexpr std::optional<TapValue> shared_step(const Spec& spec) {
    const std::optional<TapValue> first = step_to_judge<First>(spec);
    const std::optional<TapValue> second = step_to_judge<Second>(spec);
    const bool is_shared = first && second && first->lines == second->lines && first->samples == second->samples;
    return is_shared ? first : std::nullopt;
}

/// A function that gives the likeliest value of each sample with its chroma inverted: the median of the two neighbours
/// across `step`, and the mean of the two along the line. An edge or a cut spoils one, and the others outvote it.
template <SampleType T>
auto likeliest_opposite(const LineWindow<T>& in, TapValue step) {
    constexpr TapValue along_line{0, 2};
    // PAL's diagonal neighbours do not invert V.
    return [across = neighbours_across(in, step.samples == 0 ? step : along_line),
            along = neighbours_across(in, along_line)](auto at) {
        const auto outer = across(at);
        const auto beside = along(at);
        return kernel::clamp(kernel::scale_down<1>(beside.before + beside.after),
                             kernel::min(outer.before, outer.after), kernel::max(outer.before, outer.after));
    };
}

} // namespace detail
} // namespace chromacomb
