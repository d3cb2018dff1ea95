#pragma once

#include <chromacomb/kernel/arithmetic.hpp>
#include <chromacomb/stream/oscillator.hpp>

namespace chromacomb {

/// Multiplies a stream by a cosine, which gives the sum and difference frequencies at half amplitude each.
///
///     Chain to_baseband(Mixer<float>({1, 4}), Fir<float>(design::low_pass(21, 0.07)));
template <SampleType T>
class Mixer {
public:
    using Sample = T;

    /// As for `Oscillator`.
    explicit Mixer(Fraction frequency, double degrees = 0) : oscillator_(frequency, degrees) {}

    [[nodiscard]] double latency() const { return 0; }
    void reset() { oscillator_.reset(); }
    /// Steps the cosine's phase forward from the next sample on.
    void rotate(double degrees) { oscillator_.rotate(degrees); }

    std::size_t process(std::span<const T> in, std::span<T> out) {
        detail::require_room(in.size(), out.size());
        for (std::size_t done = 0; done < in.size(); done += wave_.size()) {
            const std::size_t count = std::min(wave_.size(), in.size() - done);
            oscillator_.generate(std::span(wave_).first(count));
            kernel::multiply(in.data() + done, wave_.data(), out.subspan(done, count));
        }
        return in.size();
    }

private:
    Oscillator<T> oscillator_;
    AlignedVector<T> wave_ = AlignedVector<T>(detail::piece_size);
};

} // namespace chromacomb
