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
        : has_delay_lines_(setup.format.spec().has_v_switch && !setup.settings.simple_pal),
          seeks_delay_(setup.settings.chroma_shift_x == 0),
          guide_(frame_format(setup.format, setup.settings).width, setup.format.active_rows.size(),
                 std::min(static_cast<float>(setup.settings.restore_strength), 1.0F)) {}

    [[nodiscard]] ChromaBlur measure(const Scene& scene) const {
        return scene.planes == 1 ? ChromaBlur() : measure_chroma_blur(scene.own(), has_delay_lines_, seeks_delay_);
    }

    void start(const Scene& /*scene*/, const ChromaBlur& blur, int first_row) {
        guide_.start(blur, first_row);
        next_input_ = std::max(first_row - reach, 0);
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
    bool has_delay_lines_;
    bool seeks_delay_; ///< Not if the settings have placed the colour.
    ChromaGuide guide_;
    int next_input_ = 0;
};

} // namespace chromacomb::restore
