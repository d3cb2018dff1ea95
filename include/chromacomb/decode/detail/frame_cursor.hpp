#pragma once

#include <chromacomb/decode/band_decoder.hpp>
#include <chromacomb/decode/field_ring.hpp>

#include <exception>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

namespace chromacomb::detail {

/// Holds a decoder and the fields around any one frame, as a whole decode has them there. It works on the calling
/// thread, and opens the source again only to go back.
class FrameCursor {
public:
    FrameCursor(std::function<std::unique_ptr<FieldSource>()> open_source,
                std::function<std::unique_ptr<BandDecoder>()> make_decoder)
        : open_source_(std::move(open_source)), make_decoder_(std::move(make_decoder)) {}

    /// Returns false past the end. If the source fails before the frame, this throws what the source threw.
    bool move_to(std::int64_t frame) {
        if (!decoder_ || frame != frame_ + 1) {
            decoder_ = make_decoder_();
        }
        const int reach = decoder_->field_reach();
        const int frames_around = (reach + 1) / 2;
        if (!pass_ || frame < frame_) {
            pass_ = std::make_unique<Pass>(open_source_(), 2 + 4 * frames_around);
        }
        frame_ = frame;
        read(2 * (frame - frames_around), 2 * (frame + 1 + frames_around));
        if (pass_->end < 2 * frame + 2) {
            if (pass_->fault) {
                std::rethrow_exception(pass_->fault);
            }
            return false;
        }
        fields_.resize(2 * static_cast<std::size_t>(reach + 1));
        pass_->ring.gather(frame, pass_->begin, pass_->end, fields_);
        return true;
    }

    [[nodiscard]] BandDecoder& decoder() { return *decoder_; }

    /// As `BandDecoder::decode` takes them.
    [[nodiscard]] std::span<const MeasuredField* const> fields() const { return fields_; }

private:
    /// One reading of the source.
    struct Pass {
        Pass(std::unique_ptr<FieldSource> opened, int fields_held)
            : source(std::move(opened)), ring(source->format(), fields_held) {}

        std::unique_ptr<FieldSource> source;
        FieldRing ring;
        std::int64_t begin = 0; ///< The first field since the last skip.
        std::int64_t end = 0;
        bool has_ended = false;
        std::exception_ptr fault;
    };

    /// A fault is kept for later, since the whole frames before it are good.
    void read(std::int64_t begin, std::int64_t end) {
        Pass& pass = *pass_;
        try {
            if (!pass.has_ended && begin > pass.end) {
                pass.source->skip_frames((begin - pass.end) / 2);
                pass.begin = pass.end = begin;
            }
            while (!pass.has_ended && pass.end < end) {
                pass.has_ended = !pass.source->read(pass.ring.slot(pass.end));
                if (!pass.has_ended) {
                    pass.ring.measure(pass.end, decoder_.get());
                    ++pass.end;
                }
            }
        } catch (...) {
            pass.has_ended = true;
            pass.fault = std::current_exception();
        }
    }

    std::function<std::unique_ptr<FieldSource>()> open_source_;
    std::function<std::unique_ptr<BandDecoder>()> make_decoder_;
    std::unique_ptr<BandDecoder> decoder_;
    std::unique_ptr<Pass> pass_;
    std::vector<const MeasuredField*> fields_;
    std::int64_t frame_ = 0;
};

} // namespace chromacomb::detail
