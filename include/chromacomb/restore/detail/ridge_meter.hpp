#pragma once

#include <chromacomb/decode/around.hpp>
#include <chromacomb/kernel/ridge.hpp>
#include <chromacomb/signal/field.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

namespace chromacomb::restore::detail {

/// Part of one line of a field. It may reach past the line's ends, into the lines beside it.
struct Stretch {
    const Field* field = nullptr;
    int line = 0;
    Interval samples;
    const Field* backdrop = nullptr; ///< If there is one, it is subtracted from the field.
    int thickness = 2;               ///< The most lines that a ridge may have: 1 or 2.

    [[nodiscard]] Stretch moved(int down, int right = 0) const {
        return {field, line + down, {samples.begin + right, samples.end + right}, backdrop, thickness};
    }
    [[nodiscard]] Stretch over(Interval other) const { return {field, line, other, backdrop, thickness}; }
    [[nodiscard]] Stretch widened(int by) const { return over({samples.begin - by, samples.end + by}); }
    [[nodiscard]] Stretch less(const Field* other) const { return {field, line, samples, other, thickness}; }
    [[nodiscard]] Stretch in(const Field& other) const { return {&other, line, samples, nullptr, thickness}; }
};

/// Measures how a stretch of luma stands out from the lines around it, on a scale where black to white is 1.
class RidgeMeter {
public:
    static constexpr int block = kernel::ridge_block;

    explicit RidgeMeter(const VideoFormat& format) : width_(format.width), range_(format.levels.range()) {}

    /// As `kernel::ridge_heights`, to the end of a block.
    void heights(Stretch stretch, std::vector<float>& out) const {
        out.resize(blocks_in(stretch) * block);
        kernel::ridge_heights(five_lines(stretch), range_, out);
    }

    /// As `kernel::ridge_strengths`.
    template <int Stride = 1>
    void strengths(Stretch stretch, float doubt, std::vector<float>& out) const {
        out.resize((blocks_in(stretch) + Stride - 1) / Stride);
        kernel::ridge_strengths<Stride>(five_lines(stretch), range_, doubt, out);
    }

    /// The mean size of the heights.
    float mean_height(Stretch stretch) { return mean_strength(stretch, 0); }

    /// The mean spread between the middle two of the four lines beside a stretch.
    float mean_spread(Stretch stretch) { return mean_height(stretch) - mean_strength(stretch, 1); }

    /// The sum of the heights' sizes, from a glance at every second sample.
    float rough_area(Stretch stretch) {
        strengths<2>(stretch, 0, blocks_);
        return std::accumulate(blocks_.begin(), blocks_.end(), 0.0F) * 2 * block;
    }

    [[nodiscard]] float mean_level(Stretch stretch) const {
        const auto sum = [&](const Field& field) {
            const std::uint16_t* first = codes(stretch.in(field));
            return std::accumulate(first, first + stretch.samples.size(), 0);
        };
        return static_cast<float>(sum(*stretch.field) - (stretch.backdrop != nullptr ? sum(*stretch.backdrop) : 0)) /
               static_cast<float>(range_ * stretch.samples.size());
    }

    /// The median bend in a stretch, less `gain` times that in `other`, with no backdrops. Its two ends and the
    /// carrier hardly count.
    [[nodiscard]] float roughness(Stretch stretch, Stretch other, float gain) const {
        constexpr int most_points = 96;
        const auto bend = [](const std::uint16_t* at) { return static_cast<float>(at[-cycle] - 2 * *at + at[cycle]); };
        const std::uint16_t* own = codes(stretch);
        const std::uint16_t* theirs = codes(other);
        const int count = std::min((stretch.samples.size() + 1) / 2, most_points);
        std::array<float, most_points> bends{};
        for (int k = 0; k < count; ++k) {
            const int x = k * stretch.samples.size() / count;
            bends[static_cast<std::size_t>(k)] = std::abs(bend(own + x) - gain * bend(theirs + x));
        }
        std::nth_element(bends.begin(), bends.begin() + count / 2, bends.begin() + count);
        return bends[static_cast<std::size_t>(count / 2)] / static_cast<float>(range_);
    }

