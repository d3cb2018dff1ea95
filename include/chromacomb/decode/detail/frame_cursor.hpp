#pragma once

#include <chromacomb/decode/band_decoder.hpp>
#include <chromacomb/decode/detail/field_conveyor.hpp>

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
        // A stage that throws leaves its field half done, and takes the pass with it.
        std::unique_ptr<Pass> pass = std::move(pass_);
        if (!pass || frame < frame_) {
            pass = nullptr; // First, so that two never hold memory at once.
            pass = std::make_unique<Pass>(open_source_(), make_decoder_());
        }
        pass->read_around(frame);
        pass_ = std::move(pass);
        frame_ = frame;
        if (pass_->conveyor.ready_end() >= 2 * frame + 2) {
            pass_->conveyor.gather(frame, pass_->fields);
            return true;
        }
        if (pass_->fault) {
            std::rethrow_exception(pass_->fault);
        }
        return false;
    }

    [[nodiscard]] BandDecoder& decoder() { return *pass_->decoder; }

    /// As `BandDecoder::decode` takes them.
    [[nodiscard]] std::span<const MeasuredField* const> fields() const { return pass_->fields; }

private:
    /// One reading of the source, forwards.
    struct Pass {
        Pass(std::unique_ptr<FieldSource> opened, std::unique_ptr<BandDecoder> made)
            : source(std::move(opened)), decoder(std::move(made)), tools(*decoder, source->format()),
              fields(2 * static_cast<std::size_t>(decoder->field_reach() + 1)),
              conveyor(source->format(), tools.stages, static_cast<int>(fields.size())) {}

        void read_around(std::int64_t frame) {
            const int reach = decoder->field_reach();
            const std::int64_t first_needed = 2 * (frame - (reach + conveyor.reach() + 1) / 2);
            while (!has_ended && conveyor.ready_end() < 2 * frame + 2 + reach) {
                try {
                    has_ended = !advance(first_needed);
                } catch (...) {
                    // It is kept for later, since the whole frames before it are good.
                    has_ended = true;
                    fault = std::current_exception();
                }
                if (has_ended) {
                    conveyor.close();
                }
                conveyor.run_all(tools);
            }
        }

        /// Skips whole frames if it can, and otherwise reads a field. Returns false at the end.
        bool advance(std::int64_t first_needed) {
            const std::int64_t next = conveyor.end();
            if (next < first_needed && next % 2 == 0) {
                source->skip_frames((first_needed - next) / 2);
                conveyor.start_at(first_needed);
                return true;
            }
            if (!source->read(conveyor.ring().slot(next))) {
                return false;
            }
            decoder->condition_for_stages(conveyor.ring().admit(next));
            conveyor.add();
            return true;
        }

        std::unique_ptr<FieldSource> source;
        std::unique_ptr<BandDecoder> decoder;
        FieldTools tools;
        std::vector<const MeasuredField*> fields;
        FieldConveyor conveyor;
        bool has_ended = false;
        std::exception_ptr fault;
    };

    std::function<std::unique_ptr<FieldSource>()> open_source_;
    std::function<std::unique_ptr<BandDecoder>()> make_decoder_;
    std::unique_ptr<Pass> pass_;
    std::int64_t frame_ = 0;
};

} // namespace chromacomb::detail
