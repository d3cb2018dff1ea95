#pragma once

#include <chromacomb/decode/band_decoder.hpp>
#include <chromacomb/decode/detail/field_conveyor.hpp>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <functional>
#include <limits>
#include <mutex>
#include <thread>
#include <utility>

namespace chromacomb {

/// Which frames `decode_stream` decodes, and on how many threads.
struct StreamOptions {
    /// More than any capture has.
    static constexpr std::int64_t all_frames = std::numeric_limits<std::int64_t>::max() / 8;

    std::int64_t first_frame = 0;          ///< From 0.
    std::int64_t frame_count = all_frames; ///< The most to decode.
    int threads = 0;                       ///< 0 uses every core.
};

/// Makes a band decoder for each thread.
using BandDecoderFactory = std::function<std::unique_ptr<BandDecoder>()>;

/// Takes each frame, which is valid during the call.
using FrameSink = std::function<void(const Frame&)>;

namespace detail {

/// Shares reading, field stages, decoding and writing among threads. Each band of rows has its own decoder and runs
/// through the frames in order, so a separator's caches stay valid and memory hardly grows with the thread count.
class StreamScheduler {
public:
    /// It may swap the frame for an empty one, or for one of the same format with the same padding.
    using Sink = std::function<void(Frame&)>;

    StreamScheduler(FieldSource& source, const BandDecoderFactory& make_decoder, Sink sink,
                    const StreamOptions& options)
        : source_(source), make_decoder_(make_decoder), sink_(std::move(sink)), bands_(divide(make_decoder(), options)),
          reach_(bands_.front().decoder->field_reach()), spent_fields_(bands_.front().decoder->spent_fields()),
          frames_in_flight_(bands_.size() == 1 ? 1 : frames_for(reach_)),
          first_tools_(*bands_.front().decoder, source.format()),
          conveyor_(source.format(), first_tools_.stages, 2 * (reach_ + frames_in_flight_) + spare_fields()),
          frames_(static_cast<std::size_t>(frames_in_flight_)), first_frame_(options.first_frame),
          next_frame_(options.first_frame), end_frame_(options.first_frame + options.frame_count) {
        conveyor_.start_at(std::max<std::int64_t>(first_frame_ - (reach_ + conveyor_.reach() + 1) / 2, 0) * 2);
    }

    /// Returns the number of the frame after the last one written.
    std::int64_t run() {
        source_.skip_frames(conveyor_.end() / 2);
        {
            Helpers helpers;
            for (std::size_t i = 1; i < bands_.size(); ++i) {
                try {
                    helpers.threads.emplace_back([this, i] {
                        if (std::optional<FieldTools> tools = start(bands_[i])) {
                            work(bands_[i], *tools);
                        }
                    });
                } catch (const std::exception&) {
                    // The system has no more threads to give, so the others share this band.
                    start(bands_[i]);
                }
            }
            work(bands_.front(), first_tools_);
        }
        for (const std::exception_ptr& error : {failure_, input_fault_}) {
            if (error) {
                std::rethrow_exception(error);
            }
        }
        return next_frame_;
    }

private:
    using Lock = std::unique_lock<std::mutex>;

    struct Band {
        std::unique_ptr<BandDecoder> decoder;
        Interval rows;
        std::int64_t next_frame;
        bool busy = false;
    };

    /// Joins its threads as it goes. Apple's library has no `std::jthread`.
    struct Helpers {
        ~Helpers() {
            for (std::thread& thread : threads) {
                thread.join();
            }
        }
        std::vector<std::thread> threads;
    };

    struct Worker {
        Band* favourite;
    };

    /// The first band to need a frame makes it, while the other threads work on.
    struct FrameSlot {
        std::mutex making;
        Frame frame;
    };

    /// One frame to write, and as many to decode as a block transform of this reach finishes at once. More would
    /// only push each other out of the cache.
    static int frames_for(int field_reach) { return 1 + std::max(1, (field_reach + 1) / 4); }

    /// Fields read early, so that each thread can find one to mend.
    [[nodiscard]] int spare_fields() const {
        return first_tools_.stages.empty() ? 0 : static_cast<int>(bands_.size()) / 2 * 2;
    }

