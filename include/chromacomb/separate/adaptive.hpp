#pragma once

#include <chromacomb/separate/parts/doubt.hpp>

namespace chromacomb {

/// Doubts a comb by how much the picture varies along its direction. Its two neighbours have the same
/// carrier phase, so neither flat colour nor flat luma sets them apart. A detector of your own has the same form.
struct DirectionDetector {
    /// How much the two neighbours differ.
    template <class P>
    static P doubt(const Neighbours<P>& along) {
        return kernel::abs(along.before - along.after);
    }
};

/// Switches to the comb that is doubted less, and to the first in a tie.
struct HardSelection {
    /// `first` where its doubt is not the greater, and `second` elsewhere.
    template <SampleType T, class P>
    static P choose(P first, P first_doubt, P second, P second_doubt) {
        return kernel::select(first_doubt <= second_doubt, first, second);
    }
};

/// Fades from the first comb to the second, so that noise does not flick between them. The fade starts where
/// their doubts are equal, and ends where the first's is greater by `1 / Slope` of white.
template <int Slope = 4>
struct SoftSelection {
    static_assert(Slope > 0 && Slope <= 1024, "the slope must be from 1 to 1024");

    /// A mixture of `first` and `second`, by how far the first's doubt exceeds the second's.
    template <SampleType T, class P>
    static P choose(P first, P first_doubt, P second, P second_doubt) {
        const P share = kernel::clamp((first_doubt - second_doubt) * P(Slope), P(0), P(unit<T>));
        return first + kernel::unweight<T>((second - first) * share);
    }
};

namespace detail {

/// A type with no reach is no separator. Letting it pass here leaves `Decoder` to say so, in one message.
template <class S>
constexpr int reach_of() {
    if constexpr (requires { S::reach; }) {
        return S::reach;
    } else {
        return 0;
    }
}

/// Whether `Adaptive` can work a filter out from the very samples by which it judges it.
template <class Filter>
concept IsJudgedByItsTaps = HasNeighbours<Filter> && !StatesDirection<Filter>;

template <class First, class Second, class T>
concept EitherSplits = (Splitter<First, T> && Separator<Second, T>) || (Separator<First, T> && Splitter<Second, T>);

} // namespace detail

/// Chooses between any two separators at every sample. `Detector::doubt` takes the `Neighbours` of each, and
/// `Selection` prefers the one that is doubted less.
///
/// A `Comb` with equal weights before and after its centre has neighbours of its own, as has a `SwitchedComb`.
/// Any other separator is judged across the longest delay within its reach that inverts chroma, or as `JudgedAlong`
/// says. This general form runs both separators and then chooses.
///
/// Two separators that would have the same neighbours are judged by their results. Then `before` is a separator's luma
/// less its chroma, which is what it expects of a neighbour, and `after` is the median of the real neighbours.
///
///     Decoder<Ntsc, Adaptive<DirectionDetector, FieldComb<Ntsc>, HorizontalComb>> decoder;
template <class Detector, class First, class Second, class Selection = HardSelection>
struct Adaptive {
    static constexpr int reach = std::max(detail::reach_of<First>(), detail::reach_of<Second>());

    explicit Adaptive(const SeparatorSetup& setup)
        : first_(make_policy<First>(setup)), second_(make_policy<Second>(setup)) {}

    /// How far down the field it reads, if either part states that.
    [[nodiscard]] int lines_ahead() const requires detail::StatesLinesAhead<First> || detail::StatesLinesAhead<Second> {
        return detail::most_lines_ahead(first_, second_);
    }

    template <SampleType T>
    requires Separator<First, T> && Separator<Second, T>
    void filter(const LineWindow<T>& in, std::span<T> chroma) {
        const auto other = in.scratch();
        chroma_of(first_, in, chroma);
        chroma_of(second_, in, other.span());
        choose<T, 1>(in, {chroma.data()}, {other.data()});
    }

