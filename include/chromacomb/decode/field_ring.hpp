#pragma once

#include <chromacomb/decode/band_decoder.hpp>
#include <chromacomb/decode/burst.hpp>
#include <chromacomb/decode/detail/hybrid_splitter.hpp>
#include <chromacomb/decode/field_size.hpp> // kept for released programs

namespace chromacomb::detail {

/// The most recent fields of a capture, by their index in it.
class FieldRing {
public:
    FieldRing(const VideoFormat& format, int capacity)
        : format_(format), meter_(format), splitter_(HybridSplitter::if_needed_for(format)),
          fields_(static_cast<std::size_t>(capacity)) {}

    [[nodiscard]] int capacity() const { return static_cast<int>(fields_.size()); }

    /// Where field `index` goes. Fill it, then call `admit` or `measure`.
    [[nodiscard]] MeasuredField& slot(std::int64_t index) {
        at(index).dropouts.clear();
        if (splitter_) {
            at(index).chroma.clear();
        }
        return at(index);
    }

    /// Lets field `index` take over the memory of the last of the `spent` fields that are the ring's oldest after it.
    void recycle(std::int64_t index, int spent) {
        if (at(index).samples.empty()) {
            std::swap(static_cast<Field&>(at(index)), static_cast<Field&>(at(index + spent)));
        }
    }

    /// Takes now all the memory that fields of either kind can need.
    void reserve() {
        for (MeasuredField& field : fields_) {
            field.samples.reserve(format_.samples_per_field());
            field.chroma.reserve(format_.samples_per_field());
            field.carrier.lines.reserve(VideoFormat::max_height);
        }
    }

    /// Checks a new field, and puts it in the form that stages and decoders take.
    MeasuredField& admit(std::int64_t index) {
        MeasuredField& field = at(index);
        check_size(field);
        field.index = index;
        field.mended_by.clear();
        if (splitter_) {
            splitter_->split(field, index);
        }
        return field;
    }

    /// Admits a field and makes it ready to decode at once, with no help from the fields around it.
    void measure(std::int64_t index, BandDecoder* decoder = nullptr) {
        MeasuredField& field = admit(index);
        if (decoder != nullptr) {
            decoder->condition(field);
        }
        meter_.measure(field, field.carrier);
    }

    void check_size(const Field& field) const { require_size(format_, field); }

    /// Points `out` at the fields centred on `frame`, of those in [`begin`, `end`).
    void gather(std::int64_t frame, std::int64_t begin, std::int64_t end, std::span<const MeasuredField*> out) {
        std::int64_t index = 2 * frame + 1 - static_cast<std::int64_t>(out.size() / 2);
        for (const MeasuredField*& field : out) {
            field = begin <= index && index < end ? &at(index) : nullptr;
            ++index;
        }
    }

    MeasuredField& at(std::int64_t index) { return fields_[static_cast<std::size_t>(index) % fields_.size()]; }

private:
    VideoFormat format_;
    BurstMeter meter_;
    std::unique_ptr<HybridSplitter> splitter_;
    std::vector<MeasuredField> fields_;
};

} // namespace chromacomb::detail
