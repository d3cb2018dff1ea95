#pragma once

#include <chromacomb/decode/field_splitter.hpp>
#include <chromacomb/decode/frame_reader.hpp>
#include <chromacomb/decode/separation.hpp>
#include <chromacomb/video/detail/readings.hpp>
#include <chromacomb/video/picture_plan.hpp>
#include <chromacomb/video/video_frame.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace chromacomb {

/// An open input and its decoder, which `open_video` makes. It gives the same frames in order or by number, on any
/// number of threads. Numbers count from 0 at `VideoOptions::start`. One thread at a time may use it.
///
/// A file can be read any number of times. A pipe can be read once, forwards, by any one of `decode`, `frame`,
/// `separated`, `measure_field` and `survey`.
///
///     Video video = open_video("film.tbc");
///     video.decode([&](const VideoFrame& frame) { frame.write_to(writer); });
///     for (const Message& message : video.messages()) { /* ... */ }
class Video {
public:
    /// As `open_video`, on an engine of your choice.
    Video(VideoInput input, VideoOptions options, const VideoEngine& engine)
        : options_(checked(std::move(options))),
          readings_(std::make_shared<detail::Readings>(std::make_shared<VideoSource>(input, options_, engine))),
          plan_(
              std::make_shared<const PicturePlan>(options_, source().format(), engine, source().info(), input.files())),
          input_(std::move(input)), first_decoder_(plan_->make_decoder()), frame_(first_decoder_->frame_format()),
          presentation_(plan_->presentation(source().field_rate())), info_(source().info()) {
        if (source().raw_status() == nullptr) {
            count_start_time_in_frames();
        }
        if (options_.progressive) {
            frame_ = splitter_.emplace(format(), frame_).format();
        }
        convert_ = plan_->make_converter(frame_);
        frame_.width = options_.bt601 ? Frame422::bt601_width : frame_.width;
    }

    /// @name Frames
    /// @{

    /// Gives every frame to `sink` in order, and returns how many. Each is lent for the call, which can come from any
    /// of the threads. If the input fails, every whole frame before the fault is given first.
    std::int64_t decode(const std::function<void(const VideoFrame&)>& sink) {
        const std::int64_t first = decoded_number(0);
        std::int64_t number = first * frames_per_decoded() - start();
        std::int64_t count = 0;
        const FrameSink give = [&](const Frame& frame) {
            for (int field = 0; field < frames_per_decoded(); ++field) {
                if (number++ >= 0 && count < length()) {
                    sink(VideoFrame(finish(frame, field)));
                    ++count;
                }
            }
        };
        const auto make_decoder = [this] { return first_decoder_ ? std::move(first_decoder_) : plan_->make_decoder(); };
        decode_stream(*readings_->start(), make_decoder, give,
                      {first, decoded_number(length() - 1) + 1 - first, options_.threads});
        return count;
    }

    /// Any frame, which is yours to keep and to change, or null past the end. In order is quickest. If the input fails
    /// before it, this throws.
    std::shared_ptr<VideoFrame> frame(std::int64_t number) {
        if (!is_in_range(number)) {
            return nullptr;
        }
        const std::shared_ptr<Frame> whole = decoded(decoded_number(number));
        if (!whole) {
            return nullptr;
        }
        const AnyPicture picture = finish(*whole, static_cast<int>((start() + number) % frames_per_decoded()));
        return picture == AnyPicture(whole.get()) ? std::make_shared<VideoFrame>(picture, whole)
                                                  : VideoFrame(picture).kept();
    }

    /// The separator's luma and chroma for that frame, or nothing past the end. They are neither split nor resampled,
    /// so if the frames are progressive, each two share one of these.
    std::optional<SeparatedFrame> separated(std::int64_t number) {
        if (!separator_) {
            separator_ = std::make_unique<detail::FrameCursor>([all = readings_] { return all->start(); },
                                                               [plan = plan_] { return plan->make_separator(); });
        }
        if (!is_in_range(number) || !separator_->move_to(decoded_number(number))) {
            return std::nullopt;
        }
        auto* decoder = dynamic_cast<SeparatingDecoder*>(&separator_->decoder());
        if (decoder == nullptr) {
            throw Error("the decoder " + detail::in_quotes(plan_->decoder()) + " cannot give its separation");
        }
        return decoder->separate_frame(separator_->fields());
    }

