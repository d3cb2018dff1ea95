#pragma once

#include <chromacomb/io/detail/flac_wrapping.hpp>
#include <chromacomb/io/input_file.hpp>
#include <chromacomb/raw/settings.hpp> // kept for released programs
#include <chromacomb/signal/interval.hpp>
#include <chromacomb/signal/raw_format.hpp>

#include <FLAC/stream_decoder.h>

#include <exception>
#include <limits>
#include <memory>
#include <optional>
#include <utility>

namespace chromacomb {

/// Reads a raw capture that is kept as FLAC, native or in Ogg, from a file or a pipe. It gives the samples' own
/// values, as a `RawSource` reads them.
///
///     FlacReader flac(InputFile("capture.flac"));
///     RawSource source([&](std::span<std::byte> bytes) { return flac.read(bytes); }, {flac.format(), flac.rate()});
class FlacReader {
public:
    /// Whether `file` starts as FLAC does, after any ID3 tag. It consumes nothing.
    static bool recognises(InputFile& file) {
        constexpr std::size_t longest_tag = 1 << 24;
        const std::size_t tag = std::min(detail::id3_length(file), longest_tag);
        std::string_view start = file.peek(tag + ogg_header + 5);
        start.remove_prefix(std::min(tag, start.size()));
        return start.starts_with("fLaC") || (start.starts_with("OggS") && start.ends_with("\177FLAC"));
    }