    [[nodiscard]] float roughness(Stretch stretch) const {
        return stretch.backdrop != nullptr ? roughness(stretch, stretch.in(*stretch.backdrop), 1)
                                           : roughness(stretch, stretch, 0);
    }

    [[nodiscard]] bool is_alike(Stretch stretch, Stretch other) const {
        constexpr float least_change = 0.04F; // Twice what a noisy tape has by chance.
        return distance(stretch, other) < least_change;
    }

    /// Whether the frame before or after has much the same there. The stretch is in the field at `offset`.
    [[nodiscard]] bool is_still(const Around<Field>& fields, int offset, Stretch stretch) const {
        const auto is_in = [&](const Field* other) {
            return other != nullptr && is_alike(stretch, stretch.in(*other));
        };
        return is_in(fields[offset - 2]) || is_in(fields[offset + 2]);
    }

    /// The `mean_height` of the lines beside a stretch.
    float usual_height(Stretch stretch) {
        return usual(stretch, [this](Stretch beside) { return mean_height(beside); });
    }

    /// Likewise their `roughness`.
    [[nodiscard]] float usual_roughness(Stretch stretch) const {
        return usual(stretch, [this](Stretch beside) { return roughness(beside); });
    }

private:
    static constexpr int cycle = 4; ///< Of the carrier, in samples.

    float mean_strength(Stretch stretch, float doubt) {
        strengths(stretch, doubt, blocks_);
        return std::accumulate(blocks_.begin(), blocks_.end(), 0.0F) / static_cast<float>(blocks_.size());
    }

    /// The second highest of four lines, since the highest may be a dropout too.
    template <class Measure>
    static float usual(Stretch stretch, Measure measure) {
        const auto [low_above, high_above] = std::minmax({measure(stretch.moved(-2)), measure(stretch.moved(-1))});
        const auto [low_below, high_below] = std::minmax({measure(stretch.moved(1)), measure(stretch.moved(2))});
        return std::max({low_above, low_below, std::min(high_above, high_below)});
    }

    /// The mean size of the difference in luma, from one point in each cycle of the carrier.
    [[nodiscard]] float distance(Stretch stretch, Stretch other) const {
        const std::uint16_t* own = codes(stretch);
        const std::uint16_t* theirs = codes(other);
        int sum = 0;
        for (int x = 0; x < stretch.samples.size(); x += cycle) {
            sum += std::abs(own[x] + own[x + 2] - theirs[x] - theirs[x + 2]);
        }
        return static_cast<float>(sum) * cycle / static_cast<float>(2 * range_ * stretch.samples.size());
    }

    static std::size_t blocks_in(Stretch stretch) {
        return static_cast<std::size_t>((stretch.samples.size() + block - 1) / block);
    }

    /// A stretch that would leave the field stops short, with room for all that is read around it.
    [[nodiscard]] const std::uint16_t* codes(Stretch stretch) const {
        const std::vector<std::uint16_t>& plane = stretch.field->samples;
        const int last = static_cast<int>(plane.size()) - stretch.samples.size() - 2 * block - cycle;
        return plane.data() + std::clamp(stretch.line * width_ + stretch.samples.begin, cycle, last);
    }

    [[nodiscard]] kernel::FiveLines five_lines(Stretch stretch) const {
        kernel::FiveLines lines;
        for (std::size_t k = 0; k < lines.codes.size(); ++k) {
            const Stretch line =
                stretch.moved(std::clamp(static_cast<int>(k) - 2, -stretch.thickness, stretch.thickness));
            lines.codes[k] = codes(line);
            lines.backdrop[k] = stretch.backdrop != nullptr ? codes(line.in(*stretch.backdrop)) : nullptr;
        }
        return lines;
    }

    int width_;
    int range_;
    std::vector<float> blocks_;
};

} // namespace chromacomb::restore::detail