    /// A field's noise, tones, burst and dropouts, or nothing past the end. Frame n has fields 2n and 2n + 1, unless
    /// the frames are progressive.
    std::optional<FieldReport> measure_field(std::int64_t number) {
        detail::require(number >= 0, "a field's number cannot be negative");
        const int fields_per_frame = 2 / frames_per_decoded();
        if (!is_in_range(number / fields_per_frame)) {
            return std::nullopt;
        }
        if (!measuring_ || number <= last_measured_) {
            measuring_ = readings_->start();
        }
        last_measured_ = number;
        return measuring_->measure(fields_per_frame * start() + number);
    }

    /// @}
    /// @name What it is
    /// @{

    /// Of every frame, in pixels.
    [[nodiscard]] int width() const { return frame_.width; }
    /// Of every frame, in rows.
    [[nodiscard]] int height() const { return frame_.height; }
    /// Of every frame. It is never `yuv_or_gray`.
    [[nodiscard]] Pixels pixels() const { return plan_->pixels(); }
    /// The frames' size and field order, with the 16-bit layout that they have or are made from.
    [[nodiscard]] const FrameFormat& frame_format() const { return frame_; }
    /// Their rate, the shape of a pixel and the order of fields.
    [[nodiscard]] const Presentation& presentation() const { return presentation_; }
    /// Of the fields: the standard, and the rows that are kept.
    [[nodiscard]] const VideoFormat& format() const { return plan_->format(); }
    /// The decoder and its settings, as they were chosen.
    [[nodiscard]] const PicturePlan& plan() const { return *plan_; }
    /// The input's files and kind, as they were on opening. Its `fault` is what reading to the end will throw.
    [[nodiscard]] const CaptureInfo& info() const { return info_; }
    /// As it was given.
    [[nodiscard]] const VideoInput& input() const { return input_; }
    /// As they were given, but with no more threads than cores. A TBC or CVBS capture has its `start_time` added to
    /// `start`, as frames.
    [[nodiscard]] const VideoOptions& options() const { return options_; }

    /// The source that was opened first, for the notes on its fields. Once `frame` has begun on a pipe with several
    /// threads, another thread is reading it.
    [[nodiscard]] const VideoSource& source() const { return readings_->first(); }

    /// Whether the input is no pipe.
    [[nodiscard]] bool can_repeat() const { return readings_->can_repeat(); }

    /// How many frames it has. Raw samples tell that only at their end, which `survey` goes to, and so does a pipe
    /// with no metadata.
    [[nodiscard]] std::optional<std::int64_t> frame_count() const {
        const std::optional<std::int64_t> frames = frames_in_input();
        return frames ? std::optional(std::clamp<std::int64_t>(*frames - start(), 0, length())) : std::nullopt;
    }

    /// Likewise with no `start` or `length`.
    [[nodiscard]] std::optional<std::int64_t> frames_in_input() const {
        const std::optional<std::int64_t> frames = readings_->frames();
        return frames ? std::optional(*frames * frames_per_decoded()) : std::nullopt;
    }

    /// The files that no output may replace, for `refuse_to_overwrite`.
    [[nodiscard]] std::vector<std::string> paths() const {
        std::vector<std::string> all = info_.paths();
        all.insert(all.end(), {options_.transform_thresholds, options_.coefficients});
        return all;
    }

    /// @}
    /// @name What it has to say
    /// @{

    /// The notes and warnings so far: those of opening, and then `findings`.
    [[nodiscard]] std::vector<Message> messages() const {
        std::vector<Message> all = source().opening_messages();
        for (const std::vector<Message>& more : {plan_->messages(), findings()}) {
            all.insert(all.end(), more.begin(), more.end());
        }
        return all;
    }

    /// What reading has shown so far, such as lost sync or damaged FLAC. It is complete once the end has been reached.
    [[nodiscard]] std::vector<Message> findings() const { return readings_->findings(); }

    /// In how many fields each of `restore`'s stages has mended a fault, of those that have been decoded.
    [[nodiscard]] std::vector<MendTally::Count> mends() const { return plan_->mends(); }

