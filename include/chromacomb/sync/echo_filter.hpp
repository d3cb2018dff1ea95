#pragma once

#include <chromacomb/signal/windowed.hpp>
#include <chromacomb/stream/fir.hpp>
#include <chromacomb/sync/echo.hpp>

#include <numeric>

namespace chromacomb {

/// A stream part that cancels echoes, at any sample rate. Steady levels pass unchanged.
///
///     EchoFilter filter(find_echoes(trace), trace.samples_per_microsecond);
class EchoFilter {
public:
    using Sample = float; ///< The type of its samples.

    /// With `spares_carrier`, smears and halos are left in around a quarter of the sample rate. That suits composite
    /// at 4fsc whose luma was harmed apart from its chroma.
    EchoFilter(std::span<const Echo> echoes, double samples_per_microsecond, bool spares_carrier = false)
        : response_(respond(echoes, samples_per_microsecond, spares_carrier)), fir_(response_.taps) {}

    /// The delay of the signal, which is a whole number of samples.
    [[nodiscard]] double latency() const { return static_cast<double>(response_.lead); }

    /// At a frequency in cycles a sample.
    [[nodiscard]] double gain_at(double frequency) const {
        return std::abs(design::response(response_.taps, frequency));
    }

    /// Returns to the state after construction.
    void reset() { fir_.reset(); }

    /// Filters a block of any length, and returns how many samples it wrote.
    std::size_t process(std::span<const float> in, std::span<float> out) { return fir_.process(in, out); }

private:
    struct Response {
        design::Taps taps;
        std::size_t lead = 0; ///< The taps before the main one.
    };

    static Response respond(std::span<const Echo> echoes, double samples_per_microsecond, bool spares_carrier) {
        constexpr double repeats = 6; // After so many of its own times, a third has fallen below `faintest`.
        constexpr double most_samples = 1e6;
        constexpr std::size_t spread = 16; // Of the interpolator and the notch.
        double reach = 0;
        for (const Echo& echo : echoes) {
            reach += repeats * std::abs(echo.time) * samples_per_microsecond;
        }
        detail::require(reach >= 0 && reach < most_samples, "an echo is too long for a filter at this sample rate");
        const std::size_t middle = static_cast<std::size_t>(reach) + spread;
        std::vector<float> impulse(2 * middle + 1);
        impulse[middle] = 1;
        for (const Echo& echo : echoes) {
            if (echo.kind != Echo::Kind::ghost) {
                undo(echo, samples_per_microsecond, impulse);
            }
        }
        if (spares_carrier) {
            spare_carrier(impulse, middle);
        }
        for (const Echo& echo : echoes) {
            if (echo.kind == Echo::Kind::ghost) {
                undo(echo, samples_per_microsecond, impulse);
            }
        }
        return pruned(impulse, middle);
    }

    /// Passes what the impulse has gained through a notch, which is one less the eighth power of a sine.
    static void spare_carrier(std::vector<float>& impulse, std::size_t middle) {
        std::vector<float> band = impulse;
        band[middle] -= 1;
        for (int pass = 0; pass < 4; ++pass) {
            const std::vector<float> in = band;
            for (std::size_t n = 2; n + 2 < in.size(); ++n) {
                band[n] = (2 * in[n] - in[n - 2] - in[n + 2]) / 4;
            }
        }
        std::transform(impulse.begin(), impulse.end(), band.begin(), impulse.begin(), std::minus());
    }

    static Response pruned(std::span<const float> impulse, std::size_t middle) {
        constexpr float faintest = 3e-4F; // 70 dB down.
        Response response;
        std::size_t length = 0;
        for (std::size_t n = 0; n < impulse.size(); ++n) {
            const bool is_kept = std::abs(impulse[n]) > faintest || n == middle;
            if (is_kept || !response.taps.empty()) {
                response.taps.push_back(is_kept ? impulse[n] : 0);
                response.lead += n < middle ? 1 : 0;
                length = is_kept ? response.taps.size() : length;
            }
        }
        response.taps.resize(length);
        response.taps[response.lead] += 1 - std::accumulate(response.taps.begin(), response.taps.end(), 0.0);
        return response;
    }

    Response response_;
    Fir<float> fir_;
};

} // namespace chromacomb
