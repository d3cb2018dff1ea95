#pragma once

#include <chromacomb/stream/delay.hpp>
#include <chromacomb/stream/sparse_taps.hpp>

#include <tuple>
#include <utility>

namespace chromacomb {

/// Feeds one stream to several branches, delays the quicker ones to match the slowest, and takes their
/// weighted sum. An empty `Delay` is the direct path.
///
///     Parallel notch({1, -1}, Delay<float>(), Fir<float>(design::band_pass(31, 0.25, 0.05)));
template <StreamPart First, StreamPart... Rest>
class Parallel {
public:
    using Sample = typename First::Sample;
    static_assert((std::same_as<Sample, typename Rest::Sample> && ...), "parallel parts need the same sample type");
    static_assert(!(RateChanger<First> || ... || RateChanger<Rest>), "parallel branches cannot change the rate");
    static constexpr std::size_t branch_count = 1 + sizeof...(Rest);

    /// Takes a weight for each branch. The branches must differ in latency by whole samples.
    Parallel(const std::array<double, 1 + sizeof...(Rest)>& weights, First first, Rest... rest)
        : latency_(std::max<double>({first.latency(), rest.latency()...})),
          padding_{detail::padding_for(first, latency_), detail::padding_for(rest, latency_)...},
          branches_(std::move(first), std::move(rest)...) {
        for (std::size_t k = 0; k < branch_count; ++k) {
            weights_.add(static_cast<std::ptrdiff_t>(k * detail::piece_size), weights[k]);
        }
    }

    template <std::size_t Index>
    [[nodiscard]] auto& get() {
        return std::get<Index>(branches_);
    }

    [[nodiscard]] double latency() const { return latency_; }

    void reset() {
        kernel::unroll<branch_count>([this](auto k) {
            std::get<k>(branches_).reset();
            padding_[k].reset();
        });
    }

    std::size_t process(std::span<const Sample> in, std::span<Sample> out) {
        detail::require_room(in.size(), out.size());
        for (std::size_t done = 0; done < in.size(); done += detail::piece_size) {
            const std::size_t count = std::min(detail::piece_size, in.size() - done);
            kernel::unroll<branch_count>([&](auto k) {
                const std::span<Sample> result(results_.data() + k * detail::piece_size, count);
                detail::process_padded(std::get<k>(branches_), padding_[k], in.subspan(done, count), result);
            });
            weights_.apply(results_.data(), out.subspan(done, count));
        }
        return in.size();
    }

private:
    double latency_;
    std::array<Delay<Sample>, branch_count> padding_;
    std::tuple<First, Rest...> branches_;
    detail::SparseTaps<Sample> weights_;
    AlignedVector<Sample> results_ = AlignedVector<Sample>(branch_count * detail::piece_size);
};

} // namespace chromacomb
