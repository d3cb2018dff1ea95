#pragma once

#include <chromacomb/decode/any_field_stage.hpp>
#include <chromacomb/decode/around.hpp>
#include <chromacomb/restore/stage.hpp>

namespace chromacomb {

namespace detail {

template <class Stage>
concept MeasuresAround = requires(Stage stage, const Around<Field>& fields) {
    stage.measure(fields);
};

template <class Stage>
concept MeasuresField = MeasuresAround<Stage> || requires(Stage stage, const Field& field) {
    stage.measure(field);
};

template <MeasuresField Stage>
auto measure_field(Stage& stage, const Around<Field>& fields) {
    if constexpr (MeasuresAround<Stage>) {
        return stage.measure(fields);
    } else {
        return stage.measure(fields.own());
    }
}

template <class Stage>
using FieldMeasurement = decltype(measure_field(std::declval<Stage&>(), std::declval<const Around<Field>&>()));

template <class Stage, class... Evidence>
concept MendsWith = requires(Stage stage, Field& field, const Evidence&... evidence) {
    stage.mend(field, evidence...);
};

template <class Stage>
concept MendsAround = MeasuresField<Stage> && MendsWith<Stage, Around<FieldMeasurement<Stage>>>;

} // namespace detail

/// Mends fields in place, before separation. The simplest has only `mend(Field&)`.
///
/// One that needs other fields has a `static constexpr int reach`, and works in two steps. `measure` takes the field,
/// or an `Around<Field>` as the earlier stages left them, and returns anything. `mend` then takes the field and that
/// measurement, or an `Around` of the measurements.
///
/// `mend` may return whether it changed the field, which is reported under the stage's `static constexpr name`. A
/// stage may take a `StageSetup` in its constructor, and may have a `static bool is_wanted(const DecoderSettings&)`.
/// Each thread has its own, and gives it fields in any order, so it must keep nothing from one field for the next.
template <class Stage>
concept FieldStage = detail::MendsWith<Stage> || detail::MendsAround<Stage> ||
    (detail::MeasuresField<Stage>&& detail::MendsWith<Stage, detail::FieldMeasurement<Stage>>);

namespace detail {

using FieldStageRecipe = std::unique_ptr<AnyFieldStage> (*)(const StageSetup&);

template <class Stage>
class FieldStageOf final : public AnyFieldStage {
public:
    explicit FieldStageOf(const StageSetup& setup) : format_(setup.format), stage_(make_policy<Stage>(setup)) {}

    static FieldStageRecipe recipe() {
        return [](const StageSetup& setup) -> std::unique_ptr<AnyFieldStage> {
            return std::make_unique<FieldStageOf>(setup);
        };
    }

    [[nodiscard]] int field_reach() const override { return MeasuresAround<Stage> ? Traits::reach : 0; }
    [[nodiscard]] int measurement_reach() const override { return MendsAround<Stage> ? Traits::reach : 0; }

    std::shared_ptr<const void> measure([[maybe_unused]] Items fields) override {
        if constexpr (MeasuresField<Stage>) {
            return std::make_shared<FieldMeasurement<Stage>>(measure_field(stage_, Around<Field>(fields)));
        } else {
            return nullptr;
        }
    }

    void mend(MeasuredField& field, Items measurements) override {
        if (reports_change([&] { return mend_with(field, measurements); })) {
            field.mended_by.push_back(Traits::name);
        }
        require_size(format_, field);
    }

private:
    using Traits = StageTraits<Stage>;

    auto mend_with(Field& field, [[maybe_unused]] Items measurements) {
        if constexpr (MendsAround<Stage>) {
            return stage_.mend(field, Around<FieldMeasurement<Stage>>(measurements));
        } else if constexpr (MeasuresField<Stage>) {
            return stage_.mend(field, Around<FieldMeasurement<Stage>>(measurements).own());
        } else {
            return stage_.mend(field);
        }
    }

    VideoFormat format_;
    Stage stage_;
};

} // namespace detail

/// Field stages, in the order that they run. See `Staged`.
template <FieldStage... Stages>
using Before = detail::StageList<detail::FieldStageRecipe, detail::FieldStageOf, Stages...>;

} // namespace chromacomb
