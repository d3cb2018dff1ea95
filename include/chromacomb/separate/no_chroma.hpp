#pragma once

#include <chromacomb/separate/separator.hpp>

namespace chromacomb {

/// Takes the whole signal as luma, for monochrome sources and the luma half of a tape.
struct NoChroma {
    static constexpr int reach = 0;

    template <SampleType T>
    static void filter(const LineWindow<T>& /*in*/, std::span<T> chroma) {
        std::fill(chroma.begin(), chroma.end(), T{});
    }
};

} // namespace chromacomb
