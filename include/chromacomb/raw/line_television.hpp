#pragma once

#include <chromacomb/decode/band_decoder.hpp>
#include <chromacomb/raw/detail/decoder_for.hpp>
#include <chromacomb/raw/receiver.hpp>

namespace chromacomb {

/// One line of picture, as soon as it is decoded.
struct FinishedLine {
    const Frame& frame; ///< The interlaced screen, on which each line replaces the one from two fields before.
    int row;            ///< Of `frame`. Half of it is the row of a progressive picture.
    int line;           ///< Of its field, from 0.
    bool is_last;       ///< Whether it ends its field's picture.
};

/// The low-latency form of `Television`. Once locked, it gives each line within 8 lines of that line's last sample.
/// The decoder must stay within a field, and within 7 lines of the line that it decodes.
///
///     LineTelevision set({.sample_rate = rate}, make_decoder);
///     set.push(scanline, [](const FinishedLine& line) { draw(line.frame.row(line.row)); });
class LineTelevision {
public:
    /// `make_decoder` is called once, on locking.
    LineTelevision(const RawSettings& settings, DecoderMaker make_decoder)
        : receiver_(settings, Pace::line_by_line), make_decoder_(std::move(make_decoder)) {}

    [[nodiscard]] const Receiver& receiver() const { return receiver_; }

    /// As `Receiver::push`. It throws an `Error` on locking if the decoder would be too late.
    template <class Samples, std::invocable<const FinishedLine&> Sink>
    void push(const Samples& samples, Sink&& sink) {
        receiver_.push(samples, Listener<Sink>(*this, sink));
    }

    /// Says that the signal has ended, and gives the lines that were waiting.
    template <std::invocable<const FinishedLine&> Sink>
    void finish(Sink&& sink) {
        receiver_.finish(Listener<Sink>(*this, sink));
    }

private:
    static constexpr int most_line_reach = 7;

    template <class Sink>
    struct Listener final : ReceiverListener {
        Listener(LineTelevision& television, Sink& function) : set(&television), sink(&function) {}
        void on_lock(const VideoFormat& format) override { set->start(format); }
        void on_lines(const MeasuredField& field, int count) override { set->decode(field, count, *sink); }

        LineTelevision* set;
        std::remove_reference_t<Sink>* sink;
    };

    void start(const VideoFormat& format) {
        std::unique_ptr<BandDecoder> decoder = detail::decoder_for(make_decoder_, format);
        detail::require(decoder->field_reach() == 0 && decoder->line_reach() <= most_line_reach,
                        "this decoder waits for too many later lines to give one at a time; use pal2d or ntsc2d");
        frame_ = Frame(decoder->frame_format());
        decoder_ = std::move(decoder);
    }

    template <class Sink>
    void decode(const MeasuredField& field, int count, Sink& sink) {
        if (!decoder_) {
            return;
        }
        const VideoFormat& format = decoder_->format();
        const Interval picture = lines_in(format.active_rows, field.parity());
        if (std::exchange(field_index_, field.index) != field.index) {
            next_line_ = picture.begin;
        }
        // No decoder reads below the standard's picture, so its last lines need not wait.
        const int last_read = std::max(picture.end, lines_in(format.spec().active_rows, field.parity()).end);
        const int end = count >= last_read ? picture.end : std::min(count - decoder_->line_reach(), picture.end);
        if (next_line_ >= end) {
            return;
        }
        const auto row_of = [&](int line) { return 2 * line + field.parity(); };
        decoder_->decode_one(field, {row_of(next_line_), row_of(end - 1) + 1}, frame_);
        const int top_row = format.rows_under(frame_.format().height).begin;
        while (next_line_ < end) {
            const int line = next_line_++;
            sink(FinishedLine{frame_, row_of(line) - top_row, line, line + 1 == picture.end});
        }
    }

    Receiver receiver_;
    DecoderMaker make_decoder_;
    std::unique_ptr<BandDecoder> decoder_;
    Frame frame_;
    std::int64_t field_index_ = -1;
    int next_line_ = 0;
};

} // namespace chromacomb
