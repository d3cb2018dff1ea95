#pragma once

#include <chromacomb/stream/part.hpp>

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>
#include <utility>

namespace chromacomb {

/// Parts in series. A chain is itself a part.
///
///     Chain down(Mixer<float>({1, 4}), Decimator<float, 3>(design::low_pass(31, 0.1)));
template <StreamPart First, StreamPart... Rest>
class Chain {
public:
    using Sample = typename First::Sample;
    static_assert((std::same_as<Sample, typename Rest::Sample> && ...), "chained parts need the same sample type");
    /// Whether any part is a `RateChanger`, which makes the chain one.
    static constexpr bool changes_rate = (RateChanger<First> || ... || RateChanger<Rest>);

    /// Takes the parts in the order that the signal meets them.
    explicit Chain(First first, Rest... rest) : parts_(std::move(first), std::move(rest)...) {
        std::size_t size = detail::piece_size;
        for_each([&](const auto& part) {
            size = most_output_of(part, size);
            for (auto& buffer : buffers_) {
                buffer.resize(std::max(buffer.size(), size));
            }
        });
    }

    template <std::size_t Index>
    [[nodiscard]] auto& get() {
        return std::get<Index>(parts_);
    }

    [[nodiscard]] double latency() const {
        double total = 0;
        double rate_so_far = 1;
        for_each([&](const auto& part) {
            total += part.latency() / rate_so_far;
            rate_so_far *= rate_of(part).value();
        });
        return total;
    }

    [[nodiscard]] Fraction rate() const requires changes_rate {
        Fraction product{1, 1};
        for_each([&](const auto& part) {
            product.numerator *= rate_of(part).numerator;
            product.denominator *= rate_of(part).denominator;
        });
        const std::int64_t common = std::gcd(product.numerator, product.denominator);
        return {product.numerator / common, product.denominator / common};
    }

    [[nodiscard]] std::size_t most_output(std::size_t count) const {
        for_each([&](const auto& part) { count = most_output_of(part, count); });
        return count;
    }

    void reset() {
        std::apply([](auto&... part) { (part.reset(), ...); }, parts_);
    }

    std::size_t process(std::span<const Sample> in, std::span<Sample> out) {
        detail::require_room(most_output(in.size()), out.size());
        std::size_t written = 0;
        for (std::size_t done = 0; done < in.size(); done += detail::piece_size) {
            written +=
                run_from<0>(in.subspan(done, std::min(detail::piece_size, in.size() - done)), out.subspan(written));
        }
        return written;
    }

private:
    template <class Visit>
    void for_each(Visit visit) const {
        std::apply([&](const auto&... part) { (visit(part), ...); }, parts_);
    }

    template <std::size_t Index>
    std::size_t run_from(std::span<const Sample> in, std::span<Sample> out) {
        if constexpr (Index == sizeof...(Rest)) {
            return get<Index>().process(in, out);
        } else {
            const std::span<Sample> between = buffers_[Index % 2];
            return run_from<Index + 1>(between.first(get<Index>().process(in, between)), out);
        }
    }

    std::tuple<First, Rest...> parts_;
    std::array<AlignedVector<Sample>, 2> buffers_;
};

} // namespace chromacomb