    /// Throws an `Error` if the file is not FLAC of one channel.
    explicit FlacReader(InputFile file) : file_(std::move(file)), decoder_(FLAC__stream_decoder_new()) {
        if (!recognises(file_)) {
            throw Error(file_.name() + " is not FLAC");
        }
        origin_ = file_.position() + static_cast<std::int64_t>(detail::id3_length(file_));
        file_.seek(origin_);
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

    /// How many times the data has been found damaged or cut short. What could not be decoded is zero, so later
    /// samples keep their places.
    [[nodiscard]] std::int64_t faults() const { return faults_; }

    /// Moves forward to a sample, from 0, or to the end if that comes first. In a file that takes about the same time
    /// wherever it is, and needs no seek table.
    void seek(std::int64_t sample) {
        const auto width = static_cast<std::int64_t>(bytes_per_sample(format()));
        detail::require(sample >= position_ / width, "FLAC is read only forwards");
        const std::int64_t target = std::min(sample, std::numeric_limits<std::int64_t>::max() / (2 * width)) * width;
        // Bisection decodes about so many blocks. It counts from the first block's number.
        constexpr std::int64_t nearby = 16 * longest_block;
        if (file_.size() && (target - position_) / width > nearby && (next_number_ || decode_block())) {
            jump_towards(target / width);
        }
        while (position_ < target &&
               !next_bytes(static_cast<std::size_t>(std::min(target - position_, nearby))).empty()) {
        }
    }

    /// Fills `bytes`, and returns how many it read: fewer only at the end.
    std::size_t read(std::span<std::byte> bytes) {
        std::size_t done = 0;
        while (done < bytes.size()) {
            const std::span<const std::byte> next = next_bytes(bytes.size() - done);
            if (next.empty()) {
                break;
            }
            std::copy(next.begin(), next.end(), bytes.data() + done);
            done += next.size();
        }
        return done;
    }

private:
    static constexpr std::size_t ogg_header = detail::OggTail::header + 1; ///< The first page has one segment.
    static constexpr std::int64_t longest_block = 65535;                   ///< In samples.

    struct Delete {
        void operator()(FLAC__StreamDecoder* decoder) const { FLAC__stream_decoder_delete(decoder); }
    };

    /// Consumes up to `most` bytes. There are none only at the end.
    std::span<const std::byte> next_bytes(std::size_t most) {
        static constexpr std::array<std::byte, 4096> zeros{};
        if (given_ == block_.size() && !decode_block()) {
            return {};
        }
        std::span<const std::byte> next;
        if (gap_ > 0 && given_ == gap_at_) {
            next = std::span(zeros).first(
                std::min(static_cast<std::size_t>(std::min(gap_, std::int64_t{zeros.size()})), most));
            gap_ -= std::ssize(next);
        } else {
            next = std::span(block_).subspan(given_, std::min((gap_ > 0 ? gap_at_ : block_.size()) - given_, most));
            given_ += next.size();
        }
        position_ += std::ssize(next);
        return next;
    }

    /// libFLAC's own seek trusts the header's length, and gives up at damage.
    void jump_towards(std::int64_t sample) {
        constexpr std::int64_t near_enough = 1 << 16; // In bytes: Ogg's longest page.
        const std::int64_t faults = faults_;
        const std::int64_t first = first_number_;
        std::int64_t low = origin_;
        for (std::int64_t high = file_.size().value_or(0); high - low > near_enough;) {
            const std::int64_t middle = low + (high - low) / 2;
            (decode_from(middle) && last_number_ - first <= sample ? low : high) = middle;
        }
        const bool has_block = decode_from(low);
        const auto width = static_cast<std::int64_t>(bytes_per_sample(format()));
        const std::int64_t found = has_block ? last_number_ - first : sample;
        position_ = std::min(found, sample) * width;
        gap_ = found * width - position_;
        gap_at_ = 0;
        first_number_ = first;
        faults_ = faults + (gap_ > 0 ? 1 : 0);
    }

    /// Goes to a byte, and decodes until two blocks join, which a false one would not. It holds the second.
    bool decode_from(std::int64_t byte) {
        file_.seek(byte);
        has_ended_ = FLAC__stream_decoder_flush(decoder_.get()) == 0;
        failed_at_ = -1;
        is_probing_ = true;
        std::optional<std::int64_t> due;
        while (decode_block() && due != last_number_) {
            due = next_number_;
        }
        is_probing_ = false;
        return !block_.empty();
    }

    bool decode_block() {
        block_.clear();
        given_ = 0;
        while (block_.empty() && !has_ended_) {
            const std::int64_t before = file_.position();
            const bool is_sound = FLAC__stream_decoder_process_single(decoder_.get()) != 0;
            rethrow();
            has_ended_ = FLAC__stream_decoder_get_state(decoder_.get()) == FLAC__STREAM_DECODER_END_OF_STREAM;
            faults_ += has_ended_ && is_ogg_ && !ogg_tail_.has_last_page() ? 1 : 0;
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
            const std::int64_t position = self(reader).file_.position() - self(reader).origin_;
            *size = self(reader).file_.read(std::as_writable_bytes(std::span(buffer, *size)));
            self(reader).hide_length({buffer, *size}, position);
            if (self(reader).is_ogg_) {
                self(reader).ogg_tail_.add({buffer, *size});
            }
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
            // One call can bring several blocks, where libFLAC itself fills a short gap with zeros.
            flac.place_block(static_cast<std::int64_t>(frame->header.number.sample_number), frame->header.blocksize);
            flac.add_block({channels[0], frame->header.blocksize});
            return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
        } catch (...) {
            flac.failure_ = std::current_exception();
            return FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;
        }
    }

    /// Each block has the number of its first sample, so a gap before it shows.
    void place_block(std::int64_t number, std::int64_t length) {
        if (!next_number_ && faults_ == 0) {
            first_number_ = number; // The file may be a piece of a longer one.
        }
        const std::int64_t missing = number - next_number_.value_or(first_number_);
        const std::int64_t bytes_passed = file_.position() - last_block_at_;
        last_block_at_ = file_.position();
        last_number_ = number;
        next_number_ = number + length;
        if (is_probing_) {
            block_.clear();
            return;
        }
        faults_ += missing != 0 ? 1 : 0;
        // A longer gap than both of these is a wrong number, or the join of two captures.
        constexpr double most_seconds_dropped = 60;
        constexpr std::int64_t most_samples_in_byte = 64;
        if (missing > 0 && (static_cast<double>(missing) < most_seconds_dropped * rate() ||
                            missing < most_samples_in_byte * bytes_passed)) {
            gap_at_ = gap_ > 0 ? gap_at_ : block_.size();
            gap_ += missing * static_cast<std::int64_t>(bytes_per_sample(format()));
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
    std::int64_t origin_ = 0; ///< Where the stream starts in the file.
    bool is_ogg_ = false;
    unsigned bits_ = 0;
    unsigned channels_ = 0;
    unsigned header_rate_ = 0;
    std::vector<std::byte> block_;
    std::size_t given_ = 0;
    std::int64_t gap_ = 0; ///< Bytes of zeros that are due before byte `gap_at_` of the block.
    std::size_t gap_at_ = 0;
    std::int64_t position_ = 0; ///< In the bytes that it gives.

    // As the blocks number their samples.
    std::int64_t first_number_ = 0;
    std::int64_t last_number_ = 0;
    std::optional<std::int64_t> next_number_;

    std::int64_t last_block_at_ = 0;
    bool is_probing_ = false;
    detail::OggTail ogg_tail_;
    std::int64_t faults_ = 0;
    std::int64_t failed_at_ = -1;
    bool has_ended_ = false;
    std::exception_ptr failure_;
    std::unique_ptr<FLAC__StreamDecoder, Delete> decoder_; ///< Last, so that it goes first.
};

} // namespace chromacomb
