#pragma once

#include <chromacomb/stream/chain.hpp>
#include <chromacomb/stream/fir.hpp>
#include <chromacomb/stream/mixer.hpp>
#include <chromacomb/stream/parallel.hpp>
#include <chromacomb/tape/line_clock.hpp>
#include <chromacomb/tape/plan.hpp>

namespace chromacomb {

/// Where a converter's 90° shifter lies, which needs to be accurate only in the band that passes through it.
enum class Shifter {
    after_mixers,  ///< `x cos - H(x sin)`. Of the two sidebands, it cancels any that falls below zero frequency.
    before_mixers, ///< `x cos - H(x) sin`. It gives one sideband only.
};

/// Moves a band of frequencies by cosine and sine products and a 90° shifter, and steps its phase on every line.
///
///     FrequencyConverter<float, Shifter::before_mixers> up({1, 10}, design::hilbert(39));
template <SampleType T, Shifter Place>
class FrequencyConverter {
public:
    using Sample = T;

    /// `shift` is in cycles a sample, and may be negative. The oscillator starts at `degrees`, and takes
    /// `rotation`'s step at each of `clock`'s lines.
    FrequencyConverter(Fraction shift, const std::vector<double>& hilbert, double degrees = 0,
                       PhaseRotation rotation = {}, LineClock clock = {without_lines, 0})
        : paths_({1, -1}, path(Mixer<T>(shift, degrees), Delay<T>(hilbert.size() / 2)),
                 path(Mixer<T>(shift, degrees - 90), Fir<T>(hilbert))),
          rotation_(detail::validated(rotation)), clock_(clock) {}

    [[nodiscard]] double latency() const { return paths_.latency(); }

    void reset() {
        paths_.reset();
        clock_.reset();
    }

    std::size_t process(std::span<const T> in, std::span<T> out) {
        detail::require_room(in.size(), out.size());
        clock_.run(
            in.size(),
            [&](std::int64_t line) {
                paths_.template get<0>().template get<mixer>().rotate(rotation_.step_into(line));
                paths_.template get<1>().template get<mixer>().rotate(rotation_.step_into(line));
            },
            [&](std::size_t done, std::size_t count) { paths_.process(in.subspan(done, count), out.subspan(done)); });
        return in.size();
    }

private:
    /// The length of a line for a converter that takes no steps. It only splits long blocks.
    static constexpr int without_lines = 1 << 20;
    static constexpr std::size_t mixer = Place == Shifter::after_mixers ? 0 : 1;

    template <class Filter>
    using Path = std::conditional_t<mixer == 0, Chain<Mixer<T>, Filter>, Chain<Filter, Mixer<T>>>;

    template <class Filter>
    static Path<Filter> path(Mixer<T> product, Filter filter) {
        if constexpr (mixer == 0) {
            return Path<Filter>(std::move(product), std::move(filter));
        } else {
            return Path<Filter>(std::move(filter), std::move(product));
        }
    }

    Parallel<Path<Delay<T>>, Path<Fir<T>>> paths_;
    PhaseRotation rotation_;
    LineClock clock_;
};

} // namespace chromacomb
