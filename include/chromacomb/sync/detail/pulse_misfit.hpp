#pragma once

#include <chromacomb/kernel/arithmetic.hpp>
#include <chromacomb/kernel/sums.hpp>
#include <chromacomb/signal/carrier.hpp>
#include <chromacomb/signal/line_store.hpp>
#include <chromacomb/signal/quantile.hpp>
#include <chromacomb/sync/pulse_trace.hpp>

#include <optional>

namespace chromacomb::detail {

/// Unit vectors at right angles, by Gram and Schmidt. Their length is a whole number of granules.
class Orthonormal {
public:
    using Vector = std::vector<float>;

    static float dot(const Vector& a, const Vector& b) { return kernel::dot(a.data(), 0, b); }

    /// Takes from `vector` its part along each unit vector, and returns those parts.
    std::vector<float> remove_from(Vector& vector) const {
        std::vector<float> parts;
        parts.reserve(units_.size() + 1);
        for (const Vector& unit : units_) {
            parts.push_back(dot(vector, unit));
            kernel::add_scaled(-parts.back(), unit.data(), vector);
        }
        return parts;
    }

    /// Adds what is new in `vector`. If nothing is, that is all zeros.
    void add(Vector vector) {
        constexpr float rounding = 1e-4F;
        const float before = std::sqrt(dot(vector, vector));
        std::vector<float> parts = remove_from(vector);
        const float length = std::sqrt(dot(vector, vector));
        parts.push_back(length > rounding * before ? 1 / length : 0);
        units_.emplace_back(vector.size());
        kernel::add_scaled(parts.back(), vector.data(), units_.back());
        parts_.push_back(std::move(parts));
    }

    /// The weights of the added vectors whose sum is nearest to `target`.
    [[nodiscard]] std::vector<float> weights_for(Vector target) const {
        std::vector<float> weights = remove_from(target);
        for (std::size_t k = weights.size(); k-- > 0;) {
            weights[k] *= parts_[k][k];
            for (std::size_t earlier = 0; earlier < k; ++earlier) {
                weights[earlier] -= weights[k] * parts_[k][earlier];
            }
        }
        return weights;
    }

private:
    std::vector<Vector> units_;
    std::vector<std::vector<float>> parts_; ///< Each added vector along the earlier units, and one over what was left.
};

/// What is wrong with a pulse: all that its two levels, and the times and shapes of its edges, do not explain. An edge
/// may have any shape that is symmetric about its middle, as a band limit leaves it.
class PulseMisfit {
public:
    using Vector = Orthonormal::Vector;

    /// For signals like `samples`, which lie as the trace's do. It is empty if they hold no plain pulse.
    static std::optional<PulseMisfit> around(const PulseTrace& trace, std::span<const float> samples) {
        const double rate = trace.samples_per_microsecond;
        const auto level = [&](double from, double to) {
            const auto first = samples.begin() + static_cast<std::ptrdiff_t>(trace.edge + from * rate);
            return median_of(Vector(first, first + 1 + static_cast<std::ptrdiff_t>((to - from) * rate)));
        };
        const float tip = level(0, trace.width);
        const float depth = level(trace.width, trace.blank_until) - tip;
        const auto fall = crossing(samples, tip + depth / 2, trace.edge, rate, -1);
        const auto rise = crossing(samples, tip + depth / 2, trace.edge + trace.width * rate, rate, 1);
        if (!(depth > 0) || !fall || !rise || has_pilot(trace, samples, depth)) {
            return std::nullopt;
        }
        return PulseMisfit(trace, samples, {*fall, *rise}, depth);
    }

    /// Scaled so that its sum of squares is in the depth squared, times microseconds.
    [[nodiscard]] Vector of(std::span<const float> samples) const {
        Vector misfit(static_cast<std::size_t>(round_up(blank_.size(), line_granule)));
        kernel::add_scaled(scale_, samples.data() + blank_.begin, std::span(misfit).first(count()));
        explained_.remove_from(misfit);
        return misfit;
    }

