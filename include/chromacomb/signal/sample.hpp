#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <new>
#include <vector>

namespace chromacomb {

/// The types that filters run on. `float` and `std::int16_t` are vectorised; `double` is the reference.
///
/// Integer filters sum exactly in 32 bits, round once to the nearest value (halves upwards) and saturate,
/// so they give the same result on every processor.
template <class T>
concept SampleType = std::same_as<T, float> || std::same_as<T, double> || std::same_as<T, std::int16_t>;

/// Integer samples and weights are fixed-point numbers with this many fraction bits.
inline constexpr int fraction_bits = 14;

/// The value of white, and of a weight of one. Black is 0.
template <SampleType T>
inline constexpr T unit = std::integral<T> ? 1 << fraction_bits : 1;

namespace detail {

template <class T>
struct CacheLineAllocator {
    using value_type = T;
    static constexpr std::align_val_t alignment{64};

    CacheLineAllocator() = default;
    template <class Other>
    explicit CacheLineAllocator(const CacheLineAllocator<Other>& /*other*/) {}

    T* allocate(std::size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), alignment)); }
    void deallocate(T* memory, std::size_t /*count*/) { ::operator delete(memory, alignment); }
    bool operator==(const CacheLineAllocator&) const = default;
};

} // namespace detail

/// A vector that starts on a cache line, so that no vector load from it straddles two.
template <class T>
using AlignedVector = std::vector<T, detail::CacheLineAllocator<T>>;

} // namespace chromacomb
