#pragma once

#include <chromacomb/restore/detail/line_sketcher.hpp>
#include <chromacomb/restore/detail/ruler.hpp>

namespace chromacomb::restore::detail {

/// Where each line's picture rises from blanking, and falls back. They show its place whatever became of its sync.
class SideBorders {
public:
    /// As they would be after `moves`. `blanking` is a code.
    SideBorders(const LineSketcher& sketcher, const Field& field, const LineMoves& moves, double blanking) {
        const VideoFormat& format = sketcher.format();
        const Interval rows = sketcher.rows_of(field);
        const int first = std::max(sketcher.columns().begin - reach / 2, format.spec().burst.end);
        const int last = format.width - 2 - 2 * reach;
        const float level = sketcher.level_of(blanking);
        std::vector<double> lefts(moves.size(), unmeasured);
        std::vector<double> rights = lefts;
        std::array<float, reach> samples{};
        for (int row = rows.begin; row < rows.end; ++row) {
            const std::uint16_t* codes = field.samples.data() + row * format.width;
            sketcher.halve(codes + first, samples);
            lefts[static_cast<std::size_t>(row)] = 2 * rise_in(samples.begin(), level) - moves[row].at(first);
            sketcher.halve(codes + last, samples);
            rights[static_cast<std::size_t>(row)] = -2 * rise_in(samples.rbegin(), level) - moves[row].at(format.width);
        }
        left = Ruler(std::move(lefts), rows);
        right = Ruler(std::move(rights), rows);
        both = Ruler(agreed(format.height), rows);
    }

    /// Dark picture can move one side inwards. Only a line that is out of place moves `both` the same way.
    Ruler left;
    Ruler right;
    Ruler both;

private:
    /// The samples of a sketch that are searched on each side, and that a tape's edge takes to rise.
    static constexpr int reach = 3 * kernel::match_block;
    static constexpr int rise_time = 3;
    /// In hundredths of white: above set-up and a tape's noise.
    static constexpr float least_height = 12;

    /// Where the first rise is at half its height.
    template <class Samples>
    static double rise_in(Samples samples, float blanking) {
        const auto is_picture = [=](float sample) { return sample > blanking + least_height; };
        auto place = std::find_if(samples, samples + (reach - rise_time), is_picture) - samples;
        if (place == 0 || place == reach - rise_time) {
            return unmeasured;
        }
        const float half = (blanking + *std::max_element(samples + place, samples + place + rise_time)) / 2;
        for (place = std::max<std::ptrdiff_t>(place - 2, 0); samples[place] < half; ++place) {
        }
        if (place == 0 || samples[place - 1] >= half) {
            return unmeasured;
        }
        return static_cast<double>(place) - (samples[place] - half) / (samples[place] - samples[place - 1]);
    }

    [[nodiscard]] std::vector<double> agreed(int height) const {
        constexpr double tolerance = 2; // Samples: the picture's own detail moves a border by half of this.
        std::vector<double> means;
        means.reserve(static_cast<std::size_t>(height));
        for (int row = 0; row < height; ++row) {
            means.push_back(std::abs(left[row] - right[row]) < tolerance ? (left[row] + right[row]) / 2 : unmeasured);
        }
        return means;
    }
};

} // namespace chromacomb::restore::detail
