#pragma once

#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/kernel/correlate.hpp>
#include <chromacomb/kernel/guide.hpp>
#include <chromacomb/restore/line_filter.hpp>
#include <chromacomb/restore/plane.hpp>
#include <chromacomb/signal/error.hpp>
#include <chromacomb/signal/line_store.hpp>

namespace chromacomb::restore {

/// How much softer chroma is than luma.
struct ChromaBlur {
    float across = 0;        ///< The deviation of a Gaussian, in samples, up to `widest`.
    float delay = 0;         ///< How many samples late it is, up to `latest` either way.
    bool down_lines = false; ///< Whether PAL's delay lines have averaged it too.
    float confidence = 1;    ///< From 0, for a picture with no edge in both, to 1.

    static constexpr float widest = 9; ///< The most blur that is tried.
    static constexpr int latest = 8;   ///< The most delay that is tried, in samples.
};

namespace detail {

/// Scores how well luma's edges, after some filter, match chroma's, in pieces of some of a frame's rows.
class EdgeMatcher {
public:
    EdgeMatcher(const std::array<Plane, 3>& planes, bool down_lines)
        : planes_(planes), down_lines_(down_lines), lines_(line_count, planes[0].width),
          chroma_sums_(static_cast<std::size_t>(std::max(planes[0].width / static_cast<int>(piece) - 2, 0))) {}

    /// A score from 0 to 1 for each of some blurs.
    std::vector<double> score(std::span<const ChromaBlur> blurs, int row_step) {
        std::vector<LineFilter> filters;
        filters.reserve(blurs.size());
        for (const ChromaBlur& blur : blurs) {
            filters.push_back(LineFilter::gaussian(std::hypot(blur.across, against_noise), blur.delay).slope());
        }
        std::vector<double> scores(blurs.size());
        double perfect = one_faint_edge;
        for (int row = row_step / 2; row < planes_[0].height && !chroma_sums_.empty(); row += row_step) {
            load_row(row);
            for (const float sum : chroma_sums_) {
                perfect += std::sqrt(sum);
            }
            for (std::size_t k = 0; k < blurs.size(); ++k) {
                apply(filters[k], slope_y);
                scores[k] += score_row();
            }
        }
        for (double& score : scores) {
            score /= perfect;
        }
        return scores;
    }

private:
    /// The first five hold the rows that the delay lines average.
    enum Line { loaded = 5, slope_y, slope_u, slope_v, line_count };

    static constexpr double against_noise = 1.5;   ///< A blur for both sides, in samples.
    static constexpr std::size_t piece = 32;       ///< The first and last of a row are only read by the filters.
    static constexpr double one_faint_edge = 2000; ///< In codes. It keeps a blank picture's scores near 0.
    static constexpr float floor = 16 * 256 * 256; ///< A piece's squared slopes, at 0.7 of an 8-bit code each.

    const float* load(std::size_t plane, int row, int line) {
        kernel::from_codes(planes_[plane].row(reflect(row, planes_[plane].height)), 0, 1, lines_[line]);
        return lines_[line].data();
    }

    void apply(LineFilter& filter, Line to) {
        filter.apply(lines_[loaded].data() + piece, lines_[to].first(chroma_sums_.size() * piece));
        // Shading has a steady slope, and says nothing of blur.
        for (std::size_t k = 0; k < chroma_sums_.size(); ++k) {
            kernel::remove_mean(lines_[to].subspan(k * piece, piece));
        }
    }

    /// Leaves chroma's slopes in their lines, and luma in `loaded`.
    void load_row(int row) {
        load(1, row, loaded);
        apply(chroma_filter_, slope_u);
        load(2, row, loaded);
        apply(chroma_filter_, slope_v);
        const float* u = lines_[slope_u].data();
        const float* v = lines_[slope_v].data();
        for (float& sum : chroma_sums_) {
            sum = kernel::correlate<1>(u, {u}, piece)[0] + kernel::correlate<1>(v, {v}, piece)[0];
            u += piece;
            v += piece;
        }
        if (down_lines_) {
            average_lines([&](int offset) { return load(0, row + offset, offset / 2 + 2); }, lines_[loaded]);
        } else {
            load(0, row, loaded);
        }
    }

