#include "sound_feed.hpp"

#include "console.hpp"

#include <bit>
#include <cmath>

namespace cli {
namespace {

std::uint32_t from_big_endian(const char* bytes) {
    const auto byte = [&](int i) { return std::uint32_t{static_cast<unsigned char>(bytes[i])}; };
    return byte(0) << 24 | byte(1) << 16 | byte(2) << 8 | byte(3);
}

std::string first_error(const ChildProcess::Outcome& outcome) {
    const std::vector<std::string> lines = lines_of(outcome.errors);
    return lines.empty() ? outcome.failure : lines.front();
}

/// A whole second is a whole number of samples. One is left for the resampler to reach back into.
std::int64_t seconds_to_seek(const SoundTrack& track, const FieldClock& clock) {
    // Raw samples tell their fields' times only later, and no deck is a tenth fast.
    constexpr double least_share_of_guess = 0.9;
    const double start = track.start * (track.follows_capture && clock.times.empty() ? least_share_of_guess : 1);
    return track.is_pipe ? 0 : std::max<std::int64_t>(0, static_cast<std::int64_t>(start) - 1);
}

} // namespace

SoundFeed::SoundFeed(const std::string& program, const SoundTrack& track, const FieldClock& clock)
    : track_(track), field_rate_(clock.field_rate), seconds_sought_(seconds_to_seek(track, clock)) {
    Arguments command{program, "-nostdin", "-v", "error"};
    const Arguments input = track.as_input(static_cast<double>(seconds_sought_));
    command.insert(command.end(), input.begin(), input.end());
    // Sun's AU has the simplest header that gives the rate and the channels.
    command.insert(command.end(), {"-map", "0:a:0", "-map_metadata", "-1", "-c:a", "pcm_f32be", "-f", "au", "pipe:1"});
    ffmpeg_ = start_ffmpeg(command, ChildProcess::Role::producer);
    read_header();
    place_ = seconds_sought_ * shape_.rate;
    if (track.follows_capture) {
        follower_.emplace(
            SoundFollower::Settings{shape_.channels, static_cast<double>(shape_.rate), field_rate_, clock.speed},
            [this](std::span<float> values) { return read(values); });
    } else {
        pieces_ =
            track.pieces.empty() ? std::vector{SoundPiece{std::llround(track.start * shape_.rate)}} : track.pieces;
    }
}

void SoundFeed::read_header() {
    std::array<char, 24> header{};
    if (ffmpeg_->read(header) < header.size()) {
        const std::string cause = first_error(ffmpeg_->wait());
        throw Error("ffmpeg finds no sound in " + in_quotes(track_.path) + (cause.empty() ? "" : ": " + cause));
    }
    const std::size_t size = from_big_endian(&header[4]);
    shape_ = {static_cast<int>(from_big_endian(&header[16])), static_cast<int>(from_big_endian(&header[20]))};
    constexpr int most_channels = 64;
    constexpr std::size_t longest_header = 1 << 16;
    if (size < header.size() || size > longest_header || shape_.rate < lowest_sound_rate || shape_.channels < 1 ||
        shape_.channels > most_channels) {
        throw Error(in_quotes(track_.path) + " has " + counted(shape_.channels, "channel") + " at " +
                    std::to_string(shape_.rate) + " Hz, which is no form of sound");
    }
    std::vector<char> annotation(size - header.size());
    require(ffmpeg_->read(annotation) == annotation.size(), "ffmpeg stopped as it began to decode the sound");
}

std::size_t SoundFeed::read(std::span<float> values) {
    if (!ffmpeg_) {
        return 0;
    }
    char* bytes = reinterpret_cast<char*>(values.data());
    const std::size_t count = ffmpeg_->read({bytes, values.size_bytes()}) / sizeof(float);
    for (std::size_t i = 0; i < count; ++i) {
        values[i] = std::bit_cast<float>(from_big_endian(bytes + i * sizeof(float)));
    }
    place_ += static_cast<std::int64_t>(count) / shape_.channels;
    if (count < values.size()) {
        std::fill(values.begin() + static_cast<std::ptrdiff_t>(count), values.end(), 0.0F);
        if (const std::string cause = first_error(ffmpeg_->wait()); !cause.empty()) {
            console.warn("ffmpeg could not decode all of " + in_quotes(track_.path) + ": " + cause);
        }
        ffmpeg_.reset();
    }
    return count;
}

void SoundFeed::add_field(double captured_at, std::vector<float>& samples) {
    if (follower_) {
        const std::span<const float> field = follower_->next_field(captured_at - static_cast<double>(seconds_sought_));
        samples.insert(samples.end(), field.begin(), field.end());
        return;
    }
    const auto start_of = [&](std::int64_t field) {
        return std::llround(static_cast<double>(field) * shape_.rate / field_rate_);
    };
    const auto count = static_cast<std::size_t>((start_of(fields_ + 1) - start_of(fields_)) * shape_.channels);
    ++fields_;
    samples.resize(samples.size() + count);
    play_pieces(std::span(samples).last(count));
}

void SoundFeed::play_pieces(std::span<float> values) {
    while (!values.empty() && ffmpeg_) {
        const bool has_next = next_piece_ < pieces_.size();
        std::int64_t count = std::ssize(values) / shape_.channels;
        if (silence_owed_ > 0) {
            count = std::min(count, silence_owed_);
            silence_owed_ -= count;
        } else if (has_next && (next_piece_ == 0 || place_ >= pieces_[next_piece_].start)) {
            const SoundPiece& piece = pieces_[next_piece_++];
            silence_owed_ = piece.silence;
            skip_to(piece.start + piece.skipped);
            continue;
        } else {
            count = has_next ? std::min(count, pieces_[next_piece_].start - place_) : count;
            read(values.first(static_cast<std::size_t>(count * shape_.channels)));
        }
        values = values.subspan(static_cast<std::size_t>(count * shape_.channels));
    }
}

void SoundFeed::skip_to(std::int64_t place) {
    constexpr std::int64_t block = 4096;
    std::vector<float> unused;
    while (place_ < place && ffmpeg_) {
        unused.resize(static_cast<std::size_t>(std::min(block, place - place_) * shape_.channels));
        read(unused);
    }
}

void SoundFeed::report() const {
    if (follower_ && follower_->jumps() > 0) {
        console.note("the sound in " + in_quotes(track_.path) + " crossed " + counted(follower_->jumps(), "gap") +
                     " in the fields, and " + with_decimals(std::abs(follower_->seconds_skipped()), 2) +
                     (follower_->seconds_skipped() < 0 ? " s of it were repeated" : " s of it were left out"));
    }
}

} // namespace cli
