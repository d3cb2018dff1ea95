#pragma once

#include <chromacomb/restore/rows.hpp>
#include <chromacomb/restore/scene.hpp>
#include <chromacomb/restore/stage.hpp>

namespace chromacomb {

/// Cleans pictures a row at a time, after decoding. `clean(window, row)` changes `row`, which starts as a copy of the
/// window's current one. It may read `static constexpr int reach` rows above and below.
///
/// Rows come in order, from a `start(scene, first_row)` that the stage need not have. A row must not depend on where
/// the run started. Work on a whole frame goes in `measure(scene)`, which is done once between all threads, and
/// `start(scene, measurement, first_row)` then gets its result. A `measure(scene, plane)` is done for each plane, and
/// gives an array of three. `start` may return whether it will mend a fault.
///
/// With `static constexpr bool spans_frames = true`, the `Scene` holds the frames around, and their motion. The
/// pictures are then stored as the earlier stages leave them, and that is the scene for the later stages too.
///
/// `name`, `is_wanted` and the constructor are as for a `FieldStage`. A `static void adjust(DecoderSettings&)` may
/// change the settings of the decoder that comes before it.
template <class Stage>
concept PictureStage = requires(Stage stage, const restore::RowWindow& window, restore::Row row) {
    stage.clean(window, row);
};

namespace detail {

/// A `PictureStage` with its type hidden. Each band has its own.
class AnyPictureStage {
public:
    /// One for each of the stage's jobs.
    using Measurements = std::array<std::shared_ptr<const void>, 3>;

    virtual ~AnyPictureStage() = default;

    virtual std::shared_ptr<const void> measure(const restore::Scene& scene, int plane) = 0;
    virtual bool start(const restore::Scene& scene, const Measurements& measurements, int first_row) = 0;
    virtual void clean(const restore::RowWindow& window, restore::Row row) = 0;
};

struct PictureStageRecipe {
    std::string_view name;
    int reach;
    bool spans_frames;
    bool measures_planes;
    void (*adjust)(DecoderSettings& earlier);
    std::unique_ptr<AnyPictureStage> (*make)(const StageSetup&);
};

template <class Stage>
class PictureStageOf final : public AnyPictureStage {
public:
    explicit PictureStageOf(const StageSetup& setup) : stage_(make_policy<Stage>(setup)) {}

    static PictureStageRecipe recipe() {
        constexpr bool spans_frames = requires { requires Stage::spans_frames; };
        return {StageTraits<Stage>::name, StageTraits<Stage>::reach, spans_frames, measures_planes, adjust, make};
    }

    std::shared_ptr<const void> measure([[maybe_unused]] const restore::Scene& scene,
                                        [[maybe_unused]] int plane) override {
        if constexpr (measures_planes) {
            return std::make_shared<decltype(stage_.measure(scene, plane))>(stage_.measure(scene, plane));
        } else if constexpr (measures_frame) {
            return std::make_shared<decltype(stage_.measure(scene))>(stage_.measure(scene));
        } else {
            return nullptr;
        }
    }

    bool start([[maybe_unused]] const restore::Scene& scene, [[maybe_unused]] const Measurements& measurements,
               [[maybe_unused]] int first_row) override {
        return reports_change([&] {
            if constexpr (measures_planes) {
                using Measurement = decltype(stage_.measure(scene, 0));
                std::array<Measurement, 3> each{};
                for (std::size_t plane = 0; plane < static_cast<std::size_t>(scene.planes); ++plane) {
                    each[plane] = *static_cast<const Measurement*>(measurements[plane].get());
                }
                return stage_.start(scene, each, first_row);
            } else if constexpr (measures_frame) {
                using Measurement = decltype(stage_.measure(scene));
                return stage_.start(scene, *static_cast<const Measurement*>(measurements[0].get()), first_row);
            } else if constexpr (requires { stage_.start(scene, first_row); }) {
                return stage_.start(scene, first_row);
            }
        });
    }

    void clean(const restore::RowWindow& window, restore::Row row) override { stage_.clean(window, row); }

private:
    static constexpr bool measures_planes = requires(Stage stage, restore::Scene scene) { stage.measure(scene, 0); };
    static constexpr bool measures_frame = requires(Stage stage, restore::Scene scene) { stage.measure(scene); };

    static void adjust([[maybe_unused]] DecoderSettings& earlier) {
        if constexpr (requires { Stage::adjust(earlier); }) {
            Stage::adjust(earlier);
        }
    }

    static std::unique_ptr<AnyPictureStage> make(const StageSetup& setup) {
        return std::make_unique<PictureStageOf>(setup);
    }

    Stage stage_;
};

} // namespace detail

/// Picture stages, in the order that they run. See `Staged`.
template <PictureStage... Stages>
using After = detail::StageList<detail::PictureStageRecipe, detail::PictureStageOf, Stages...>;

} // namespace chromacomb
