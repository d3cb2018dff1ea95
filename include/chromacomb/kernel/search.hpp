#pragma once

#include <chromacomb/kernel/loop.hpp>

#include <functional>
#include <span>

// Searches along a signal, for sync separation.
namespace chromacomb::kernel {

struct Extremes {
    float lowest = 0;
    float highest = 0;
};

/// The least and greatest of `samples`, which is not empty.
inline Extremes extremes(std::span<const float> samples) {
    FloatPack low(samples[0]);
    FloatPack high = low;
    std::size_t i = 0;
    for (; i + lanes<float> <= samples.size(); i += lanes<float>) {
        low = min(low, load(&samples[i]));
        high = max(high, load(&samples[i]));
    }
    std::array<float, 3 * lanes<float>> rest{};
    kernel::store(rest.data(), low);
    kernel::store(rest.data() + lanes<float>, high);
    const auto end =
        std::copy(samples.begin() + static_cast<std::ptrdiff_t>(i), samples.end(), rest.begin() + 2 * lanes<float>);
    return {*std::min_element(rest.begin(), end), *std::max_element(rest.begin(), end)};
}

namespace detail {

template <class Compare>
std::size_t find_first(std::span<const float> samples, std::size_t from, float level, Compare compare) {
#ifndef CHROMACOMB_SCALAR
    while (from + lanes<float> <= samples.size() && !xsimd::any(compare(load(&samples[from]), FloatPack(level)))) {
        from += lanes<float>;
    }
#endif
    while (from < samples.size() && !compare(samples[from], level)) {
        ++from;
    }
    return std::min(from, samples.size());
}

} // namespace detail

/// The index of the first sample at or after `from` that is below `level`, or the size if none is.
inline std::size_t find_below(std::span<const float> samples, std::size_t from, float level) {
    return detail::find_first(samples, from, level, std::less{});
}

/// Likewise for the first that is not below it.
inline std::size_t find_not_below(std::span<const float> samples, std::size_t from, float level) {
    return detail::find_first(samples, from, level, std::greater_equal{});
}

} // namespace chromacomb::kernel