    /// Reads raw samples to their end, with no decoding, which completes `frame_count` and `findings`. It does nothing
    /// if they are complete already, or if the input is not raw.
    void survey() {
        if (source().raw_status() == nullptr || readings_->frames()) {
            return;
        }
        const std::unique_ptr<FieldSource> reading = readings_->start();
        reading->skip_frames(StreamOptions::all_frames);
        for (Field unused; reading->read(unused);) {
        }
    }

    /// @}

private:
    static VideoOptions checked(VideoOptions options) {
        const detail::MessageLog log(options);
        log.insist(options.start >= 0, "{start} cannot be negative");
        log.insist(options.length.value_or(1) >= 1, "{length} must be 1 or more");
        log.insist(options.threads >= 0, "{threads} cannot be negative");
        // Threads without a core would only take memory. Two stay two, since one has promises of its own.
        if (const auto cores = static_cast<int>(std::thread::hardware_concurrency()); cores > 0) {
            options.threads = std::min(options.threads, std::max(cores, 2));
        }
        return options;
    }

    void count_start_time_in_frames() {
        constexpr double rounding = 0.05; // In frames: a frame's own time, given to the millisecond, picks that frame.
        const double frames = std::exchange(options_.start_time, 0) * presentation_.frame_rate.value();
        options_.start = start() + static_cast<std::int64_t>(std::ceil(frames - rounding));
    }

    /// These two are held low enough for arithmetic.
    [[nodiscard]] std::int64_t start() const { return std::min(options_.start, StreamOptions::all_frames); }
    [[nodiscard]] std::int64_t length() const {
        return std::min(options_.length.value_or(StreamOptions::all_frames), StreamOptions::all_frames);
    }

    [[nodiscard]] bool is_in_range(std::int64_t number) const {
        detail::require(number >= 0, "a frame's number cannot be negative");
        return number < length() && start() + number < StreamOptions::all_frames;
    }

    [[nodiscard]] int frames_per_decoded() const { return options_.progressive ? 2 : 1; }

    /// Which of the decoder's frames, from the start of the input, holds this one.
    [[nodiscard]] std::int64_t decoded_number(std::int64_t number) const {
        return (start() + number) / frames_per_decoded();
    }

    AnyPicture finish(const Frame& whole, int field) {
        return convert_(splitter_ ? (*splitter_)(whole, field) : whole);
    }

    std::shared_ptr<Frame> decoded(std::int64_t number) {
        if (last_split_ && number == last_decoded_) {
            return last_split_;
        }
        if (!reader_) {
            first_decoder_ = nullptr;
            reader_ = std::make_unique<FrameReader>(
                [all = readings_, is_in_background = options_.threads != 1] { return all->start(is_in_background); },
                [plan = plan_] { return plan->make_decoder(); }, options_.threads);
        } else if (!can_repeat()) {
            // A long jump would open the input again.
            while (last_decoded_ + 1 < number && reader_->frame(last_decoded_ + 1)) {
                ++last_decoded_;
            }
            number = std::min(number, last_decoded_ + 1);
        }
        std::shared_ptr<Frame> whole = reader_->frame(number);
        if (whole) {
            last_decoded_ = number;
            last_split_ = splitter_ ? whole : nullptr;
        }
        return whole;
    }

    VideoOptions options_;
    std::shared_ptr<detail::Readings> readings_;
    std::shared_ptr<const PicturePlan> plan_;
    VideoInput input_;
    std::unique_ptr<BandDecoder> first_decoder_; ///< Making it checked the options, and `decode` then uses it.
    FrameFormat frame_;
    Presentation presentation_;
    CaptureInfo info_;
    std::optional<FieldSplitter> splitter_;
    FrameConverter convert_;

    std::unique_ptr<FrameReader> reader_;
    std::int64_t last_decoded_ = -1;
    std::shared_ptr<Frame> last_split_; ///< That frame, if its other field may be wanted next.
    std::unique_ptr<detail::FrameCursor> separator_;
    std::unique_ptr<detail::Readings::Reading> measuring_;
    std::int64_t last_measured_ = -1;
};

} // namespace chromacomb