    /// Counts any multiple of `change`, which lies as the samples do, as explained too.
    void allow(std::span<const float> change) {
        allow(blank_, [at = change.data()](int n) { return at[n]; });
    }

    /// How many microseconds from an edge a search for it may read.
    static constexpr double search = 1.2;

private:
    PulseMisfit(const PulseTrace& trace, std::span<const float> samples, std::array<double, 2> edges, float depth)
        : blank_{static_cast<int>(edges[0] + trace.blank_from * trace.samples_per_microsecond),
                 static_cast<int>(edges[0] + trace.blank_until * trace.samples_per_microsecond)},
          scale_(1 / depth / static_cast<float>(std::sqrt(trace.samples_per_microsecond))) {
        // In microseconds. These shapes span every edge from the standards' to one that a tape has made twice as slow.
        constexpr double usual_ramp = 0.2;
        constexpr double shape_width = 0.12;
        constexpr double shape_reach = 5 * shape_width;
        const auto time_from = [&](double edge, int n) { return (n - edge) / trace.samples_per_microsecond; };
        const auto step = [](double time) { return std::sin(radians(90) * std::clamp(time / usual_ramp, -1.0, 1.0)); };
        allow(blank_, [](int) { return 1; });
        allow(blank_, [&](int n) { return step(time_from(edges[1], n)) - step(time_from(edges[0], n)); });
        for (const double edge : edges) {
            const auto reach = static_cast<int>(shape_reach * trace.samples_per_microsecond);
            const Interval beside{static_cast<int>(edge) - reach, static_cast<int>(edge) + reach + 1};
            const auto bell = [&](int n) { return std::exp(-std::pow(time_from(edge, n) / shape_width, 2) / 2); };
            for (const int power : {1, 3, 5}) {
                allow(beside, [&](int n) { return std::pow(time_from(edge, n) / shape_width, power) * bell(n); });
            }
            const float* at = samples.data();
            allow(beside, [&](int n) { return (at[n + 1] - at[n - 1]) * std::sqrt(bell(n)); });
        }
    }

    [[nodiscard]] std::size_t count() const { return static_cast<std::size_t>(blank_.size()); }

    template <class Shape>
    void allow(Interval where, Shape shape) {
        Vector vector(static_cast<std::size_t>(round_up(blank_.size(), line_granule)));
        for (int n = std::max(where.begin, blank_.begin); n < std::min(where.end, blank_.end); ++n) {
            vector[static_cast<std::size_t>(n - blank_.begin)] = static_cast<float>(shape(n));
        }
        explained_.add(std::move(vector));
    }

    /// A PAL disc has one of 3.75 MHz on its tips, and sound can be sent there too.
    static bool has_pilot(const PulseTrace& trace, std::span<const float> samples, float depth) {
        constexpr double half_cycle = 0.13; // In microseconds.
        constexpr float most_swing = 0.05F; // Of the depth.
        const double rate = trace.samples_per_microsecond;
        const auto apart = static_cast<std::size_t>(std::lround(half_cycle * rate));
        const auto first = static_cast<std::size_t>(trace.edge + trace.width / 3 * rate);
        Vector swings(1 + static_cast<std::size_t>(trace.width / 2 * rate));
        for (std::size_t n = first; float& swing : swings) {
            swing = std::abs(samples[n + apart] - samples[n]);
            ++n;
        }
        return median_of(swings) > most_swing * depth;
    }

    /// Where the signal first crosses `level` in this `direction`, within `search` of `guess`.
    static std::optional<double> crossing(std::span<const float> samples, float level, double guess, double rate,
                                          float direction) {
        for (auto n = static_cast<std::size_t>(guess - search * rate); static_cast<double>(n) < guess + search * rate;
             ++n) {
            const float before = direction * (samples[n] - level);
            const float after = direction * (samples[n + 1] - level);
            if (before < 0 && after >= 0) {
                return static_cast<double>(n) + before / (before - after);
            }
        }
        return std::nullopt;
    }

    Interval blank_;
    float scale_;
    Orthonormal explained_;
};

} // namespace chromacomb::detail
