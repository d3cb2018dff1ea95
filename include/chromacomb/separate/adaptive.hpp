#pragma once

#include <chromacomb/separate/parts/neighbours.hpp>

namespace chromacomb {

/// Doubts a comb by how much the picture varies along its direction. Its two neighbours have the same
/// carrier phase, so neither flat colour nor flat luma sets them apart. A detector of your own has the same form.
struct DirectionDetector {
    template <class P>
    static P doubt(const Neighbours<P>& along) {
        return kernel::abs(along.before - along.after);
    }
};

/// Switches to the comb that is doubted less, and to the first in a tie.
struct HardSelection {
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

    template <SampleType T, class P>
    static P choose(P first, P first_doubt, P second, P second_doubt) {
        const P share = kernel::clamp((first_doubt - second_doubt) * P(Slope), P(0), P(unit<T>));
        return first + kernel::unweight<T>((second - first) * share);
    }
};

/// Chooses between two combs at every sample, in one pass. Each is a `Comb` with taps to both sides, or a
/// `SwitchedComb`.
///
///     Decoder<Pal, Adaptive<DirectionDetector, ThreeTapComb<312>, HorizontalComb>> decoder;
template <class Detector, class First, class Second, class Selection = HardSelection>
struct Adaptive {
    static constexpr int reach = std::max(First::reach, Second::reach);

    template <class Window, SampleType T>
    static void filter(const Window& in, std::span<T> chroma) {
        const auto first_at = neighbours_of<First>(in);
        const auto second_at = neighbours_of<Second>(in);
        kernel::for_each_whole_pack<T>(chroma.size(), [=](auto at) {
            auto first = first_at(at);
            auto second = second_at(at);
            at.store(chroma.data(), Selection::template choose<T>(first.chroma(), Detector::doubt(first),
                                                                  second.chroma(), Detector::doubt(second)));
        });
    }
};

} // namespace chromacomb
