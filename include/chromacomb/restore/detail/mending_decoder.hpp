#pragma once

#include <chromacomb/restore/detail/decoder_wrapper.hpp>
#include <chromacomb/restore/field_stage.hpp>

namespace chromacomb::restore::detail {

/// Puts field stages before a decoder. Whatever drives the decoder runs them.
class MendingDecoder final : public DecoderWrapper {
public:
    using Recipes = std::vector<chromacomb::detail::FieldStageRecipe>;

    MendingDecoder(Recipes recipes, std::unique_ptr<BandDecoder> inner, DecoderSettings settings)
        : DecoderWrapper(std::move(inner)), recipes_(std::move(recipes)), settings_(std::move(settings)) {}

    [[nodiscard]] const FrameFormat& frame_format() const override { return inner().frame_format(); }
    [[nodiscard]] int field_reach() const override { return inner().field_reach(); }
    [[nodiscard]] int spent_fields() const override { return inner().spent_fields(); }

    [[nodiscard]] FieldStages make_field_stages() const override {
        FieldStages stages = make_own_stages();
        for (std::unique_ptr<AnyFieldStage>& later : inner().make_field_stages()) {
            stages.push_back(std::move(later));
        }
        return stages;
    }

    /// For a caller that does not run the stages: each does what it can with one field alone.
    void condition(Field& field) override {
        chromacomb::detail::require_size(format(), field);
        if (lone_stages_.empty()) {
            lone_stages_ = make_own_stages();
        }
        MeasuredField alone;
        std::swap(static_cast<Field&>(alone), field);
        for (const std::unique_ptr<AnyFieldStage>& stage : lone_stages_) {
            const std::shared_ptr<const void> measurement =
                stage->measure(std::array<const void*, 1>{static_cast<const Field*>(&alone)});
            stage->mend(alone, std::array{measurement.get()});
        }
        std::swap(static_cast<Field&>(alone), field);
        inner().condition(field);
    }

    void decode(Fields fields, Interval rows, Frame& frame) override {
        inner().decode(fields, rows, frame);
        if (settings_.mend_listener && is_top_band(rows)) {
            for (const MeasuredField* field : fields.subspan(fields.size() / 2 - 1, 2)) {
                for (const std::string_view stage : field->mended_by) {
                    settings_.mend_listener->mended(field->index, stage);
                }
            }
        }
    }

    void decode_one(const MeasuredField& field, Interval rows, Frame& frame) override {
        inner().decode_one(field, rows, frame);
    }

private:
    [[nodiscard]] FieldStages make_own_stages() const {
        FieldStages stages;
        for (const auto make : recipes_) {
            stages.push_back(make({format(), settings_}));
        }
        return stages;
    }

    Recipes recipes_;
    DecoderSettings settings_;
    FieldStages lone_stages_;
};

} // namespace chromacomb::restore::detail
