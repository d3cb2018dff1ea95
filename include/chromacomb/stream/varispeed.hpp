#pragma once

#include <chromacomb/stream/polyphase.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

namespace chromacomb {

/// Fills a block with the next interleaved samples of a sound, and returns how many values: fewer only at the end.
using SoundReader = std::function<std::size_t(std::span<float>)>;

/// Plays a sound from any place, at a speed near its own. It reads the sound once, in order, and holds only the stretch
/// around its place. What lies before that stretch, or outside the sound, is silence.
///
///     Varispeed player(2, 48'000, read_sound);
///     player.play(1000.25, 1.001, block); // block starts with the sound at sample 1000.25
class Varispeed {
public:
    /// It can go back by `memory` samples.
    Varispeed(int channels, std::int64_t memory, SoundReader read)
        : memory_(memory), read_(std::move(read)),
          filter_(taps, phase_bits, design::KaiserSinc{0.5, taps / 2.0, kaiser_beta}) {
        detail::require(channels >= 1 && channels <= 64 && memory >= 0 && read_ != nullptr,
                        "a varispeed needs 1 to 64 channels, and a reader");
        channels_ = static_cast<std::size_t>(channels);
    }

    /// Fills `out` with the sound at `from`, `from + speed` and so on, interleaved.
    void play(double from, double speed, std::span<float> out) {
        constexpr double furthest = 1e15; // In samples. A double still has fractions of one.
        detail::require(std::abs(from) < furthest && speed >= 0.5 && speed <= 2,
                        "a varispeed plays from a finite place, at half to twice the speed");
        const std::size_t length = out.size() / channels_;
        for (std::size_t done = 0; done < length; done += block) {
            play_block(from + static_cast<double>(done) * speed, speed,
                       out.subspan(done * channels_, std::min(block, length - done) * channels_));
        }
    }

private:
    /// Flat to 0.45 of the rate, with errors 75 dB down at 10 kHz in 48 kHz.
    static constexpr std::size_t taps = 64;
    static constexpr int phase_bits = 12;
    static constexpr double kaiser_beta = 9;
    static constexpr std::size_t block = 1024;

    void play_block(double from, double speed, std::span<float> out) {
        played_.resize(out.size() / channels_);
        const std::int64_t first = static_cast<std::int64_t>(std::floor(from)) - filter_.reach();
        signal_.resize(static_cast<std::size_t>(static_cast<double>(played_.size()) * speed) + taps + 2);
        const std::int64_t end = first + std::ssize(signal_);
        hold(first - memory_, end);
        for (std::size_t channel = 0; channel < channels_; ++channel) {
            std::fill(signal_.begin(), signal_.end(), 0.0F);
            for (std::int64_t at = std::max(first, held_begin_); at < std::min(end, held_end_); ++at) {
                signal_[static_cast<std::size_t>(at - first)] =
                    held_[static_cast<std::size_t>(at - held_begin_) * channels_ + channel];
            }
            filter_.sample(signal_.data(), from - static_cast<double>(first), speed, std::span(played_));
            for (std::size_t i = 0; i < played_.size(); ++i) {
                out[i * channels_ + channel] = played_[i];
            }
        }
    }

    /// Reads as far as `end`, and may forget what lies before `begin`.
    void hold(std::int64_t begin, std::int64_t end) {
        while (held_end_ < end && !has_ended_) {
            // Forgetting moves the rest, so it waits until that is the smaller part.
            if (const std::int64_t stale = std::min(begin, held_end_) - held_begin_;
                2 * stale > held_end_ - held_begin_) {
                held_.erase(held_.begin(), held_.begin() + stale * static_cast<std::int64_t>(channels_));
                held_begin_ += stale;
            }
            const std::size_t size = held_.size();
            held_.resize(size + block * channels_);
            const std::size_t count = std::min(block, read_(std::span(held_).subspan(size)) / channels_);
            held_.resize(size + count * channels_);
            held_end_ += static_cast<std::int64_t>(count);
            has_ended_ = count < block;
        }
    }

    std::size_t channels_ = 0;
    std::int64_t memory_;
    SoundReader read_;
    PolyphaseFilter filter_;
    std::vector<float> held_;
    std::int64_t held_begin_ = 0;
    std::int64_t held_end_ = 0;
    bool has_ended_ = false;
    std::vector<float> signal_;
    std::vector<float> played_;
};

} // namespace chromacomb
