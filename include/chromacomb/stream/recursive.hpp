#pragma once

#include <chromacomb/stream/detail/look_ahead.hpp>

#include <variant>

namespace chromacomb {

/// A recursive filter's response, as the ratio of two polynomials in z⁻¹.
struct TransferFunction {
    std::vector<double> numerator;   ///< The weights of the input, from the newest.
    std::vector<double> denominator; ///< Likewise of the output.

    /// The filter that undoes this one.
    [[nodiscard]] TransferFunction inverse() const { return {denominator, numerator}; }
};

/// An infinite impulse response filter of low order, such as a de-emphasis or a resonator. Chain sections for a higher
/// order. Its delay depends on frequency, so it claims no latency.
///
/// A filter that would magnify the rounding of `float`, because it is sharp or past the second order, runs in `double`.
/// Either way it is vectorised.
///
///     Recursive leaky_mean({{0.1}, {1, -0.9}});
class Recursive {
public:
    using Sample = float;

    explicit Recursive(const TransferFunction& response) : filter_(filter_for(response)) {}

    [[nodiscard]] double latency() const { return 0; }

    void reset() {
        std::visit([](auto& filter) { filter.reset(); }, filter_);
    }

    std::size_t process(std::span<const float> in, std::span<float> out) {
        detail::require_room(in.size(), out.size());
        for (std::size_t done = 0; done < in.size(); done += detail::piece_size) {
            const std::size_t count = std::min(detail::piece_size, in.size() - done);
            std::visit([&](auto& filter) { filter.run(in.subspan(done, count), out.subspan(done, count)); }, filter_);
        }
        return in.size();
    }

private:
    using Filter = std::variant<detail::SinglePrecision, detail::DoublePrecision>;

    static Filter filter_for(const TransferFunction& response) {
        constexpr double most_noise_gain = 2; // In power, which is 3 dB.
        const detail::LookAhead form(response.numerator, response.denominator, kernel::feedback_delay);
        // An integrator's one weight is exact.
        const bool is_integrator = form.feedback == std::vector{1.0};
        // Past the second order, the spread numerator itself loses digits.
        const bool is_mild = form.feedback.size() <= 2 && form.noise_gain() <= most_noise_gain;
        if (is_integrator || is_mild) {
            return detail::SinglePrecision(form);
        }
        return detail::DoublePrecision({response.numerator, response.denominator, kernel::precise_delay});
    }

    Filter filter_;
};

} // namespace chromacomb
