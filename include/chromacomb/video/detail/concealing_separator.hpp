#pragma once

#include <chromacomb/decode/separation.hpp>
#include <chromacomb/restore/stages/conceal_dropouts.hpp>

#include <memory>
#include <utility>

namespace chromacomb::detail {

/// A decoder that can still give its separation with `restore::ConcealDropouts` before it, which a `Staged` one cannot.
class ConcealingSeparator final : public SeparatingDecoder {
public:
    /// A decoder that cannot give its separation comes back as it is.
    static std::unique_ptr<BandDecoder> around(std::unique_ptr<BandDecoder> inner, const DecoderSettings& settings) {
        if (dynamic_cast<SeparatingDecoder*>(inner.get()) == nullptr) {
            return inner;
        }
        return std::unique_ptr<BandDecoder>(new ConcealingSeparator(std::move(inner), settings));
    }

    [[nodiscard]] const VideoFormat& format() const override { return inner_->format(); }
    [[nodiscard]] const FrameFormat& frame_format() const override { return inner_->frame_format(); }
    [[nodiscard]] int field_reach() const override { return inner_->field_reach(); }
    void condition(Field& field) override { inner_->condition(field); }
    void condition_for_stages(Field& field) override { inner_->condition_for_stages(field); }

    [[nodiscard]] FieldStages make_field_stages() const override {
        FieldStages stages = inner_->make_field_stages();
        stages.insert(stages.begin(), FieldStageOf<restore::ConcealDropouts>::recipe()({format(), settings_}));
        return stages;
    }

    void decode(std::span<const MeasuredField* const> fields, Interval rows, Frame& frame) override {
        inner_->decode(fields, rows, frame);
    }

    [[nodiscard]] SeparatedFrame separate_frame(std::span<const MeasuredField* const> fields) override {
        return static_cast<SeparatingDecoder&>(*inner_).separate_frame(fields);
    }

private:
    ConcealingSeparator(std::unique_ptr<BandDecoder> inner, DecoderSettings settings)
        : inner_(std::move(inner)), settings_(std::move(settings)) {}

    std::unique_ptr<BandDecoder> inner_;
    DecoderSettings settings_;
};

} // namespace chromacomb::detail
