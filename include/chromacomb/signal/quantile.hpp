#pragma once

#include <chromacomb/signal/error.hpp>

#include <algorithm>
#include <cstddef>
#include <iterator>

namespace chromacomb {

/// The value that this `share` of `values` lies below. It reorders them, and throws an `Error` if there are none.
template <class Values>
auto quantile(Values&& values, double share) {
    const std::ptrdiff_t count = std::ssize(values);
    detail::require(count > 0 && share >= 0 && share <= 1, "a quantile needs some values, and a share from 0 to 1");
    const auto rank = static_cast<std::ptrdiff_t>(share * static_cast<double>(count));
    const auto place = values.begin() + std::min(rank, count - 1);
    std::nth_element(values.begin(), place, values.end());
    return *place;
}

/// The middle one of `values`, or the higher of the middle two. It reorders them.
template <class Values>
auto median_of(Values&& values) {
    return chromacomb::quantile(values, 0.5);
}

} // namespace chromacomb
