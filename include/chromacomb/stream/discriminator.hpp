#pragma once

#include <chromacomb/kernel/fm.hpp>
#include <chromacomb/stream/history.hpp>

namespace chromacomb {

/// Demodulates FM: it gives the frequency of a complex signal in cycles a sample, whatever its amplitude. Like a
/// `Mixer` it takes two streams, and otherwise it keeps the promises of a `StreamPart`.
///
///     FmDiscriminator discriminator;
///     discriminator.process(in_phase, quadrature, frequency);
class FmDiscriminator {
public:
    using Sample = float;

    [[nodiscard]] double latency() const { return 0.5; }

    void reset() {
        in_phase_.reset();
        quadrature_.reset();
    }

    /// Gives the frequency at each sample, and returns how many.
    std::size_t process(std::span<const float> in_phase, std::span<const float> quadrature, std::span<float> out) {
        detail::require(in_phase.size() == quadrature.size(), "a discriminator's two inputs must be of one length");
        detail::require_room(in_phase.size(), out.size());
        in_phase_.feed(in_phase, [&](const float* re, std::size_t done, std::size_t count) {
            quadrature_.feed(quadrature.subspan(done, count), [&](const float* im, std::size_t, std::size_t) {
                kernel::discriminate(re, im, out.subspan(done, count));
            });
        });
        return in_phase.size();
    }

private:
    History<float> in_phase_{1};
    History<float> quadrature_{1};
};

} // namespace chromacomb