    float score_row() {
        const kernel::Channels<const float> slopes{lines_[slope_y].data(), lines_[slope_u].data(),
                                                   lines_[slope_v].data()};
        float total = 0;
        for (std::size_t x = 0; const float chroma : chroma_sums_) {
            const auto [yy, yu, yv] =
                kernel::correlate<3>(slopes[0] + x, {slopes[0] + x, slopes[1] + x, slopes[2] + x}, piece);
            const float share = kernel::explained_share<float>({yy, yu, yv, chroma}, floor);
            // The fourth power leaves out the pieces that match by chance.
            total += std::sqrt(chroma) * (share * share) * (share * share);
            x += piece;
        }
        return total;
    }

    std::array<Plane, 3> planes_;
    bool down_lines_;
    LineStore<float> lines_;
    LineFilter chroma_filter_ = LineFilter::gaussian(against_noise).slope();
    std::vector<float> chroma_sums_;
};

/// What some scores say.
struct Verdict {
    ChromaBlur blur; ///< The mean of those that score nearly best, which cannot jump between frames as the best could.
    double lead;     ///< Of the best score over the worst.
};

inline Verdict soft_best(std::span<const ChromaBlur> blurs, const std::vector<double>& scores, double sharpness) {
    const auto [worst, best] = std::minmax_element(scores.begin(), scores.end());
    double across = 0;
    double delay = 0;
    double weights = 0;
    for (std::size_t k = 0; k < blurs.size(); ++k) {
        const double weight = scores[k] < *best ? std::pow((scores[k] - *worst) / (*best - *worst), sharpness) : 1;
        across += weight * blurs[k].across;
        delay += weight * blurs[k].delay;
        weights += weight;
    }
    return {{static_cast<float>(across / weights), static_cast<float>(delay / weights)}, *best - *worst};
}

/// From 0 to 1, and a half where `evidence` is what `chance` would give.
inline float belief(double evidence, double chance) {
    return static_cast<float>(evidence * evidence / (evidence * evidence + chance * chance));
}

/// How one of the two searches runs. The numbers were tuned on footage and graphics with known blurs and delays.
struct EdgeSearch {
    int row_step;     ///< Odd, so that it visits both fields.
    double sharpness; ///< The power to which `soft_best` raises each score.
    double chance;    ///< The lead that unrelated pictures give. For the delay, times the delay in samples.
};
inline constexpr EdgeSearch delay_search{.row_step = 17, .sharpness = 2.5, .chance = 0.06};
inline constexpr EdgeSearch blur_search{.row_step = 13, .sharpness = 16, .chance = 0.005};

/// In samples: from full bandwidth to a worn tape's, in steps of about 1.4, and one in their middle.
inline constexpr std::array tried_blurs{0.5F, 1.0F, 1.5F, 2.2F, 3.2F, 4.6F, 6.6F, ChromaBlur::widest};
inline constexpr float middling_blur = 3;

} // namespace detail

/// Finds the delay, and then the blur, that make luma's edges most like chroma's. They differ by encoder, and are far
/// larger on tape.
inline ChromaBlur measure_chroma_blur(const std::array<Plane, 3>& planes, bool down_lines, bool seeks_delay = true) {
    using detail::blur_search;
    using detail::delay_search;
    chromacomb::detail::require(!planes[0].empty() && !planes[1].empty() && !planes[2].empty(),
                                "measuring chroma's blur needs all three planes");
    detail::EdgeMatcher matcher(planes, down_lines);
    std::vector<ChromaBlur> blurs;
    for (int delay = -ChromaBlur::latest; delay <= ChromaBlur::latest; delay += 2) {
        blurs.push_back({detail::middling_blur, static_cast<float>(delay)});
    }
    float delay = 0;
    if (seeks_delay) {
        // The smaller the lead, the further chance can move the best delay.
        const auto [late, lead] =
            detail::soft_best(blurs, matcher.score(blurs, delay_search.row_step), delay_search.sharpness);
        delay = late.delay * detail::belief(lead * late.delay, delay_search.chance);
    }
    blurs.clear();
    for (const float across : detail::tried_blurs) {
        blurs.push_back({across, delay});
    }
    const auto [soft, lead] =
        detail::soft_best(blurs, matcher.score(blurs, blur_search.row_step), blur_search.sharpness);
    return {soft.across, delay, down_lines, detail::belief(lead, blur_search.chance)};
}

} // namespace chromacomb::restore
