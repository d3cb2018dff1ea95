#pragma once

#include <chromacomb/kernel/sums.hpp>
#include <chromacomb/kernel/widen.hpp>

#include <limits>
#include <memory>

namespace chromacomb::detail {

/// Converts as many samples as `out` holds. One that is too large, or is no number, becomes zero.
template <class Sample>
void to_floats(const Sample* samples, std::span<float> out) {
    if constexpr (sizeof(Sample) <= 2 || std::same_as<Sample, float>) {
        kernel::widen(samples, out);
    } else {
        std::transform(samples, samples + out.size(), out.begin(), [](Sample x) {
            return std::abs(static_cast<double>(x)) <= kernel::largest_raw_sample ? static_cast<float>(x) : 0.0F;
        });
    }
}

/// The samples that are still needed, in memory of a fixed size. Times are in samples from the signal's start,
/// and sample `n` stands for the time from `n - 0.5` to `n + 0.5`.
class SampleBuffer {
public:
    /// It starts with `lead_in` zeros before the signal.
    SampleBuffer(std::size_t capacity, std::size_t lead_in)
        : capacity_(capacity), samples_(new float[capacity + overrun]) {
        restart(lead_in, 0);
    }

    /// Begins another signal, with `lead_in` samples at `level` before it.
    void restart(std::size_t lead_in, float level) {
        begin_ = -static_cast<std::int64_t>(lead_in);
        held_ = 0;
        const std::span<float> room = extend(lead_in);
        std::fill(room.begin(), room.end(), level);
    }

    /// Takes as many of `samples` as there is room for, and returns how many.
    template <class Sample>
    std::size_t append(std::span<const Sample> samples) {
        const std::span<float> room = extend(samples.size());
        if constexpr (std::integral<Sample>) {
            limits_ = {static_cast<float>(std::numeric_limits<Sample>::min()),
                       static_cast<float>(std::numeric_limits<Sample>::max())};
        }
        to_floats(samples.data(), room);
        return room.size();
    }

    /// Repeats the last sample, up to `count` times.
    void hold_last(std::size_t count) {
        const float last = samples_[held_ - 1];
        const std::span<float> room = extend(count);
        std::fill(room.begin(), room.end(), last);
    }

    void drop_before(double time) {
        const auto count = static_cast<std::size_t>(std::clamp(time - begin(), 0.0, static_cast<double>(held_ - 1)));
        if (count > 0) {
            std::copy(samples_.get() + count, samples_.get() + held_, samples_.get());
        }
        held_ -= count;
        begin_ += static_cast<std::int64_t>(count);
    }

    [[nodiscard]] double begin() const { return static_cast<double>(begin_); }
    [[nodiscard]] double end() const { return begin() + static_cast<double>(held_); }

    /// The sample at `begin()`.
    [[nodiscard]] const float* data() const { return samples_.get(); }

    [[nodiscard]] std::span<const float> between(double from, double to) const {
        return {data() + index_of(from), data() + index_of(to)};
    }

    /// The mean from one time to another. It counts the parts of the samples at each end.
    [[nodiscard]] double mean(double from, double to) const {
        const std::span<const float> samples = between(from, to);
        const auto part_before = [this](double time) {
            return (time - begin() + 0.5 - static_cast<double>(index_of(time))) * data()[index_of(time)];
        };
        return (kernel::sum(samples.data(), samples.size()) - part_before(from) + part_before(to)) / (to - from);
    }

    /// Whether the samples' own type goes no further than `value`.
    [[nodiscard]] bool is_at_limit(float value) const { return value <= limits_[0] || value >= limits_[1]; }

private:
    /// Vector loops may read this far past the last sample, with weights of zero.
    static constexpr std::size_t overrun = 64;

    [[nodiscard]] std::ptrdiff_t index_of(double time) const {
        const double from_first_edge = time - begin() + 0.5;
        return static_cast<std::ptrdiff_t>(from_first_edge);
    }

    std::span<float> extend(std::size_t count) {
        count = std::min(count, capacity_ - held_);
        held_ += count;
        std::fill_n(&samples_[held_], overrun, 0.0F);
        return {samples_.get() + held_ - count, count};
    }

    std::size_t capacity_;
    std::int64_t begin_ = 0;
    std::size_t held_ = 0;
    std::unique_ptr<float[]> samples_; ///< Not cleared, so that pages which are never reached cost nothing.
    std::array<float, 2> limits_{-HUGE_VALF, HUGE_VALF};
};

/// A buffer's signal with sync at the bottom, and with lengths in microseconds.
struct Signal {
    const SampleBuffer* samples = nullptr;
    double per_microsecond = 0;
    double polarity = 1;
    double leak = 0;       ///< `mean` leaves out this share of the signal, and keeps steady levels as they are.
    double leak_delay = 0; ///< How many microseconds earlier that share is taken.

    /// The mean from `from` to `to` microseconds after `time`.
    [[nodiscard]] double mean(double time, double from, double to) const {
        const auto stored_mean = [&](double origin) {
            return polarity * samples->mean(origin + from * per_microsecond, origin + to * per_microsecond);
        };
        const double level = stored_mean(time);
        return leak == 0 ? level : (level - leak * stored_mean(time - leak_delay * per_microsecond)) / (1 - leak);
    }

    [[nodiscard]] std::span<const float> stored(double time, double from, double to) const {
        return samples->between(time + from * per_microsecond, time + to * per_microsecond);
    }
};

} // namespace chromacomb::detail
