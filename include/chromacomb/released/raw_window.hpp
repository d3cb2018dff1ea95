#pragma once

#include <chromacomb/raw/raw_reader.hpp>
#include <chromacomb/released/sync_separator.hpp>

namespace chromacomb {

/// A sliding stretch of a raw signal, with the sync pulses in it. Times are in samples from the signal's start.
///
///     window.extend_to(field_end);
///     use(window.pulses(), window.samples());
///     window.drop_before(field_end);
class RawWindow {
public:
    /// `sample_rate` is in hertz.
    RawWindow(ByteReader read_bytes, RawFormat format, double sample_rate)
        : reader_(std::move(read_bytes), format), separator_(sample_rate) {
        // Room for the most that detection holds, so that growing never needs two copies. Unused pages cost nothing.
        samples_.reserve(static_cast<std::size_t>(0.1 * sample_rate));
    }

    /// Reads until every sample and pulse before `time` is here, or the signal ends.
    void extend_to(double time) {
        while (!length_ && end() < time + separator_.latency()) {
            const std::span<float> block = room_for(block_size);
            const std::size_t count = reader_.read(block);
            take(block.first(count));
            if (count < block.size()) {
                finish();
            }
        }
    }

    /// Forgets the samples and pulses before `time`.
    void drop_before(double time) {
        const auto count = static_cast<std::size_t>(std::clamp(time - begin(), 0.0, static_cast<double>(held_)));
        if (count > 0) {
            std::copy(samples_.data() + count, samples_.data() + held_, samples_.data());
        }
        held_ -= count;
        begin_ += static_cast<double>(count);
        pulses_.erase(pulses_.begin(), pulses_.begin() + std::ssize(pulses_between(pulses_, -HUGE_VAL, time)));
    }

    /// The time of the first of `samples()`, and the time after the last.
    [[nodiscard]] double begin() const { return begin_; }
    [[nodiscard]] double end() const { return begin_ + static_cast<double>(held_); }

    /// Whether the signal is known to end before `time`.
    [[nodiscard]] bool ends_before(double time) const { return length_ && *length_ < time; }

    [[nodiscard]] std::span<const float> samples() const { return {samples_.data(), held_}; }
    [[nodiscard]] Pulses pulses() const { return pulses_; }

private:
    /// Small enough that the separator finds it in the cache.
    static constexpr std::size_t block_size = 32768;

    std::span<float> room_for(std::size_t count) {
        samples_.resize(std::max(samples_.size(), held_ + count));
        return {samples_.data() + held_, count};
    }

    void take(std::span<const float> block) {
        separator_.push(block, [this](const Pulse& pulse) { pulses_.push_back(pulse); });
        held_ += block.size();
    }

    /// Holds the last level for a while, which flushes the separator and gives the last line's filter its margin.
    void finish() {
        length_ = end();
        const float last = held_ > 0 ? samples_[held_ - 1] : 0;
        const std::span<float> padding = room_for(static_cast<std::size_t>(separator_.latency()));
        std::fill(padding.begin(), padding.end(), last);
        take(padding);
    }

    RawReader reader_;
    SyncSeparator separator_;
    AlignedVector<float> samples_;
    std::size_t held_ = 0;
    double begin_ = 0;
    std::optional<double> length_;
    std::vector<Pulse> pulses_;
};

} // namespace chromacomb
