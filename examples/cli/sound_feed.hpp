#pragma once

#include "export_tracks.hpp"
#include "nut_stream.hpp"

#include <chromacomb/stream/sound_follower.hpp>

namespace cli {

/// Has an ffmpeg decode a track, and gives the samples that go with each exported field. It gives silence where the
/// track has none, so the sound ends with the picture, however that ends.
class SoundFeed {
public:
    /// `track` must outlast it. Throws an `Error` if its file has no sound that ffmpeg can read.
    SoundFeed(const std::string& program, const SoundTrack& track, const FieldClock& clock);

    [[nodiscard]] SoundShape shape() const { return shape_; }

    /// Appends the interleaved samples of the next field, which was captured at this time.
    void add_field(double captured_at, std::vector<float>& samples);

    /// Says what it did on the way.
    void report() const;

private:
    void read_header();
    /// As a `SoundReader`.
    std::size_t read(std::span<float> values);
    /// Fills `values`, which are zero, from the pieces.
    void play_pieces(std::span<float> values);
    void skip_to(std::int64_t place);

    const SoundTrack& track_;
    double field_rate_;
    std::int64_t seconds_sought_;
    std::unique_ptr<ChildProcess> ffmpeg_;
    SoundShape shape_;
    std::int64_t place_ = 0; ///< In the file, of the next sample that is read.
    std::optional<SoundFollower> follower_;

    std::vector<SoundPiece> pieces_;
    std::size_t next_piece_ = 0;
    std::int64_t silence_owed_ = 0;
    std::int64_t fields_ = 0;
};

} // namespace cli
