#pragma once

#include <chromacomb/decode/any_field_stage.hpp>
#include <chromacomb/signal/frame.hpp>
#include <chromacomb/signal/measured_field.hpp>

#include <memory>
#include <span>

namespace chromacomb {

/// Decodes some rows of a frame, with its policies hidden behind a virtual call. The result depends only on
/// the fields, so threads can share a frame by bands. `Decoder` and `decode_stream` drive it.
class BandDecoder {
public:
    virtual ~BandDecoder() = default;

    /// Of the fields.
    [[nodiscard]] virtual const VideoFormat& format() const = 0;
    /// Of the frames that it gives.
    [[nodiscard]] virtual const FrameFormat& frame_format() const = 0;

    /// How many fields it needs before and after a frame's own two.
    [[nodiscard]] virtual int field_reach() const = 0;

    /// `fields` holds the frame's two fields in the middle of `2 × field_reach() + 2`, with nulls past the
    /// capture's ends. `rows` lies within the format's `active_rows`.
    virtual void decode(std::span<const MeasuredField* const> fields, Interval rows, Frame& frame) = 0;

    /// With no `field_reach`: how many lines below a line it reads. Unless it knows better, the whole field.
    [[nodiscard]] virtual int line_reach() const { return format().height; }

    /// With no `field_reach`: decodes those of `rows` that `field` holds, and leaves the others.
    virtual void decode_one(const MeasuredField& field, Interval rows, Frame& frame) {
        const std::array both{&field, &field};
        const Interval lines = lines_in(rows, field.parity());
        for (int row = 2 * lines.begin + field.parity(); row < rows.end; row += 2) {
            decode(both, {row, row + 1}, frame);
        }
    }

    /// May change a field as it arrives, before its bursts are measured. Only the first band's decoder gets this
    /// call, and it can come while another thread is in `decode`.
    virtual void condition(Field& /*field*/) {}

    /// How many of the earliest of `fields` it needs only the index of, if it has just decoded the frame before.
    /// Their samples may then be gone, which saves memory.
    [[nodiscard]] virtual int spent_fields() const { return 0; }

    /// Offers a new decoder the first band's, which was made alike and may be running, so that work on whole frames
    /// is done once between them. The result is the same without it.
    virtual void join(BandDecoder& /*first*/) {}

    /// The stages that each field goes through before `decode`, for one thread. A caller that runs them calls
    /// `condition_for_stages` in place of `condition`.
    [[nodiscard]] virtual FieldStages make_field_stages() const { return {}; }

    /// What is left of `condition` when the field stages are run apart from it.
    virtual void condition_for_stages(Field& field) { condition(field); }
};

} // namespace chromacomb
