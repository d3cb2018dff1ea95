#pragma once

#include <chromacomb/design/fit/picture.hpp>
#include <chromacomb/separate/fitted/model.hpp>

namespace chromacomb::fit {

/// What a scene shows, which sets how large an error is usual in it.
enum class Subject { still_photograph, moving_photograph, still_graphics, moving_graphics };

/// A small patch of video before it is encoded: Y, U and V for just the lines that a model reads.
class Scene {
public:
    static constexpr int lines = 14;    ///< That the model's first layer is run on.
    static constexpr int columns = 16;  ///< Of the spectrum.
    static constexpr int width = 160;   ///< Samples, with room for the windows, a filter and a random shift.
    static constexpr float unit = 8192; ///< The value of white.

    Subject subject = Subject::moving_photograph;

    /// Has room for the rows that a model of this reach reads.
    explicit Scene(const std::vector<int>& row_reach) : field_reach_(static_cast<int>(row_reach.size()) - 1) {
        for (int field = -field_reach_; field <= field_reach_; ++field) {
            starts_.push_back(starts_.back() + lines + row_reach[static_cast<std::size_t>(std::abs(field))]);
        }
        samples_.resize(static_cast<std::size_t>(starts_.back()) * 3 * width);
    }

    /// Fields to each side.
    [[nodiscard]] int field_reach() const { return field_reach_; }
    /// How many lines it holds of one field.
    [[nodiscard]] int lines_in(int field) const { return start(field + 1) - start(field); }

    /// The row of the frame that a field's stored line lies on. Row 0 is the first of `lines` in field 0.
    [[nodiscard]] int row_of(int field, int line) const { return 2 * line + lines - lines_in(field); }

    /// `width` values of Y, then of U, then of V.
    [[nodiscard]] std::int16_t* line(int field, int number) { return samples_.data() + offset(field, number); }
    /// One of those lines.
    [[nodiscard]] const std::int16_t* line(int field, int number) const {
        return samples_.data() + offset(field, number);
    }

private:
    [[nodiscard]] int start(int field) const { return starts_[static_cast<std::size_t>(field + field_reach_)]; }
    [[nodiscard]] std::size_t offset(int field, int number) const {
        return static_cast<std::size_t>(start(field) + number) * 3 * width;
    }

    int field_reach_;
    std::vector<int> starts_{0};
    std::vector<std::int16_t> samples_;
};

} // namespace chromacomb::fit
