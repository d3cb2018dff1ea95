#pragma once

#include <chromacomb/signal/line_store.hpp>
#include <chromacomb/stream/part.hpp>

#include <algorithm>

namespace chromacomb {

/// The memory of a stream part: it lays each piece of input just after the samples that came before,
/// so that a kernel can reach back with plain pointers.
///
///     history.feed(in, [&](const float* piece, std::size_t done, std::size_t count) {
///         kernel::subtract(piece, piece - 1, out.subspan(done, count));
///     });
template <SampleType T>
class History {
public:
    /// Keeps `depth` earlier samples. Twice that much room means that each is moved once at most.
    explicit History(std::size_t depth)
        : depth_(depth), end_(depth), samples_(2 * depth + detail::piece_size + line_granule) {}

    [[nodiscard]] std::size_t depth() const { return depth_; }

    /// Makes all earlier samples zero.
    void reset() {
        std::fill_n(samples_.begin(), depth_, T{});
        end_ = depth_;
    }

    /// Calls `visit(piece, done, count)` for each piece of `in`, which starts `done` samples into it. The `depth()`
    /// samples before a piece are valid. A kernel may read `line_granule` past its end, and finds stale ones there.
    template <class Visit>
    void feed(std::span<const T> in, Visit&& visit) {
        for (std::size_t done = 0; done < in.size(); done += detail::piece_size) {
            const std::size_t count = std::min(detail::piece_size, in.size() - done);
            if (end_ + count + line_granule > samples_.size()) {
                std::copy_n(samples_.data() + (end_ - depth_), depth_, samples_.data());
                end_ = depth_;
            }
            T* piece = samples_.data() + end_;
            std::copy_n(in.data() + done, count, piece);
            end_ += count;
            visit(static_cast<const T*>(piece), done, count);
        }
    }

private:
    std::size_t depth_;
    std::size_t end_;
    AlignedVector<T> samples_;
};

} // namespace chromacomb
