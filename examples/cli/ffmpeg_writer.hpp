#pragma once

#include "field_log.hpp"
#include "sound_feed.hpp"

#include <chromacomb/io/y4m_writer.hpp>

#include <deque>

namespace cli {

/// The sound of every track, a frame at a time.
class SoundFeeds {
public:
    /// `raw_times` hears when each field of raw samples was captured. It and `tracks` must outlast this.
    SoundFeeds(const std::string& program, const ExportTracks& tracks, FieldLog<double>& raw_times);

    [[nodiscard]] std::vector<SoundShape> shapes() const;
    /// Each track's interleaved samples, which are valid until the next call.
    std::span<const std::vector<float>> next_frame();
    void report() const;

private:
    const FieldClock& clock_;
    FieldLog<double>& raw_times_;
    std::deque<SoundFeed> feeds_;
    std::vector<std::vector<float>> samples_;
    std::size_t fields_ = 0;
    double captured_at_ = 0;
};

/// Pipes frames to an ffmpeg that writes the draft of `output`: as y4m, or with their sound as NUT. Any failure of
/// ffmpeg's is thrown as one line.
class FfmpegWriter final : public FrameWriter {
public:
    /// If `needs_index`, the file plays only if ffmpeg has room to finish it.
    FfmpegWriter(const Arguments& command, const Presentation& presentation, SoundFeeds& sounds, OutputFile& output,
                 bool needs_index);

    void write(const Frame& /*frame*/) override { throw Error("export takes only 4:2:2"); }
    void write(const Frame422& frame) override;
    void commit() override;
    std::string salvage() override;
    std::string keep_part() override;

    /// How many play in the part that was kept.
    [[nodiscard]] std::int64_t frames_kept() const { return frames_; }

private:
    void leave_room_for_index() const;

    /// Closes the pipe, and waits for ffmpeg to complete its file.
    void finish();

    [[nodiscard]] std::string explain(const std::vector<std::string>& lines, const std::string& failure) const;

    std::string program_;
    double frame_rate_;
    SoundFeeds& sounds_;
    OutputFile& output_;
    bool needs_index_;
    std::unique_ptr<ChildProcess> ffmpeg_; ///< Null once it has ended.
    std::optional<Y4mWriter> y4m_;
    std::optional<NutStream> nut_;
    std::int64_t frames_ = 0;
};

} // namespace cli
