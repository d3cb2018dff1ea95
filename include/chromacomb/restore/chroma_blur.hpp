#pragma once

#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/kernel/correlate.hpp>
#include <chromacomb/restore/detail/edge_profiles.hpp>
#include <chromacomb/signal/error.hpp>

#include <optional>

namespace chromacomb::restore {

/// How much softer chroma is than luma, and how far from it.
struct ChromaBlur {
    float across = 0;        ///< The deviation of a Gaussian, in samples, up to `widest`.
    float delay = 0;         ///< How many samples late it is, up to `latest` either way.
    bool down_lines = false; ///< Whether PAL's delay lines have averaged it too.
    float confidence = 1;    ///< From 0, for a picture with no edge in both, to 1.
    float down = 0;          ///< The deviation of a Gaussian down each field, in rows, up to `tallest`.
    float drop = 0;          ///< How many rows low it is, up to `lowest` either way.

    static constexpr float widest = 9;  ///< The most blur that is tried.
    static constexpr int latest = 20;   ///< The most delay that is tried, in samples.
    static constexpr float tallest = 4; ///< The most vertical blur that is tried.
    static constexpr int lowest = 8;    ///< The most drop that is tried, in rows.
};

/// What a `ChromaMeter` looks for.
struct ChromaSearch {
    bool down_lines = false; ///< Whether PAL's delay lines are known to have averaged chroma.
    bool seeks_delay = true;
    bool seeks_drop = true;
    bool seeks_blur_down = true;
};

namespace detail {

/// What chroma has been through down a field, line by line.
inline LineFilter down_the_field(const LineFilter& blur, bool down_lines) {
    return down_lines ? blur.then(LineFilter(vertical_weights::flat_delay_line)) : blur;
}

/// From 0 to 1, and a half where `evidence` is what `chance` would give.
inline float belief(double evidence, double chance) {
    return static_cast<float>(evidence * evidence / (evidence * evidence + chance * chance));
}

/// From 0 to 1, for a lead of so many standard errors.
inline float trust_in(double lead) {
    constexpr double by_chance = 1;
    constexpr double certain = 2.5;
    return static_cast<float>(std::clamp((lead - by_chance) / (certain - by_chance), 0.0, 1.0));
}

/// How many standard errors more a shift must lead by, when it has only this share of a perfect match. Colour that is
/// unrelated to luma has peaks too, but low ones.
inline double doubt_of_match(double share) {
    constexpr double unrelated = 0.02; // As on a generated landscape.
    constexpr double related = 0.05;
    return std::clamp((related - share) / (related - unrelated), 0.0, 1.0);
}

/// How far chroma lies from luma.
struct FoundShift {
    float best = 0;
    /// From 0 to 1. It falls to 0 as another shift comes near to tying, so the product cannot jump between frames.
    float trust = 0;

