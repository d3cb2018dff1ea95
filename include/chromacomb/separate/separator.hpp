#pragma once

#include <chromacomb/kernel/arithmetic.hpp>
#include <chromacomb/separate/settings.hpp>
#include <chromacomb/separate/window/line_window.hpp>

namespace chromacomb {

/// A separator that estimates chroma. Luma is what remains.
///
///     struct MyComb {
///         static constexpr int reach = 1; // the largest line delay that it reads
///         void filter(const LineWindow<float>& in, std::span<float> chroma);
///     };
template <class S, class T = float>
concept ChromaFilter = requires(S separator, const LineWindow<T>& in, std::span<T> out) {
    { S::reach } -> std::convertible_to<int>;
    separator.filter(in, out);
};

/// A separator whose luma and chroma need not add up to the input. It has `split(in, luma, chroma)`.
template <class S, class T = float>
concept Splitter = requires(S separator, const LineWindow<T>& in, std::span<T> out) {
    { S::reach } -> std::convertible_to<int>;
    separator.split(in, out, out);
};

/// The policy that parts luma from chroma. It is called for one line at a time, down a band of one field.
/// It may cache, but its output must depend only on the window, because bands and first frames vary.
/// One that reads further down its own field than `reach`, through `fields()`, says how far by `lines_ahead()`.
template <class S, class T = float>
concept Separator = ChromaFilter<S, T> || Splitter<S, T>;

namespace detail {

template <class S>
concept StatesLinesAhead = requires(const S separator) {
    { separator.lines_ahead() } -> std::convertible_to<int>;
};

/// The `lines_ahead()` of a separator that is made of `parts`.
template <class... Parts>
int most_lines_ahead(const Parts&... parts) {
    const auto ahead_of = []<class S>([[maybe_unused]] const S& part) -> int {
        if constexpr (StatesLinesAhead<S>) {
            return part.lines_ahead();
        } else {
            return farthest_stand_in;
        }
    };
    return std::max<int>({ahead_of(parts)..., Parts::reach...});
}

} // namespace detail

/// What a separator may take in its constructor, to size its buffers and read its settings.
struct SeparatorSetup {
    const VideoFormat& format;
    int width; ///< Of the lines that it will be given.
    const SeparatorSettings& settings;

    /// A cache for lines derived from those up to `reach` away.
    template <class T>
    [[nodiscard]] LineCache<T> line_cache(int reach) const {
        return {reach, fields_within(format.spec(), reach), width};
    }
};

/// Builds a policy from `setup` if it takes one, and by default otherwise.
template <class Policy, class Setup>
Policy make_policy([[maybe_unused]] const Setup& setup) {
    if constexpr (std::is_constructible_v<Policy, const Setup&> && !std::is_aggregate_v<Policy>) {
        return Policy(setup);
    } else {
        return Policy{};
    }
}

/// Runs either kind of separator on the window's current line.
template <SampleType T, Separator<T> S>
void separate(S& separator, const LineWindow<T>& in, std::span<T> luma, std::span<T> chroma) {
    if constexpr (Splitter<S, T>) {
        separator.split(in, luma, chroma);
    } else {
        separator.filter(in, chroma);
        kernel::subtract<T>(in.line(0), chroma.data(), luma);
    }
}

} // namespace chromacomb