    /// Where either separator makes its own luma, that is chosen with its chroma.
    template <SampleType T>
    requires detail::EitherSplits<First, Second, T>
    void split(const LineWindow<T>& in, std::span<T> luma, std::span<T> chroma) {
        const auto other_luma = in.scratch();
        const auto other_chroma = in.scratch();
        separate<T>(first_, in, luma, chroma);
        separate<T>(second_, in, other_luma.span(), other_chroma.span());
        choose<T, 2>(in, {luma.data(), chroma.data()}, {other_luma.data(), other_chroma.data()});
    }

private:
    template <class S, SampleType T>
    static void chroma_of(S& separator, const LineWindow<T>& in, std::span<T> chroma) {
        if constexpr (ChromaFilter<S, T>) {
            separator.filter(in, chroma);
        } else {
            const auto luma = in.scratch();
            separator.split(in, luma.span(), chroma);
        }
    }

    /// Replaces each of the first separator's lines with the choice between it and the second's.
    template <SampleType T, std::size_t Count>
    static void choose(const LineWindow<T>& in, std::array<T*, Count> firsts, std::array<const T*, Count> seconds) {
        if (const std::optional<TapValue> step = detail::shared_step<First, Second>(in.spec())) {
            const auto result_of = [centre = in.line(0),
                                    opposite_at = detail::likeliest_opposite(in, *step)](auto lines) {
                return [=](auto at) {
                    const auto chroma = at(lines.back());
                    const auto luma = Count == 2 ? at(lines.front()) : at(centre) - chroma;
                    return Neighbours<kernel::Pack<T>>{luma - chroma, at(centre), opposite_at(at)};
                };
            };
            choose_by(result_of(firsts), result_of(seconds), in.width(), firsts, seconds);
        } else {
            choose_by(detail::neighbours_to_judge<First>(in), detail::neighbours_to_judge<Second>(in), in.width(),
                      firsts, seconds);
        }
    }

    template <class FirstAt, class SecondAt, SampleType T, std::size_t Count>
    static void choose_by(FirstAt first_at, SecondAt second_at, std::size_t width, std::array<T*, Count> firsts,
                          std::array<const T*, Count> seconds) {
        kernel::for_each_whole_pack<T>(width, [=](auto at) {
            const auto first_doubt = Detector::doubt(first_at(at));
            const auto second_doubt = Detector::doubt(second_at(at));
            for (std::size_t k = 0; k < Count; ++k) {
                at.store(firsts[k],
                         Selection::template choose<T>(at(firsts[k]), first_doubt, at(seconds[k]), second_doubt));
            }
        });
    }

    First first_;
    Second second_;
};

/// `Adaptive` between two combs that have neighbours of their own. It keeps no state and runs in one pass, on any
/// window, so `Aligned` and `AdaptiveStream` can run it too.
///
///     Decoder<Pal, Adaptive<DirectionDetector, ThreeTapComb<312>, HorizontalComb>> decoder;
template <class Detector, detail::IsJudgedByItsTaps First, detail::IsJudgedByItsTaps Second, class Selection>
struct Adaptive<Detector, First, Second, Selection> {
    static constexpr int reach = std::max(First::reach, Second::reach);

    /// Samples to the last tap of either (`direction` 1) or the first (-1), on lines of `line_length`.
    static constexpr std::ptrdiff_t farthest_tap(std::ptrdiff_t line_length, int direction) {
        return std::max(detail::farthest_tap<First>(line_length, direction),
                        detail::farthest_tap<Second>(line_length, direction));
    }

    template <class Window, SampleType T>
    static void filter(const Window& in, std::span<T> chroma) {
        choose(in, chroma, [](auto& first, auto& second) { return std::pair(first.chroma(), second.chroma()); });
    }

    /// The detector's verdict alone: 0 where the first comb is taken, and `unit<T>` where the second is.
    template <class Window, SampleType T>
    static void decide(const Window& in, std::span<T> share) {
        using P = kernel::Pack<T>;
        choose(in, share, [](const auto& /*first*/, const auto& /*second*/) { return std::pair(P(0), P(unit<T>)); });
    }

private:
    template <class Window, SampleType T, class Offers>
    static void choose(const Window& in, std::span<T> out, Offers offers) {
        const auto first_at = neighbours_of<First>(in);
        const auto second_at = neighbours_of<Second>(in);
        kernel::for_each_whole_pack<T>(out.size(), [=](auto at) {
            auto first = first_at(at);
            auto second = second_at(at);
            const auto [if_first, if_second] = offers(first, second);
            at.store(out.data(), Selection::template choose<T>(if_first, Detector::doubt(first), if_second,
                                                               Detector::doubt(second)));
        });
    }
};

} // namespace chromacomb
