#pragma once

#include <chromacomb/decode/decode_stream.hpp>
#include <chromacomb/decode/detail/frame_cursor.hpp>

#include <deque>
#include <optional>

namespace chromacomb {

/// Opens the same fields afresh at each call.
using SourceFactory = std::function<std::unique_ptr<FieldSource>()>;

/// Gives any frame by its number, exactly as a whole decode has it. A thread of its own decodes as `decode_stream`
/// does, a little ahead, so reading in order is as quick as that is. A jump opens the source again. With one thread it
/// starts none, reads only the fields that each frame needs, and opens the source again only to go back. One thread at
/// a time may use it.
///
///     FrameReader reader([&] { return open_capture(path); }, [&] { return make_preset("best", format); });
///     const std::shared_ptr<Frame> frame = reader.frame(1000);
class FrameReader {
public:
    /// `threads` is as in `StreamOptions`.
    FrameReader(SourceFactory open_source, BandDecoderFactory make_decoder, int threads = 0)
        : open_source_(std::move(open_source)), make_decoder_(std::move(make_decoder)), threads_(threads),
          cursor_(open_source_, make_decoder_) {
        detail::require(threads >= 0, "the thread count cannot be negative");
    }

    FrameReader(const FrameReader&) = delete;
    FrameReader& operator=(const FrameReader&) = delete;
    ~FrameReader() { stop(); }

    /// Frame `number`, from 0, which is the caller's to keep and to change. It is null past the end. If the source
    /// fails before it, this throws what the source threw.
    std::shared_ptr<Frame> frame(std::int64_t number) {
        detail::require(number >= 0, "a frame's number cannot be negative");
        number = std::min(number, StreamOptions::all_frames);
        if (threads_ == 1) {
            return decode_here(number);
        }
        if (!worker_.joinable() || number < next_ || number - next_ > longest_stride) {
            start_at(number);
        }
        std::shared_ptr<Frame> found;
        do {
            found = take_next();
        } while (found && next_ <= number);
        return found;
    }

private:
    /// Decoding through this many frames is no slower than starting again.
    static constexpr int longest_stride = 4;
    static constexpr std::size_t frames_ahead = 2;

    struct Stopped {};

    /// Frames that their users have let go. Fresh memory would cost a page fault in every 4 kB.
    struct Spares {
        std::mutex mutex;
        std::array<std::unique_ptr<Frame>, frames_ahead + 1> frames;
    };

    std::shared_ptr<Frame> decode_here(std::int64_t number) {
        if (!cursor_.move_to(number)) {
            return nullptr;
        }
        BandDecoder& decoder = cursor_.decoder();
        if (canvas_.values().empty()) {
            canvas_ = Frame(decoder.frame_format());
        }
        decoder.decode(cursor_.fields(), decoder.format().active_rows, canvas_);
        return take_over(canvas_, decoder.format());
    }

    void start_at(std::int64_t number) {
        stop();
        ready_.clear();
        failure_ = nullptr;
        is_stopping_ = has_ended_ = false;
        next_ = number;
        worker_ = std::thread([this, number] { decode_from(number); });
    }

    void stop() {
        if (worker_.joinable()) {
            change([this] { is_stopping_ = true; });
            worker_.join();
        }
    }

    template <class Change>
    void change(Change make) {
        const std::lock_guard lock(mutex_);
        make();
        changed_.notify_all();
    }

    void decode_from(std::int64_t number) {
        std::exception_ptr failure;
        try {
            const std::unique_ptr<FieldSource> source = open_source_();
            std::optional<VideoFormat> format;
            const BandDecoderFactory make_decoder = [&] {
                std::unique_ptr<BandDecoder> decoder = make_decoder_();
                if (!format) {
                    format = decoder->format();
                }
                return decoder;
            };
            const auto sink = [&](Frame& frame) { offer(take_over(frame, *format)); };
            detail::StreamScheduler(*source, make_decoder, sink, {number, StreamOptions::all_frames, threads_}).run();
        } catch (...) {
            failure = std::current_exception();
        }
        change([&] {
            failure_ = failure;
            has_ended_ = true;
        });
    }

    void offer(std::shared_ptr<Frame> frame) {
        std::unique_lock lock(mutex_);
        ready_.push_back(std::move(frame));
        changed_.notify_all();
        changed_.wait(lock, [this] { return is_stopping_ || ready_.size() < frames_ahead; });
        if (is_stopping_) {
            throw Stopped();
        }
    }

    std::shared_ptr<Frame> take_next() {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [this] { return has_ended_ || !ready_.empty(); });
        if (ready_.empty()) {
            if (failure_) {
                std::rethrow_exception(failure_);
            }
            return nullptr;
        }
        std::shared_ptr<Frame> frame = std::move(ready_.front());
        ready_.pop_front();
        ++next_;
        changed_.notify_all();
        return frame;
    }

    /// A decoder writes only the picture's rows, and a frame's last user may have drawn on the others.
    static void copy_padding(const Frame& from, const VideoFormat& format, Frame& to) {
        const Interval rows = format.rows_under(from.format().height);
        for (int plane = 0; plane < from.format().planes(); ++plane) {
            for (int y = 0; y < rows.size(); ++y) {
                if (!format.active_rows.contains(rows.begin + y)) {
                    std::copy(from.row(y, plane).begin(), from.row(y, plane).end(), to.row(y, plane).begin());
                }
            }
        }
    }

    std::unique_ptr<Frame> take_spare() {
        const std::lock_guard lock(spares_->mutex);
        for (std::unique_ptr<Frame>& spare : spares_->frames) {
            if (spare) {
                return std::move(spare);
            }
        }
        return std::make_unique<Frame>();
    }

    /// Leaves a spare in the place of `frame`. A copy would cost a third of a quick decoder's time.
    std::shared_ptr<Frame> take_over(Frame& frame, const VideoFormat& format) {
        std::unique_ptr<Frame> taken = take_spare();
        if (taken->format() == frame.format() && !taken->values().empty()) {
            copy_padding(frame, format, *taken);
        } else {
            *taken = Frame();
        }
        std::swap(*taken, frame);
        return {taken.release(), [spares = spares_](Frame* used) {
                    std::unique_ptr<Frame> own(used);
                    const std::lock_guard lock(spares->mutex);
                    const auto empty = std::find(spares->frames.begin(), spares->frames.end(), nullptr);
                    if (empty != spares->frames.end()) {
                        *empty = std::move(own);
                    }
                }};
    }

    SourceFactory open_source_;
    BandDecoderFactory make_decoder_;
    int threads_;
    detail::FrameCursor cursor_; ///< With one thread, this and `canvas_` stand in for the worker.
    Frame canvas_;
    std::shared_ptr<Spares> spares_ = std::make_shared<Spares>();
    std::int64_t next_ = 0; ///< The number of the first of `ready_`.
    std::thread worker_;

    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<std::shared_ptr<Frame>> ready_;
    std::exception_ptr failure_;
    bool is_stopping_ = false;
    bool has_ended_ = false;
};

} // namespace chromacomb
