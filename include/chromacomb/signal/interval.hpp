#pragma once

namespace chromacomb {

/// A run of samples, lines or rows, counted from 0, with `end` excluded.
struct Interval {
    int begin = 0; ///< The first.
    int end = 0;   ///< The one after the last.

    [[nodiscard]] constexpr int size() const { return end - begin; }
    [[nodiscard]] constexpr bool contains(int index) const { return begin <= index && index < end; }
    constexpr bool operator==(const Interval&) const = default;
};

namespace detail {

/// The remainder in [0, modulus), for negative values too.
template <class Integer>
constexpr Integer wrap(Integer value, Integer modulus) {
    const Integer remainder = value % modulus;
    return remainder < 0 ? remainder + modulus : remainder;
}

/// The quotient rounded towards minus infinity. `divisor` is positive.
template <class Integer>
constexpr Integer floor_divide(Integer value, Integer divisor) {
    return (value - wrap(value, divisor)) / divisor;
}

template <class Integer>
constexpr Integer round_up(Integer value, Integer multiple) {
    return (value + multiple - 1) / multiple * multiple;
}

} // namespace detail
} // namespace chromacomb
