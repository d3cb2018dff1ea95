#pragma once

#include <chromacomb/decode/any_decoder.hpp>
#include <chromacomb/decode/field_splitter.hpp>
#include <chromacomb/raw/detail/decoder_for.hpp>
#include <chromacomb/raw/receiver.hpp>

namespace chromacomb {

/// Whether a frame holds two fields or one.
enum class Scan { interlaced, progressive };

/// A `Receiver` with a decoder behind it: samples go in, and frames come out. It keeps the receiver's promises,
/// except that `restore` allocates as it runs.
///
///     Television set({.sample_rate = rate}, [](const VideoFormat& format) { return make_preset("best", format); });
///     set.push(block, [](const Frame& frame) { /* ... */ });
class Television {
public:
    /// `make_decoder` is called once, on locking.
    Television(const RawSettings& settings, DecoderMaker make_decoder, Scan scan = Scan::interlaced)
        : receiver_(settings), make_decoder_(std::move(make_decoder)), scan_(scan) {}

    [[nodiscard]] const Receiver& receiver() const { return receiver_; }

    /// Frames a second. It throws an `Error` until the receiver is locked.
    [[nodiscard]] Fraction frame_rate() const {
        const Fraction rate = receiver_.field_rate();
        return scan_ == Scan::progressive ? rate : frame_rate_at(rate);
    }

    /// As `Receiver::push`. The frame that `sink` gets is valid during that call. With progressive scan and a decoder
    /// that stays within a field, each comes as soon as its field has ended.
    template <class Samples, std::invocable<const Frame&> Sink>
    void push(const Samples& samples, Sink&& sink) {
        receiver_.push(samples, Listener<Sink>(*this, sink));
    }

    /// Says that the signal has ended, and gives the frames that were waiting.
    template <std::invocable<const Frame&> Sink>
    void finish(Sink&& sink) {
        receiver_.finish(Listener<Sink>(*this, sink));
        if (frames_) {
            frames_->flush([&](const Frame& frame) { show(frame, sink); });
        }
    }

private:
    template <class Sink>
    struct Listener final : ReceiverListener {
        Listener(Television& television, Sink& function) : set(&television), sink(&function) {}
        void on_lock(const VideoFormat& format) override { set->start(format); }
        void on_field(Field& field) override { set->decode(field, *sink); }

        Television* set;
        std::remove_reference_t<Sink>* sink;
    };

    /// What decodes each field alone.
    struct SingleFields {
        std::unique_ptr<BandDecoder> decoder;
        detail::FieldRing ring{decoder->format(), 1};
        Frame frame{decoder->frame_format()};
        std::int64_t count = 0;
    };

    void start(const VideoFormat& format) {
        std::unique_ptr<BandDecoder> decoder = detail::decoder_for(make_decoder_, format);
        if (scan_ == Scan::progressive) {
            splitter_ = std::make_unique<FieldSplitter>(decoder->format(), decoder->frame_format());
        }
        if (splitter_ && decoder->field_reach() == 0) {
            fields_ = std::make_unique<SingleFields>(SingleFields{std::move(decoder)});
            fields_->ring.reserve();
        } else {
            frames_ = std::make_unique<AnyDecoder>(std::move(decoder));
            frames_->reserve();
        }
    }

    template <class Sink>
    void decode(const Field& field, Sink& sink) {
        if (frames_) {
            frames_->push(field, [&](const Frame& frame) { show(frame, sink); });
        } else if (fields_) {
            MeasuredField& measured = fields_->ring.slot(fields_->count);
            static_cast<Field&>(measured) = field;
            fields_->ring.measure(fields_->count++, fields_->decoder.get());
            fields_->decoder->decode_one(measured, fields_->decoder->format().active_rows, fields_->frame);
            sink((*splitter_)(fields_->frame, field.parity()));
        }
    }

    template <class Sink>
    void show(const Frame& frame, Sink& sink) {
        if (splitter_) {
            sink((*splitter_)(frame, 0));
            sink((*splitter_)(frame, 1));
        } else {
            sink(frame);
        }
    }

    Receiver receiver_;
    DecoderMaker make_decoder_;
    Scan scan_;
    std::unique_ptr<FieldSplitter> splitter_;
    std::unique_ptr<AnyDecoder> frames_;
    std::unique_ptr<SingleFields> fields_;
};

} // namespace chromacomb
