#pragma once

#include <chromacomb/decode/band_decoder.hpp>

namespace chromacomb::restore::detail {

/// The base of a decoder around another, which passes on what has to do with the fields as they arrive.
class DecoderWrapper : public BandDecoder {
public:
    using Fields = std::span<const MeasuredField* const>;

    explicit DecoderWrapper(std::unique_ptr<BandDecoder> inner) : inner_(std::move(inner)) {}

    [[nodiscard]] const VideoFormat& format() const final { return inner_->format(); }
    [[nodiscard]] FieldStages make_field_stages() const override { return inner_->make_field_stages(); }
    void condition(Field& field) override { inner_->condition(field); }
    void condition_for_stages(Field& field) final { inner_->condition_for_stages(field); }

    void join(BandDecoder& first) override {
        if (auto* other = dynamic_cast<DecoderWrapper*>(&first)) {
            inner_->join(*other->inner_);
        }
    }

protected:
    [[nodiscard]] BandDecoder& inner() const { return *inner_; }

    /// Of all the bands of a frame, only the top one reports what was mended.
    [[nodiscard]] bool is_top_band(Interval rows) const { return rows.begin == format().active_rows.begin; }

private:
    std::unique_ptr<BandDecoder> inner_;
};

} // namespace chromacomb::restore::detail
