#pragma once

#include <chromacomb/io/input_file.hpp>
#include <chromacomb/raw/settings.hpp> // kept for released programs
#include <chromacomb/signal/interval.hpp>
#include <chromacomb/signal/raw_format.hpp>

#include <FLAC/stream_decoder.h>

#include <exception>
#include <memory>
#include <utility>

namespace chromacomb {

/// Reads a raw capture that is kept as FLAC, native or in Ogg, from a file or a pipe. It gives the samples' own
/// values, as a `RawSource` reads them.
///
///     FlacReader flac(InputFile("capture.flac"));
///     RawSource source([&](std::span<std::byte> bytes) { return flac.read(bytes); }, {flac.format(), flac.rate()});
class FlacReader {
public:
    /// Whether `file` starts as FLAC does. It consumes nothing.
    static bool recognises(InputFile& file) {
        const std::string_view start = file.peek(ogg_header + 5);
        return start.starts_with("fLaC") || (start.starts_with("OggS") && start.ends_with("\177FLAC"));
    }

    /// Throws an `Error` if the file is not FLAC of one channel.
    explicit FlacReader(InputFile file) : file_(std::move(file)), decoder_(FLAC__stream_decoder_new()) {
        if (!recognises(file_)) {
            throw Error(file_.name() + " is not FLAC");
        }
        is_ogg_ = file_.peek(1) == "O";
        const auto init = is_ogg_ ? FLAC__stream_decoder_init_ogg_stream : FLAC__stream_decoder_init_stream;
        if (!decoder_ || init(decoder_.get(), on_read, nullptr, nullptr, nullptr, nullptr, on_block, on_header,
                              on_damage, this) != FLAC__STREAM_DECODER_INIT_STATUS_OK) {
            throw Error("libFLAC cannot open " + file_.name());
        }
        const bool has_header = FLAC__stream_decoder_process_until_end_of_metadata(decoder_.get()) != 0;
        rethrow();
        if (!has_header || bits_ == 0) {
            throw Error("the FLAC header of " + file_.name() + " is damaged or cut short");
        }
        if (channels_ != 1) {
            throw Error(file_.name() + " has " + std::to_string(channels_) + " channels, but composite video is one");
        }
    }

    /// libFLAC keeps a pointer to it.
    FlacReader(const FlacReader&) = delete;
    FlacReader& operator=(const FlacReader&) = delete;

    /// What `read` gives: the smallest format that holds the file's samples.
    [[nodiscard]] RawFormat format() const {
        return bits_ <= 8 ? RawFormat::s8 : bits_ <= 16 ? RawFormat::s16 : RawFormat::f32;
    }

    /// In hertz. FLAC's header has no room for a video rate, so by custom it holds a thousandth of it.
    [[nodiscard]] double rate() const { return 1000.0 * header_rate_; }

    /// How many times the data has been found damaged or cut short. What could not be decoded is left out or zero.
    [[nodiscard]] std::int64_t faults() const { return faults_; }

    /// Fills `bytes`, and returns how many it read: fewer only at the end.
    std::size_t read(std::span<std::byte> bytes) {
        std::size_t done = 0;
        while (done < bytes.size() && (given_ < block_.size() || decode_block())) {
            const std::size_t count = std::min(bytes.size() - done, block_.size() - given_);
            std::copy_n(block_.data() + given_, count, bytes.data() + done);
            given_ += count;
            done += count;
        }
        return done;
    }

private:
    static constexpr std::size_t ogg_header = 28;

    struct Delete {
        void operator()(FLAC__StreamDecoder* decoder) const { FLAC__stream_decoder_delete(decoder); }
    };

    bool decode_block() {
        block_.clear();
        given_ = 0;
        while (block_.empty() && !has_ended_) {
            const std::int64_t before = file_.position();
            const bool is_sound = FLAC__stream_decoder_process_single(decoder_.get()) != 0;
            rethrow();
            has_ended_ = FLAC__stream_decoder_get_state(decoder_.get()) == FLAC__STREAM_DECODER_END_OF_STREAM;
            if (!is_sound) {
                // After some kinds of damage it stops until it is told to look for the next block.
                ++faults_;
                has_ended_ = has_ended_ || FLAC__stream_decoder_flush(decoder_.get()) == 0 ||
                             std::exchange(failed_at_, file_.position()) == before;
            }
        }
        return !block_.empty();
    }

