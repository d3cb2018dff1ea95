#pragma once

#include <chromacomb/signal/compiler.hpp>
#include <chromacomb/signal/interval.hpp>
#include <chromacomb/signal/sample.hpp>

#include <span>

namespace chromacomb {

/// Filters may read this many samples past either end of a line in a `LineStore`, and find zeros.
inline constexpr int line_margin = 64;

/// Working lines are a multiple of this long, which is a whole number of vectors on every processor.
inline constexpr int line_granule = 16;

/// Some aligned working lines with margins. Indices wrap, so a store also serves as a ring.
///
///     LineStore<float> lines(3, width);
///     std::span<float> line = lines[line_number];
template <class T>
class LineStore {
public:
    /// `count` lines of `width` zeros.
    CHROMACOMB_NOINLINE LineStore(int count, int width)
        : count_(count), width_(static_cast<std::size_t>(width)),
          stride_(static_cast<std::size_t>(detail::round_up(width, 2 * line_granule) + line_margin)),
          samples_(static_cast<std::size_t>(count) * stride_ + line_margin) {}

    [[nodiscard]] int count() const { return count_; }
    [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(count_); }

    /// `index` is not negative.
    [[nodiscard]] std::span<T> operator[](int index) {
        return {samples_.data() + line_margin + static_cast<std::size_t>(index % count_) * stride_, width_};
    }

private:
    int count_;
    std::size_t width_;
    std::size_t stride_;
    AlignedVector<T> samples_;
};

} // namespace chromacomb