    [[nodiscard]] float within(float limit) const { return std::clamp(best * trust, -limit, limit); }
};

/// Finds the peak in the scores of some shifts, which are `step` apart and centred on none.
inline FoundShift likeliest_shift(std::span<const SiteScores> scores, float step) {
    constexpr double far_handicap = 0.15; // At the ends. It settles a pattern that repeats.
    const std::size_t middle = scores.size() / 2;
    const auto steps_to = [&](std::size_t k) { return static_cast<double>(k) - static_cast<double>(middle); };
    const auto share_of = [&](std::size_t k) { return 1 - far_handicap * std::abs(steps_to(k) / steps_to(0)); };
    std::vector<std::size_t> peaks;
    for (std::size_t k = 1; k + 1 < scores.size(); ++k) {
        if (scores[k].total > scores[k - 1].total && scores[k].total >= scores[k + 1].total) {
            peaks.push_back(k);
        }
    }
    if (peaks.empty()) {
        return {};
    }
    const std::size_t best = *std::max_element(peaks.begin(), peaks.end(), [&](std::size_t a, std::size_t b) {
        return scores[a].total * share_of(a) < scores[b].total * share_of(b);
    });
    const double before = scores[best - 1].total;
    const double after = scores[best + 1].total;
    const double shift = steps_to(best) + (after - before) / (2 * (2 * scores[best].total - before - after));
    // It must beat the same shift the other way, and every other peak. A small shift is likelier, and risks less.
    const double rival_share = std::abs(steps_to(best)) > 1 ? 1 : 0.8;
    const std::size_t side = best != middle ? best : shift < 0 ? middle - 1 : middle + 1;
    double lead = scores[side].lead_over(scores[2 * middle - side]);
    for (const std::size_t other : peaks) {
        if (other != best) {
            lead =
                std::min(lead, scores[best].lead_over(scores[other], rival_share * share_of(other) / share_of(best)));
        }
    }
    return {static_cast<float>(shift) * step, trust_in(lead - doubt_of_match(scores[best].total))};
}

} // namespace detail

/// Finds the shifts, and then the blurs, that make luma's edges most like chroma's. They differ by encoder, and are far
/// larger on tape.
///
///     const ChromaBlur blur = ChromaMeter().measure(std::array{planes}, {.down_lines = true});
class ChromaMeter {
public:
    /// `frames` have one size. A run of them gives a result that changes less from one frame to the next.
    [[nodiscard]] ChromaBlur measure(std::span<const std::array<Plane, 3>> frames, const ChromaSearch& search = {}) {
        check(frames);
        const detail::EdgeSurvey upright(frames, detail::course_across);
        const detail::EdgeSurvey level(frames, detail::course_down);
        // At a sloping edge each shift looks like the other, so they are sought in turn until they settle.
        detail::FoundShift delay;
        detail::FoundShift drop;
        std::optional<int> rows;
        std::optional<int> samples;
        for (int round = 0; round < most_rounds; ++round) {
            if (is_stale(rows, 2 * static_cast<int>(std::lround(drop.best / 2)), 1)) {
                profiles_.gather(upright.sites(), detail::course_across, *rows, search.down_lines);
                delay = search.seeks_delay ? find_delay() : delay;
            }
            if ((search.seeks_drop || search.seeks_blur_down) &&
                is_stale(samples, static_cast<int>(std::lround(delay.best)), 2)) {
                profiles_down_.gather(level.sites(), detail::course_down, *samples);
                drop = search.seeks_drop ? find_drop(search.down_lines) : drop;
            }
        }
        ChromaBlur blur{.delay = delay.within(ChromaBlur::latest),
                        .down_lines = search.down_lines,
                        .drop = drop.within(ChromaBlur::lowest)};
        blur.down = search.seeks_blur_down ? find_blur_down(blur) : 0;
        const Verdict along = soft_best(tried_across, [&](double deviation) {
            return profiles_
                .score(Filter::gaussian(std::hypot(deviation, detail::course_across.against_noise), blur.delay))[0]
                .total;
        });
        blur.across = along.deviation;
        blur.confidence = along.confidence;
        return blur;
    }

private:
    using Filter = detail::LineFilter;

    /// In samples: from full bandwidth to a worn tape's, in steps of about 1.4.
    static constexpr std::array tried_across{0.5F, 1.0F, 1.5F, 2.2F, 3.2F, 4.6F, 6.6F, ChromaBlur::widest};
    static constexpr double disc_across = 2.5;
    static constexpr double tape_across = 6;
    /// In rows. A deck's comb gives 1.4 in NTSC and 2.8 in PAL.
    static constexpr std::array tried_down{0.0F, 1.0F, 1.5F, 2.1F, 2.9F, ChromaBlur::tallest};
    static constexpr double middling_down = 0.9; ///< In lines.

    static constexpr int most_rounds = 3;

    /// Whether profiles that were read `aside` must be read again, since the shift is now `wanted`. It then updates
    /// that.
    static bool is_stale(std::optional<int>& aside, int wanted, int tolerance) {
        const bool is_far = !aside || std::abs(*aside - wanted) > tolerance;
        aside = is_far ? wanted : aside;
        return is_far;
    }