    /// An exception must not pass through libFLAC, so a callback leaves it here.
    void rethrow() {
        if (failure_) {
            std::rethrow_exception(std::exchange(failure_, nullptr));
        }
    }

    /// A capture's header can give too few samples, and libFLAC would stop there. Zero means that it is not known.
    void hide_length(std::span<FLAC__byte> bytes, std::int64_t position) const {
        constexpr Interval length{21, 26};
        for (std::int64_t at = std::max<std::int64_t>(position, length.begin);
             !is_ogg_ && at < std::min(position + std::ssize(bytes), std::int64_t{length.end}); ++at) {
            bytes[static_cast<std::size_t>(at - position)] &= at == length.begin ? 0xF0 : 0;
        }
    }

    static FlacReader& self(void* reader) { return *static_cast<FlacReader*>(reader); }

    static FLAC__StreamDecoderReadStatus on_read(const FLAC__StreamDecoder* /*decoder*/, FLAC__byte* buffer,
                                                 std::size_t* size, void* reader) {
        try {
            const std::int64_t position = self(reader).file_.position();
            *size = self(reader).file_.read(std::as_writable_bytes(std::span(buffer, *size)));
            self(reader).hide_length({buffer, *size}, position);
            return *size > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                             : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
        } catch (...) {
            self(reader).failure_ = std::current_exception();
            return FLAC__STREAM_DECODER_READ_STATUS_ABORT;
        }
    }

    static FLAC__StreamDecoderWriteStatus on_block(const FLAC__StreamDecoder* /*decoder*/, const FLAC__Frame* frame,
                                                   const FLAC__int32* const* channels, void* reader) {
        FlacReader& flac = self(reader);
        try {
            // One call can bring several blocks, where libFLAC fills a gap with zeros.
            flac.add_block({channels[0], frame->header.blocksize});
            return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
        } catch (...) {
            flac.failure_ = std::current_exception();
            return FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;
        }
    }

    void add_block(std::span<const FLAC__int32> samples) {
        // A damaged block number could otherwise ask for any amount of filling.
        constexpr std::size_t longest_gap = std::size_t{1} << 24;
        const std::size_t held = block_.size();
        if (held > longest_gap) {
            throw Error(file_.name() + " is damaged: its FLAC blocks are out of order");
        }
        visit_raw_format(format(), [&]<class Stored>(Stored) {
            block_.resize(held + samples.size() * sizeof(Stored));
            std::transform(samples.begin(), samples.end(), reinterpret_cast<Stored*>(block_.data() + held),
                           [](FLAC__int32 sample) { return static_cast<Stored>(sample); });
        });
    }

    static void on_header(const FLAC__StreamDecoder* /*decoder*/, const FLAC__StreamMetadata* header, void* reader) {
        FlacReader& flac = self(reader);
        if (header->type == FLAC__METADATA_TYPE_STREAMINFO && flac.bits_ == 0) {
            flac.bits_ = header->data.stream_info.bits_per_sample;
            flac.channels_ = header->data.stream_info.channels;
            flac.header_rate_ = header->data.stream_info.sample_rate;
        }
    }

    static void on_damage(const FLAC__StreamDecoder* /*decoder*/, FLAC__StreamDecoderErrorStatus /*status*/,
                          void* reader) {
        ++self(reader).faults_;
    }

    InputFile file_;
    bool is_ogg_ = false;
    unsigned bits_ = 0;
    unsigned channels_ = 0;
    unsigned header_rate_ = 0;
    std::vector<std::byte> block_;
    std::size_t given_ = 0;
    std::int64_t faults_ = 0;
    std::int64_t failed_at_ = -1;
    bool has_ended_ = false;
    std::exception_ptr failure_;
    std::unique_ptr<FLAC__StreamDecoder, Delete> decoder_; ///< Last, so that it goes first.
};

} // namespace chromacomb
