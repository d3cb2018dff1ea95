#pragma once

#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/restore/picture_stage.hpp>

namespace chromacomb::restore::detail {

/// Draws the rows of a frame through picture stages. Each stage keeps only the rows that it reaches, so a row is still
/// in the cache when the next stage takes it.
class RowChain {
public:
    using Stage = chromacomb::detail::AnyPictureStage;
    using Recipe = chromacomb::detail::PictureStageRecipe;

    RowChain(std::span<const Recipe> recipes, const StageSetup& setup, int planes)
        : height_(setup.format.active_rows.size()) {
        const int width = frame_format(setup.format, setup.settings).width;
        for (const Recipe& recipe : recipes) {
            links_.push_back({recipe, recipe.make(setup), RowWindow(width, height_, planes, recipe.reach)});
        }
    }

    [[nodiscard]] Stage& stage(std::size_t number) const { return *links_[number].stage; }

    /// Calls `report(name)` for each stage that will mend a fault. The scene must last while rows are taken.
    template <class Report>
    void start(const Scene& scene, std::span<const Stage::Measurements> measurements, int first_row, Report report) {
        planes_ = scene.own();
        for (std::size_t k = links_.size(); k-- > 0;) {
            Link& link = links_[k];
            if (link.stage->start(scene, measurements[k], first_row)) {
                report(link.recipe.name);
            }
            link.next_input = first_row = std::max(first_row - link.recipe.reach, 0);
        }
    }

    /// Rows are taken in order, from the first.
    void take(int row, Row out) { take(links_.size(), row, out); }

private:
    struct Link {
        Recipe recipe;
        std::unique_ptr<Stage> stage;
        RowWindow window;
        int next_input = 0;
    };

    /// A row as the first `stages` leave it.
    void take(std::size_t stages, int row, Row out) {
        if (stages == 0) {
            for (std::size_t plane = 0; plane < out.size() && !out[plane].empty(); ++plane) {
                kernel::from_codes(planes_[plane].row(row), 0, 1, out[plane]);
            }
            return;
        }
        Link& link = links_[stages - 1];
        for (; link.next_input <= std::min(row + link.recipe.reach, height_ - 1); ++link.next_input) {
            take(stages - 1, link.next_input, link.window.slot(link.next_input));
        }
        const Row own = link.window.slot(row);
        for (std::size_t plane = 0; plane < out.size(); ++plane) {
            std::copy(own[plane].begin(), own[plane].end(), out[plane].begin());
        }
        link.window.move_to(row);
        link.stage->clean(link.window, out);
    }

    int height_;
    std::vector<Link> links_;
    std::array<Plane, 3> planes_{};
};

} // namespace chromacomb::restore::detail
