#include "ffmpeg_writer.hpp"

#include "console.hpp"

#include <algorithm>
#include <filesystem>
#include <system_error>

namespace cli {
namespace {

#ifdef EDQUOT
constexpr int over_quota = EDQUOT;
#else
constexpr int over_quota = ENOSPC;
#endif

/// What may be on its way to the disk, and then what the index of an MP4 or MOV file takes for a frame and its sound.
constexpr std::uintmax_t bytes_in_flight = 32 << 20;
constexpr std::uintmax_t index_bytes_per_frame = 128;

std::uintmax_t size_or_zero(const std::string& path) {
    std::error_code failure;
    const std::uintmax_t size = std::filesystem::file_size(native_path(path), failure);
    return failure ? 0 : size;
}

const std::string* first_with(const std::vector<std::string>& lines, std::string_view part) {
    const auto found = std::find_if(lines.begin(), lines.end(),
                                    [&](const std::string& line) { return line.find(part) != std::string::npos; });
    return found == lines.end() ? nullptr : &*found;
}

} // namespace

SoundFeeds::SoundFeeds(const std::string& program, const ExportTracks& tracks, FieldLog<double>& raw_times)
    : clock_(tracks.clock), raw_times_(raw_times), samples_(tracks.sounds.size()) {
    for (const SoundTrack& track : tracks.sounds) {
        feeds_.emplace_back(program, track, clock_);
    }
}

std::vector<SoundShape> SoundFeeds::shapes() const {
    std::vector<SoundShape> all(feeds_.size());
    std::transform(feeds_.begin(), feeds_.end(), all.begin(), std::mem_fn(&SoundFeed::shape));
    return all;
}

std::span<const std::vector<float>> SoundFeeds::next_frame() {
    for (std::vector<float>& samples : samples_) {
        samples.clear();
    }
    for (int field = 0; field < clock_.fields_per_frame; ++field, ++fields_) {
        const std::optional<double> heard = raw_times_.take(clock_.first_field + static_cast<std::int64_t>(fields_));
        captured_at_ = fields_ < clock_.times.size() ? clock_.times[fields_]
                                                     : heard.value_or(captured_at_ + clock_.speed / clock_.field_rate);
        for (std::size_t i = 0; i < feeds_.size(); ++i) {
            feeds_[i].add_field(captured_at_, samples_[i]);
        }
    }
    return samples_;
}

void SoundFeeds::report() const {
    for (const SoundFeed& feed : feeds_) {
        feed.report();
    }
}

FfmpegWriter::FfmpegWriter(const Arguments& command, const Presentation& presentation, SoundFeeds& sounds,
                           OutputFile& output, bool needs_index)
    : program_(command.front()), frame_rate_(presentation.frame_rate.value()), sounds_(sounds), output_(output),
      needs_index_(needs_index), ffmpeg_(start_ffmpeg(command, ChildProcess::Role::consumer)) {
    const OpenStream pipe{ffmpeg_->input(), "to ffmpeg"};
    if (sounds.shapes().empty()) {
        y4m_.emplace(pipe, presentation);
    } else {
        nut_.emplace(pipe, presentation, sounds.shapes());
    }
}

void FfmpegWriter::write(const Frame422& frame) {
    leave_room_for_index();
    const std::span<const std::vector<float>> sounds = sounds_.next_frame();
    try {
        if (nut_) {
            nut_->write(frame, sounds);
        } else if (y4m_) {
            y4m_->write(frame);
        }
    } catch (const Error&) {
        finish();
        throw Error("ffmpeg stopped before the last frame; to export fewer, give --length");
    }
    ++frames_;
}

void FfmpegWriter::leave_room_for_index() const {
    if (!needs_index_ || output_.draft().empty()) {
        return;
    }
    std::error_code unknown;
    const std::uintmax_t room = std::filesystem::space(native_path(output_.draft()), unknown).available;
    const std::uintmax_t needed = bytes_in_flight + index_bytes_per_frame * static_cast<std::uintmax_t>(frames_);
    // A file that is smaller than the room may well be finished in it.
    if (!unknown && room < std::min(needed, size_or_zero(output_.draft()))) {
        throw Error("cannot write " + output_.name() + ": the disk is nearly full");
    }
}

void FfmpegWriter::commit() {
    finish();
    output_.commit();
}

std::string FfmpegWriter::salvage() {
    finish();
    return output_.salvage();
}

std::string FfmpegWriter::keep_part() {
    if (ffmpeg_) {
        try {
            finish();
            return output_.keep_part();
        } catch (const Error& error) {
            console.warn(error.what());
        }
    }
    const std::uintmax_t size = size_or_zero(output_.draft());
    const double seconds = size == 0 ? 0 : playable_seconds(program_, output_.draft());
    // Containers round their times, but never by a quarter of a frame.
    frames_ = std::min(frames_, static_cast<std::int64_t>(seconds * frame_rate_ + 0.25));
    // Other programs can rebuild an index, which is worth the trouble for more than a moment's video.
    constexpr std::uintmax_t least_worth_mending = 4 << 20;
    return frames_ > 0 || size >= least_worth_mending ? output_.keep_part() : std::string();
}

void FfmpegWriter::finish() {
    y4m_.reset();
    nut_.reset();
    const auto [failure, errors] = std::exchange(ffmpeg_, nullptr)->wait();
    const std::vector<std::string> lines = lines_of(errors);
    for (const std::string& line : lines) {
        console.trace("ffmpeg: " + line);
    }
    // Some versions exit with status 0 when the disk fills as they finish.
    if (!failure.empty() || first_with(lines, "Error writing trailer") != nullptr ||
        first_with(lines, "Error closing file") != nullptr) {
        throw Error(explain(lines, failure));
    }
    if (!lines.empty()) {
        console.warn("ffmpeg: " + lines.front() + (lines.size() > 1 ? "; --debug shows the rest" : ""));
    }
}

std::string FfmpegWriter::explain(const std::vector<std::string>& lines, const std::string& failure) const {
    for (const int code : {ENOSPC, over_quota, EFBIG, EPIPE}) {
        if (const std::string cause = std::generic_category().message(code); first_with(lines, cause) != nullptr) {
            return "cannot write " + output_.name() + ": " + cause;
        }
    }
    constexpr std::string_view unknown = "Unknown encoder ";
    if (const std::string* line = first_with(lines, unknown)) {
        return "this ffmpeg has no encoder " + line->substr(line->find(unknown) + unknown.size()) +
               "; choose another --profile, or another build with --ffmpeg";
    }
    return "ffmpeg failed" + (lines.empty() ? " with " + failure : ": " + lines.front());
}

} // namespace cli