    /// One band for each thread. Only the first has its decoder yet.
    static std::vector<Band> divide(std::unique_ptr<BandDecoder> first, const StreamOptions& options) {
        // Thinner bands would spend more on the lines around them than on their own.
        constexpr int thinnest_band = 24;
        const Interval rows = first->format().active_rows;
        const int threads =
            options.threads > 0 ? options.threads : static_cast<int>(std::thread::hardware_concurrency());
        const int count = std::max(std::min(threads, rows.size() / thinnest_band), 1);
        std::vector<Band> bands;
        bands.reserve(static_cast<std::size_t>(count));
        for (int i = 0; i < count; ++i) {
            bands.push_back({nullptr,
                             {rows.begin + rows.size() * i / count, rows.begin + rows.size() * (i + 1) / count},
                             options.first_frame});
        }
        bands.front().decoder = std::move(first);
        return bands;
    }

    /// Builds a band's decoder on its own thread, so that the first fields are read meanwhile.
    std::optional<FieldTools> start(Band& band) {
        std::optional<FieldTools> tools;
        Lock lock(mutex_);
        note_failure(unlocked(lock, band.busy, [&] {
            const std::lock_guard one_at_a_time(factory_mutex_);
            band.decoder = make_decoder_();
            band.decoder->join(*bands_.front().decoder);
            tools.emplace(*band.decoder, source_format_);
        }));
        announce();
        return tools;
    }

    void work(Band& first, FieldTools& tools) {
        Worker own{&first};
        std::vector<const MeasuredField*> fields(2 * static_cast<std::size_t>(reach_ + 1));
        Lock lock(mutex_);
        while (!failure_ && next_frame_ < end_frame_) {
            if (can_write()) {
                write(lock);
            } else if (can_read()) {
                read(lock);
            } else if (const std::optional<FieldConveyor::Job> job = conveyor_.claim()) {
                prepare(*job, tools, lock);
            } else if (Band* band = ready_band(*own.favourite)) {
                decode(*band, fields, lock);
                hand_over(own, *band);
            } else {
                wait(own, lock);
                continue;
            }
            announce();
        }
    }

    void announce() {
        changes_.fetch_add(1, std::memory_order_relaxed);
        changed_.notify_all();
    }

    /// A sleeping thread can take milliseconds to get a core back, which is several bands' time. So it first
    /// stays awake a little, unless the sink is what holds it up.
    void wait(Worker& own, Lock& lock) {
        using Clock = std::chrono::steady_clock;
        const std::uint64_t seen = changes_;
        idle_ = &own;
        if (oldest_unfinished() == next_frame_) {
            lock.unlock();
            const auto until = Clock::now() + std::chrono::milliseconds(2);
            while (changes_ == seen && Clock::now() < until) {
                std::this_thread::yield();
            }
            lock.lock();
        }
        changed_.wait(lock, [&] { return changes_ != seen; });
        idle_ = idle_ == &own ? nullptr : idle_;
    }

    /// Cores differ in speed. A thread that has run ahead and stands idle takes over the band that lags.
    void hand_over(Worker& own, const Band& finished) {
        if (idle_ != nullptr && own.favourite == &finished && idle_->favourite->next_frame > finished.next_frame) {
            std::swap(own.favourite, std::exchange(idle_, nullptr)->favourite);
        }
    }

    /// Runs `job` without the lock, with `busy` set. Returns what it threw, if anything.
    template <class Job>
    static std::exception_ptr unlocked(Lock& lock, bool& busy, Job job) {
        std::exception_ptr error;
        busy = true;
        lock.unlock();
        try {
            job();
        } catch (...) {
            error = std::current_exception();
        }
        lock.lock();
        busy = false;
        return error;
    }

    [[nodiscard]] std::int64_t oldest_unfinished() const {
        std::int64_t oldest = end_frame_;
        for (const Band& band : bands_) {
            oldest = std::min(oldest, band.next_frame);
        }
        return oldest;
    }

    [[nodiscard]] bool can_write() const { return !writing_ && oldest_unfinished() > next_frame_; }

    [[nodiscard]] bool can_read() const {
        return !reading_ && !input_ended_ && conveyor_.end() < 2 * end_frame_ + reach_ + conveyor_.latency() &&
               conveyor_.has_room() && conveyor_.end() < 2 * oldest_unfinished() - reach_ + conveyor_.capacity();
    }

    [[nodiscard]] bool can_decode(const Band& band) const {
        return !band.busy && band.decoder && band.next_frame < std::min(end_frame_, next_frame_ + frames_in_flight_) &&
               (conveyor_.is_drained() || 2 * band.next_frame + 2 + reach_ <= conveyor_.ready_end());
    }

