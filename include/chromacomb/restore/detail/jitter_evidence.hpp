#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

// Telling jitter from picture. Both bend upright edges, but only jitter bends a line's two halves alike, and
// differently in each frame.
namespace chromacomb::restore::detail {

/// A least-squares estimate of `pull / weight`, whose variance is about `1 / weight`.
struct Estimate {
    float weight = 0;
    float pull = 0;

    [[nodiscard]] Estimate plus(double value) const { return {weight, pull + weight * static_cast<float>(value)}; }

    /// With so much more variance.
    [[nodiscard]] Estimate doubted(double variance) const {
        const auto trust = static_cast<float>(1 / (1 + weight * variance));
        return {trust * weight, trust * pull};
    }

    /// Of this less an independent one.
    [[nodiscard]] Estimate less(const Estimate& other) const {
        const float sum = weight + other.weight;
        return sum > 0 ? Estimate{weight * other.weight / sum, (pull * other.weight - other.pull * weight) / sum}
                       : Estimate{};
    }
};

/// How many samples later a line is than the mean of the lines above and below, by each of two halves of its blocks.
using HalfLines = std::array<Estimate, 2>;

/// The variance of jitter, from what the halves of lines have in common.
class JitterEvidence {
public:
    JitterEvidence() = default;
    explicit JitterEvidence(std::span<const HalfLines> lines) { add(lines); }

    void add(std::span<const HalfLines> lines) {
        for (const HalfLines& line : lines) {
            add(line[0], line[1], kink_variance);
        }
    }

    /// From the change between two frames, in which a picture that is still or moves sideways cancels.
    void add_change(std::span<const HalfLines> lines, std::span<const HalfLines> others) {
        for (std::size_t row = 0; row < std::min(lines.size(), others.size()); ++row) {
            add(lines[row][0].less(others[row][0]), lines[row][1].less(others[row][1]), 2 * kink_variance);
        }
    }

    [[nodiscard]] bool empty() const { return !(weight_ > 0 && squares_ > 0); }
    /// In square samples.
    [[nodiscard]] double variance() const { return empty() ? 0 : sum_ / weight_; }
    /// The standard error of that.
    [[nodiscard]] double error() const { return empty() ? 0 : std::sqrt(squares_) / weight_; }
    /// Whether the variance is so many errors above none, and the deviation at least `least` samples.
    [[nodiscard]] bool shows(double least, double errors) const {
        return variance() > std::max(least * least, errors * error());
    }

private:
    /// Of a line less the mean of two others, where each has a variance of 1.
    static constexpr double kink_variance = 1.5;
    /// In square samples. No half counts as more exact than a tape's own jitter, so no few lines decide.
    static constexpr double least_variance = 0.04;

    void add(const Estimate& one, const Estimate& other, double gain) {
        const Estimate a = one.doubted(least_variance);
        const Estimate b = other.doubted(least_variance);
        const double product = double{a.pull} * b.pull;
        sum_ += product;
        squares_ += product * product;
        weight_ += gain * a.weight * b.weight;
    }

    double sum_ = 0;
    double squares_ = 0;
    double weight_ = 0;
};

/// The likeliest lateness of each line, given estimates of its `kinks` (it less the mean of the lines beside it) and
/// of its `places`, and the `variance` of jitter. The first and last kinks have no weight.
inline std::vector<double> likeliest_lateness(std::span<const Estimate> kinks, std::span<const Estimate> places,
                                              double variance) {
    // The normal equations have five diagonals. Each row holds the middle one and those to its right.
    struct Row {
        std::array<double, 3> terms{};
        double value = 0;
    };
    constexpr std::array kink{-0.5, 1.0, -0.5};
    const std::size_t count = kinks.size();
    std::vector<Row> rows(count + 2);
    for (std::size_t line = 0; line < count; ++line) {
        rows[line].terms[0] += 1 / variance + places[line].weight;
        rows[line].value += places[line].pull;
        for (std::size_t i = 0; i < kink.size() && line > 0; ++i) {
            rows[line - 1 + i].value += kink[i] * kinks[line].pull;
            for (std::size_t j = i; j < kink.size(); ++j) {
                rows[line - 1 + i].terms[j - i] += kink[i] * kink[j] * kinks[line].weight;
            }
        }
    }
    for (std::size_t line = 0; line < count; ++line) {
        Row& row = rows[line];
        const std::array terms = row.terms;
        const double inverse = 1 / terms[0];
        row = {{1, terms[1] * inverse, terms[2] * inverse}, row.value * inverse};
        rows[line + 1].terms[0] -= terms[1] * row.terms[1];
        rows[line + 1].terms[1] -= terms[1] * row.terms[2];
        rows[line + 1].value -= terms[1] * row.value;
        rows[line + 2].terms[0] -= terms[2] * row.terms[2];
        rows[line + 2].value -= terms[2] * row.value;
    }
    std::vector<double> late(count + 2);
    for (std::size_t line = count; line-- > 0;) {
        late[line] = rows[line].value - rows[line].terms[1] * late[line + 1] - rows[line].terms[2] * late[line + 2];
    }
    late.resize(count);
    return late;
}

} // namespace chromacomb::restore::detail
