#pragma once

#include <chromacomb/restore/chroma_guide.hpp>
#include <chromacomb/restore/picture_stage.hpp>

namespace chromacomb::restore {

/// The picture stage that measures how chroma is blurred and moved, and undoes that with a `ChromaGuide`.
class GuideChroma {
public:
    static constexpr std::string_view name = "colour-edges";
    static constexpr int reach = ChromaGuide::reach;

    explicit GuideChroma(const StageSetup& setup)
        : search_{.down_lines = setup.format.spec().has_v_switch && !setup.settings.simple_pal,
                  .seeks_delay = setup.settings.chroma_shift_x == 0,
                  .seeks_drop = setup.settings.chroma_shift_y == 0},
          guide_(frame_format(setup.format, setup.settings).width, setup.format.active_rows.size(),
                 std::min(static_cast<float>(setup.settings.restore_strength), 1.0F)) {}

    /// The frames around count too, if the scene has them, so that the result holds steady.
    [[nodiscard]] ChromaBlur measure(const Scene& scene) {
        if (scene.planes == 1) {
            return {};
        }
        // A frame keeps its turn from one measurement to the next, so each shares most of its edges with the last.
        std::array<std::array<Plane, 3>, turns> in_turn{};
        const auto turn = [&](int offset) {
            return static_cast<std::size_t>(
                chromacomb::detail::wrap<std::int64_t>(scene.fields[0]->index / 2 + offset, turns));
        };
        in_turn[turn(0)] = scene.own();
        for (std::size_t n = 0; n + 1 < turns; ++n) {
            for (std::size_t plane = 0; plane < 3; ++plane) {
                in_turn[turn(PlaneSeries::offset_of(n))][plane] = scene.series[plane].neighbours[n].plane;
            }
        }
        const std::span frames(in_turn.begin(), std::remove_if(in_turn.begin(), in_turn.end(),
                                                               [](const auto& planes) { return planes[0].empty(); }));
        return meter_.measure(frames, search_);
    }

    bool start(const Scene& /*scene*/, const ChromaBlur& blur, int first_row) {
        next_input_ = std::max(first_row - reach, 0);
        return guide_.start(blur, first_row);
    }

    void clean(const RowWindow& window, Row row) {
        if (row[1].empty()) {
            return;
        }
        for (; next_input_ <= std::min(window.row() + reach, window.height() - 1); ++next_input_) {
            for (int plane = 0; plane < 3; ++plane) {
                const std::span<const float> input = window.at(plane, next_input_ - window.row());
                std::copy(input.begin(), input.end(), guide_.input(plane, next_input_));
            }
        }
        guide_.sharpen(window.row(), row[1].data(), row[2].data());
    }

private:
    static constexpr std::size_t turns = 4;

    ChromaSearch search_; ///< It seeks no shift that the settings have set.
    ChromaMeter meter_;
    ChromaGuide guide_;
    int next_input_ = 0;
};

} // namespace chromacomb::restore