    /// A thread keeps to one band while it can, because that band's lines are in its core's cache.
    Band* ready_band(Band& favourite) {
        if (can_decode(favourite)) {
            return &favourite;
        }
        const auto found = std::find_if(bands_.begin(), bands_.end(), [this](const Band& b) { return can_decode(b); });
        return found == bands_.end() ? nullptr : &*found;
    }

    FrameSlot& slot_for(std::int64_t number) { return frames_[static_cast<std::size_t>(number % frames_in_flight_)]; }

    void note_failure(const std::exception_ptr& error) {
        if (!failure_) {
            failure_ = error;
        }
    }

    void write(Lock& lock) {
        note_failure(unlocked(lock, writing_, [this, &frame = slot_for(next_frame_).frame] { sink_(frame); }));
        ++next_frame_;
    }

    void read(Lock& lock) {
        bool got_field = false;
        FieldRing& ring = conveyor_.ring();
        const std::int64_t index = conveyor_.end();
        if (oldest_unfinished() > first_frame_) {
            ring.recycle(index, spent_fields_);
        }
        const std::exception_ptr fault = unlocked(lock, reading_, [&] {
            if (source_.read(ring.slot(index))) {
                bands_.front().decoder->condition_for_stages(ring.admit(index));
                got_field = true;
            }
        });
        if (got_field) {
            conveyor_.add();
            return;
        }
        // The whole frames before a fault are still delivered. A fault after the last frame wanted does no harm.
        input_ended_ = true;
        conveyor_.close();
        if (index / 2 < end_frame_) {
            end_frame_ = std::max(index / 2, next_frame_);
            input_fault_ = fault;
        }
    }

    void prepare(const FieldConveyor::Job& job, FieldTools& tools, Lock& lock) {
        bool is_running = false;
        note_failure(unlocked(lock, is_running, [&] { conveyor_.run(job, tools); }));
        conveyor_.finish(job);
    }

    void decode(Band& band, std::span<const MeasuredField*> fields, Lock& lock) {
        conveyor_.gather(band.next_frame, fields);
        FrameSlot& slot = slot_for(band.next_frame);
        note_failure(unlocked(lock, band.busy, [&] {
            {
                const std::lock_guard guard(slot.making);
                if (slot.frame.values().empty()) {
                    slot.frame = Frame(band.decoder->frame_format());
                }
            }
            band.decoder->decode(fields, band.rows, slot.frame);
        }));
        ++band.next_frame;
    }

    FieldSource& source_;
    VideoFormat source_format_ = source_.format(); ///< The source is not asked while it reads.
    const BandDecoderFactory& make_decoder_;
    Sink sink_;
    std::vector<Band> bands_;
    int reach_;
    int spent_fields_;
    int frames_in_flight_;
    FieldTools first_tools_;
    FieldConveyor conveyor_;
    std::vector<FrameSlot> frames_;
    std::mutex factory_mutex_;

    std::mutex mutex_;
    std::condition_variable changed_;
    std::atomic<std::uint64_t> changes_ = 0;
    Worker* idle_ = nullptr; ///< The latest to start waiting.
    std::int64_t first_frame_;
    std::int64_t next_frame_; ///< To write.
    std::int64_t end_frame_;
    bool reading_ = false;
    bool writing_ = false;
    bool input_ended_ = false;
    std::exception_ptr failure_;
    std::exception_ptr input_fault_;
};

} // namespace detail

/// Decodes `source` on several threads, and returns how many frames it gave to `sink`.
///
/// The frames are the same for any thread count, and ranges join into exactly the whole decode. `make_decoder`
/// and `sink` are each called one call at a time, from any of the threads, and frames come in order. If the source
/// throws, every whole frame before the fault is delivered first.
///
///     decode_stream(source, [&] { return make_preset("pal2d", source.format()); }, sink);
inline std::int64_t decode_stream(FieldSource& source, const BandDecoderFactory& make_decoder, const FrameSink& sink,
                                  StreamOptions options = {}) {
    detail::require(options.first_frame >= 0 && options.frame_count >= 0 && options.threads >= 0,
                    "the first frame, frame count and thread count cannot be negative");
    options.first_frame = std::min(options.first_frame, StreamOptions::all_frames);
    options.frame_count = std::min(options.frame_count, StreamOptions::all_frames);
    return detail::StreamScheduler(source, make_decoder, std::cref(sink), options).run() - options.first_frame;
}

} // namespace chromacomb
