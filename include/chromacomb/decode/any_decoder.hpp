#pragma once

#include <chromacomb/decode/band_decoder.hpp>
#include <chromacomb/decode/detail/field_conveyor.hpp>

namespace chromacomb {

/// Takes fields and gives frames, on the calling thread, with policies that were chosen at run time.
///
///     AnyDecoder decoder(make_preset("pal2d", format));
///     decoder.push(field, [](const Frame& frame) { /* ... */ });
///     decoder.flush(sink);
class AnyDecoder {
public:
    /// Drives `bands`, which a preset or `Decoder::make_bands` makes.
    explicit AnyDecoder(std::unique_ptr<BandDecoder> bands)
        : bands_(std::move(bands)), tools_(*bands_, bands_->format()),
          fields_(static_cast<std::size_t>(2 * bands_->field_reach() + 2)),
          conveyor_(bands_->format(), tools_.stages, static_cast<int>(fields_.size())), frame_(bands_->frame_format()) {
    }

    /// Of the fields that it takes.
    [[nodiscard]] const VideoFormat& format() const { return bands_->format(); }
    /// Of the frames that it gives.
    [[nodiscard]] const FrameFormat& frame_format() const { return bands_->frame_format(); }

    /// How many more fields must follow a frame before `push` gives it.
    [[nodiscard]] int latency() const { return bands_->field_reach() + conveyor_.latency(); }

    /// Takes all the memory that fields will need, so that `push` allocates none unless the decoder itself does.
    void reserve() { conveyor_.ring().reserve(); }

    /// Takes the next field; each two make a frame. The frame that `sink` gets is valid during that call.
    template <std::invocable<const Frame&> Sink>
    void push(const Field& field, Sink&& sink) {
        conveyor_.ring().check_size(field);
        next_slot() = field;
        take_in();
        deliver(bands_->field_reach(), sink);
    }

    /// Gives the frames that were waiting for later fields, and resets.
    template <std::invocable<const Frame&> Sink>
    void flush(Sink&& sink) {
        conveyor_.close();
        run_stages();
        deliver(0, sink);
        reset();
    }

    /// Forgets the fields so far, ready for another capture.
    void reset() {
        conveyor_.start_at(detail::fresh_index_after(conveyor_.end()));
        next_frame_ = conveyor_.end() / 2;
    }

    /// Decodes all that `source` holds.
    template <std::invocable<const Frame&> Sink>
    void decode(FieldSource& source, Sink&& sink) {
        try {
            while (source.read(next_slot())) {
                take_in();
                deliver(bands_->field_reach(), sink);
            }
        } catch (...) {
            reset();
            throw;
        }
        flush(sink);
    }

private:
    Field& next_slot() { return conveyor_.ring().slot(conveyor_.end()); }

    void take_in() {
        bands_->condition_for_stages(conveyor_.ring().admit(conveyor_.end()));
        conveyor_.add();
        run_stages();
    }

    /// A stage that throws leaves its field half done, so the capture cannot go on.
    void run_stages() {
        try {
            conveyor_.run_all(tools_);
        } catch (...) {
            reset();
            throw;
        }
    }

    template <class Sink>
    void deliver(int fields_after, Sink& sink) {
        while (2 * next_frame_ + 2 + fields_after <= conveyor_.ready_end()) {
            conveyor_.gather(next_frame_++, fields_);
            bands_->decode(fields_, format().active_rows, frame_);
            sink(static_cast<const Frame&>(frame_));
        }
    }

    std::unique_ptr<BandDecoder> bands_;
    detail::FieldTools tools_;
    std::vector<const MeasuredField*> fields_;
    detail::FieldConveyor conveyor_;
    Frame frame_;
    std::int64_t next_frame_ = 0;
};

} // namespace chromacomb
