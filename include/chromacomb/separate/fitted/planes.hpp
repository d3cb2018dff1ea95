#pragma once

#include <chromacomb/kernel/sparse.hpp>
#include <chromacomb/signal/interval.hpp>

namespace chromacomb::fitted {

/// Channels of equal length, `stride` apart, each with a margin of zeros before it.
class Planes {
public:
    static constexpr std::size_t margin = 16; ///< Zeros to each side of a channel.

    /// A stride with room for `length` values. It is an odd number of cache lines, which spreads the planes
    /// over the cache's sets.
    static constexpr std::size_t stride_for(std::size_t length) {
        return ((length + 2 * margin - 1) / margin | 1) * margin;
    }

    Planes() = default;
    /// `count` channels of zeros.
    Planes(std::size_t count, std::size_t stride) : stride_(stride), values_(count * stride + margin) {}

    float* operator[](std::size_t channel) { return values_.data() + margin + channel * stride_; }
    const float* operator[](std::size_t channel) const { return values_.data() + margin + channel * stride_; }

    /// What a `kernel::Place` counts from.
    float* start() { return values_.data(); }
    /// The start of a channel, as a kernel takes it.
    [[nodiscard]] kernel::Place place_of(std::size_t channel) const {
        return static_cast<kernel::Place>(margin + channel * stride_);
    }

private:
    std::size_t stride_ = 0;
    AlignedVector<float> values_;
};

namespace detail {

/// Some planes that hold the latest few lines of some channels.
struct PlaneRing {
    std::size_t first_plane = 0;
    int lines = 1;
    std::size_t channels = 0;

    [[nodiscard]] std::size_t plane_of(int line) const {
        return first_plane + static_cast<std::size_t>(chromacomb::detail::wrap(line, lines)) * channels;
    }
    [[nodiscard]] std::size_t end_plane() const { return first_plane + static_cast<std::size_t>(lines) * channels; }
    bool operator==(const PlaneRing&) const = default;
};

} // namespace detail
} // namespace chromacomb::fitted
