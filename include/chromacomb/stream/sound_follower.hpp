#pragma once

#include <chromacomb/stream/varispeed.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <span>
#include <utility>
#include <vector>

namespace chromacomb {

/// Keeps a sound that was recorded in real time with fields that are shown evenly. It takes up drift by resampling, at
/// a speed that changes too slowly to be heard, and crosses a gap with a short fade. Its memory does not grow.
///
///     SoundFollower follower({.channels = 2, .sample_rate = 48'000, .field_rate = 50}, read_sound);
///     write(follower.next_field(timing.time_of(field)));
class SoundFollower {
public:
    struct Settings {
        int channels = 2;
        double sample_rate = 48'000; ///< In hertz, in and out.
        double field_rate = 50;      ///< Of the fields as they are shown.
        double speed = 1;            ///< A first guess at the seconds of sound that go with a second of fields.
    };

    SoundFollower(const Settings& settings, SoundReader read)
        : settings_(checked(settings)),
          player_(settings.channels, std::llround(seconds_of_memory * settings.sample_rate), std::move(read)),
          drift_(std::clamp(settings.speed - 1, -most_drift, most_drift)), speed_(1 + drift_) {}

    /// The interleaved samples that go with the next field, which was captured this many seconds into the sound. They
    /// are valid until the next call.
    std::span<const float> next_field(double captured_at) {
        const double per_field = settings_.sample_rate / settings_.field_rate;
        const double due = static_cast<double>(fields_) * per_field;
        const std::int64_t end = std::llround(due + per_field);
        samples_.resize(static_cast<std::size_t>((end - given_) * settings_.channels));

        // A field seldom starts on a sample.
        const double wanted = captured_at * settings_.sample_rate + (static_cast<double>(given_) - due) * speed_;
        if (fields_ == 0) {
            place_ = wanted;
        }
        if (std::abs(wanted - place_) > widest_error * per_field) {
            jump_to(wanted);
        } else {
            steer((wanted - place_) / settings_.sample_rate);
            player_.play(place_, speed_, samples_);
        }
        place_ += static_cast<double>(end - given_) * speed_;
        given_ = end;
        ++fields_;
        return samples_;
    }

    /// How many times it has jumped.
    [[nodiscard]] std::int64_t jumps() const { return jumps_; }

    /// The seconds of sound that it has passed over, less any that it has played twice.
    [[nodiscard]] double seconds_skipped() const { return skipped_ / settings_.sample_rate; }

private:
    /// In fields. With the rounding of a field's time, that still keeps within half of one.
    static constexpr double widest_error = 0.4;
    /// The loop is critically damped, and settles in about this many seconds.
    static constexpr double loop_seconds = 2;
    /// Times are rounded to about a millisecond. Unless that is smoothed, it makes flutter.
    static constexpr double smoothing_seconds = 0.25;
    static constexpr double most_drift = 0.1;
    static constexpr double seconds_of_memory = 1;

    static const Settings& checked(const Settings& settings) {
        detail::require(
            settings.field_rate >= 10 && settings.sample_rate >= settings.field_rate && settings.sample_rate <= 1e7 &&
                std::isfinite(settings.speed),
            "sound must have a sample or more in each field, and up to 10 MHz, at 10 fields a second or more");
        return settings;
    }

    void steer(double seconds_behind) {
        const double interval = 1 / settings_.field_rate;
        error_ += (seconds_behind - error_) * interval / smoothing_seconds;
        drift_ = std::clamp(drift_ + error_ * interval / (loop_seconds * loop_seconds), -most_drift, most_drift);
        speed_ = 1 + drift_ + 2 * error_ / loop_seconds;
    }

    /// The fade takes the first half of the field.
    void jump_to(double wanted) {
        const auto channels = static_cast<std::size_t>(settings_.channels);
        const std::size_t length = samples_.size() / channels / 2;
        fading_.resize(length * channels);
        player_.play(place_, speed_, fading_);
        player_.play(wanted, speed_, samples_);
        for (std::size_t i = 0; i < length; ++i) {
            const double angle = std::numbers::pi * static_cast<double>(i) / static_cast<double>(length);
            const auto share = static_cast<float>((1 + std::cos(angle)) / 2);
            for (std::size_t at = i * channels; at < (i + 1) * channels; ++at) {
                samples_[at] += share * (fading_[at] - samples_[at]);
            }
        }
        skipped_ += wanted - place_;
        place_ = wanted;
        error_ = 0;
        ++jumps_;
    }

    Settings settings_;
    Varispeed player_;
    double drift_;
    double speed_;
    double error_ = 0;       ///< In seconds, smoothed.
    double place_ = 0;       ///< In the sound, of the next sample out.
    std::int64_t given_ = 0; ///< Samples of each channel.
    std::int64_t fields_ = 0;
    std::int64_t jumps_ = 0;
    double skipped_ = 0;
    std::vector<float> samples_;
    std::vector<float> fading_;
};

} // namespace chromacomb