    struct Verdict {
        float deviation;
        float confidence;
    };

    static void check(std::span<const std::array<Plane, 3>> frames) {
        chromacomb::detail::require(!frames.empty() && frames.size() <= 32, "measuring chroma takes 1 to 32 frames");
        for (const std::array<Plane, 3>& planes : frames) {
            for (const Plane& plane : planes) {
                chromacomb::detail::require(!plane.empty() && plane.width == frames[0][0].width &&
                                                plane.height == frames[0][0].height,
                                            "measuring chroma's blur needs all three planes, of one size");
            }
        }
    }

    /// The mean of the deviations that score nearly best, which cannot jump between frames as the best could.
    template <std::size_t Count, class ScoreOf>
    static Verdict soft_best(const std::array<float, Count>& deviations, ScoreOf score_of) {
        // Both were tuned on footage and graphics with known blurs.
        constexpr double sharpness = 16;
        constexpr double chance_lead = 0.005;
        std::array<double, Count> scores{};
        std::transform(deviations.begin(), deviations.end(), scores.begin(), score_of);
        const auto [worst, best] = std::minmax_element(scores.begin(), scores.end());
        double sum = 0;
        double weights = 0;
        for (std::size_t k = 0; k < Count; ++k) {
            const double weight = scores[k] < *best ? std::pow((scores[k] - *worst) / (*best - *worst), sharpness) : 1;
            sum += weight * deviations[k];
            weights += weight;
        }
        return {static_cast<float>(sum / weights), detail::belief(*best - *worst, chance_lead)};
    }

    /// The blur is not yet known, so it adds the scores of a disc's and a tape's.
    detail::FoundShift find_delay() {
        constexpr int step = 2;
        const auto score = [&](double blur) {
            return profiles_.score(Filter::gaussian(blur), ChromaBlur::latest / step + 1, step);
        };
        std::vector<detail::SiteScores> scores = score(disc_across);
        const std::vector<detail::SiteScores> on_tape = score(tape_across);
        for (std::size_t k = 0; k < scores.size(); ++k) {
            scores[k] += on_tape[k];
        }
        return detail::likeliest_shift(scores, step);
    }

    /// Tries every row, as whole lines and as those less a half.
    detail::FoundShift find_drop(bool down_lines) {
        const auto score = [&](double delay) {
            return profiles_down_.score(detail::down_the_field(Filter::gaussian(middling_down, delay), down_lines),
                                        ChromaBlur::lowest / 2 + 1);
        };
        const std::vector<detail::SiteScores> whole = score(0);
        const std::vector<detail::SiteScores> half = score(-0.5);
        std::vector<detail::SiteScores> scores;
        for (std::size_t k = 1; k < whole.size(); ++k) {
            scores.insert(scores.end(), {half[k], whole[k]});
        }
        scores.pop_back();
        return detail::likeliest_shift(scores, 1);
    }

    float find_blur_down(const ChromaBlur& blur) {
        const auto score = [&](double rows) {
            const Filter comb =
                Filter::gaussian(std::hypot(rows / 2, detail::course_down.against_noise), blur.drop / 2);
            return profiles_down_.score(detail::down_the_field(comb, blur.down_lines))[0].total;
        };
        const Verdict found = soft_best(tried_down, score);
        return found.deviation * found.confidence;
    }

    detail::EdgeProfiles profiles_;
    detail::EdgeProfiles profiles_down_;
};

/// Measures one frame along its rows alone.
inline ChromaBlur measure_chroma_blur(const std::array<Plane, 3>& planes, bool down_lines, bool seeks_delay = true) {
    return ChromaMeter().measure(std::array<std::array<Plane, 3>, 1>{planes}, {down_lines, seeks_delay, false, false});
}

} // namespace chromacomb::restore
