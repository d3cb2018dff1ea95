#pragma once

#include <cstddef>
#include <span>

namespace chromacomb::kernel {

/// Asks for `values` to be brought near the processor, ahead of a read that it could not foresee.
template <class T>
void prefetch(std::span<const T> values) {
    constexpr std::size_t cache_line = 64;
    for (std::size_t index = 0; index < values.size(); index += cache_line / sizeof(T)) {
        __builtin_prefetch(values.data() + index, 0, 2);
    }
}

} // namespace chromacomb::kernel
