#pragma once

#include <chromacomb/sync/detail/pulse_misfit.hpp>
#include <chromacomb/sync/echo.hpp>

namespace chromacomb {

namespace detail {

/// Explains a pulse's misfit by one echo after another. Each is the best of a coarse list, refined by Gauss and Newton.
class EchoSearch {
public:
    /// Some echoes, and what undoing them leaves.
    struct Fit {
        std::vector<Echo> echoes{};
        std::vector<float> samples{};
        std::optional<PulseMisfit> misfit{};
        Orthonormal::Vector left{};
        double error = std::numeric_limits<double>::infinity(); ///< The sum of the squares of `left`.
    };

    /// A pulse with less error has no clear echo. Sound tapes have about half of it. See `PulseMisfit::of`.
    static constexpr double least_error = 1e-3;

    explicit EchoSearch(const PulseTrace& trace) : trace_(trace) {
        const double rate = trace.samples_per_microsecond;
        require(rate >= 8 && trace.blank_from < 0 && trace.width > 0 && trace.blank_until > trace.width,
                "a pulse's trace needs 8 samples a microsecond, and blanking on each side of the pulse");
        require(trace.edge + (trace.blank_from - PulseMisfit::search) * rate >= 2 &&
                    trace.edge + (trace.blank_until + PulseMisfit::search) * rate + 3 <= std::ssize(trace.samples),
                "a pulse's trace must run 1.5 microseconds past its blanking at each end");
        for (int n = static_cast<int>(trace.edge); n < trace.edge + trace.width * rate; ++n) {
            if (trace.samples[static_cast<std::size_t>(n)] < trace.floor) {
                clipped_ = {clipped_.size() == 0 ? n - 1 : clipped_.begin, n + 2};
            }
        }
    }

    [[nodiscard]] Fit with(std::vector<Echo> echoes) const {
        Fit fit{std::move(echoes)};
        fit.samples = without(fit.echoes, trace_.samples);
        fit.misfit = PulseMisfit::around(trace_, fit.samples);
        if (fit.misfit) {
            allow_for_the_usual(fit);
            fit.left = fit.misfit->of(fit.samples);
            fit.error = Orthonormal::dot(fit.left, fit.left);
        }
        return fit;
    }

    /// With one more echo, if any explains a good part of the error.
    [[nodiscard]] std::optional<Fit> extended(const Fit& fit) const {
        constexpr double least_share = 0.25;
        std::optional<Fit> best;
        const std::array guesses{guess(fit, ghosts()), guess(fit, smears()), guess(fit, halos())};
        const double most = std::max({guesses[0].saving, guesses[1].saving, guesses[2].saving});
        for (const auto& [echo, saving] : guesses) {
            if (saving > std::max(least_share * fit.error, most / 2) && clarity_of(echo) > 0.5) {
                std::vector<Echo> echoes = fit.echoes;
                echoes.push_back(echo);
                if (Fit tried = refined(with(std::move(echoes))); tried.error < (best ? best->error : fit.error)) {
                    best = std::move(tried);
                }
            }
        }
        return best;
    }

    /// Whether it is more than a sound deck, player or decoder leaves.
    static bool is_clear(const Echo& echo) {
        constexpr double quickest_halo = 0.47; // In microseconds. Quicker ringing is that of a tape's band limit.
        constexpr double most_damping = 1.1;   // A halo with more hardly rings, and passes for an edge's shape.
        constexpr double slowest_smear = 1.6;  // In microseconds. It is a little more than VHS's de-emphasis.
        const bool is_distinct = echo.kind == Echo::Kind::halo
                                     ? echo.time > quickest_halo && echo.damping < most_damping
                                     : echo.kind == Echo::Kind::ghost || echo.time < slowest_smear;
        return is_distinct && clarity_of(echo) > 1;
    }

private:
    // In microseconds. A nearer ghost is part of the edge.
    static constexpr double nearest_ghost = 0.4;
    static constexpr double earliest_ghost = -4;

    struct Guess {
        Echo echo{};
        double saving = 0;
    };

    /// Its strength, over the most that a sound signal shows.
    static double clarity_of(const Echo& echo) {
        constexpr double usual_ghost = 0.04;
        constexpr double usual_smear = 0.09;
        constexpr double usual_peak = 0.3; // Of a halo's response, above 1.
        if (echo.kind == Echo::Kind::halo) {
            return echo.strength / echo.damping / usual_peak;
        }
        return std::abs(echo.strength) / (echo.kind == Echo::Kind::ghost ? usual_ghost : usual_smear);
    }

    [[nodiscard]] std::vector<Echo> ghosts() const {
        constexpr double spacing = 0.3; // About an edge's length.
        std::vector<Echo> echoes;
        for (int k = 0; nearest_ghost + k * spacing < trace_.blank_until - nearest_ghost; ++k) {
            const double time = nearest_ghost + k * spacing;
            echoes.push_back({Echo::Kind::ghost, 0, time});
            if (-time > earliest_ghost) {
                echoes.push_back({Echo::Kind::ghost, 0, -time});
            }
        }
        return echoes;
    }

    static std::vector<Echo> smears() {
        return {{Echo::Kind::smear, 0, 0.3}, {Echo::Kind::smear, 0, 0.7}, {Echo::Kind::smear, 0, 1.6}};
    }

    static std::vector<Echo> halos() {
        std::vector<Echo> echoes;
        for (const double period : {0.42, 0.52, 0.65, 0.8, 1.0, 1.3, 1.7}) {
            echoes.push_back({Echo::Kind::halo, 0, period, 0.7});
        }
        return echoes;
    }

    /// Within what is likely, and what can be undone without raising the noise much.
    static Echo bounded(Echo echo) {
        if (echo.kind == Echo::Kind::ghost) {
            const double distance = std::max(std::abs(echo.time), nearest_ghost);
            return {echo.kind, std::clamp(echo.strength, -0.6, 0.35), std::copysign(distance, echo.time)};
        }
        if (echo.kind == Echo::Kind::smear) {
            return {echo.kind, std::clamp(echo.strength, -1.0, 0.5), std::clamp(echo.time, 0.15, 2.0)};
        }
        return {echo.kind, std::clamp(echo.strength, 0.0, 2.0), std::clamp(echo.time, 0.3, 2.5),
                std::clamp(echo.damping, 0.15, 2.0)};
    }

    [[nodiscard]] std::vector<float> without(std::span<const Echo> echoes, std::vector<float> samples) const {
        for (const Echo& echo : echoes) {
            undo(echo, trace_.samples_per_microsecond, samples);
        }
        return samples;
    }

    /// Every deck leaves a faint, slow smear. And where the signal was clipped, it may have been anything.
    void allow_for_the_usual(Fit& fit) const {
        constexpr Echo slow_smear{Echo::Kind::smear, 0.05, 3};
        std::vector<float> change = without({&slow_smear, 1}, fit.samples);
        kernel::subtract<float>(change.data(), fit.samples.data(), change);
        fit.misfit->allow(change);

        const int pieces = std::min(clipped_.size(), 8);
        for (int piece = 0; piece < pieces; ++piece) {
            std::vector<float> lost(change.size());
            const auto start = [&](int k) { return lost.begin() + clipped_.begin + clipped_.size() * k / pieces; };
            std::fill(start(piece), start(piece + 1), 1.0F);
            fit.misfit->allow(without(fit.echoes, std::move(lost)));
        }
    }

    /// How much of the misfit would go if the fit's samples became these.
    static Orthonormal::Vector change_to(std::vector<float> samples, const Fit& fit) {
        kernel::subtract<float>(fit.samples.data(), samples.data(), samples);
        return fit.misfit->of(samples);
    }

    [[nodiscard]] Guess guess(const Fit& fit, const std::vector<Echo>& candidates) const {
        constexpr double trial = 0.05;
        Guess best;
        for (Echo echo : candidates) {
            echo.strength = trial;
            const Orthonormal::Vector change = change_to(without({&echo, 1}, fit.samples), fit);
            const double match = Orthonormal::dot(change, fit.left);
            const double multiple = match / (Orthonormal::dot(change, change) + std::numeric_limits<float>::min());
            echo.strength *= multiple;
            if (match * multiple > best.saving && bounded(echo).strength != 0) {
                best = {bounded(echo), match * multiple};
            }
        }
        return best;
    }

    /// The numbers that a fit can change.
    static std::vector<double*> numbers_of(std::vector<Echo>& echoes) {
        std::vector<double*> numbers;
        for (Echo& echo : echoes) {
            numbers.insert(numbers.end(), {&echo.strength, &echo.time});
            if (echo.kind == Echo::Kind::halo) {
                numbers.push_back(&echo.damping);
            }
        }
        return numbers;
    }

    [[nodiscard]] Fit refined(Fit fit) const {
        constexpr int most_steps = 6;
        constexpr double settled = 0.95; // A step that leaves this share of the error is the last.
        for (int step = 0; step < most_steps && fit.misfit; ++step) {
            Fit next = stepped(fit);
            const bool is_last = !(next.error < settled * fit.error);
            if (next.error < fit.error) {
                fit = std::move(next);
            }
            if (is_last) {
                break;
            }
        }
        return fit;
    }

    [[nodiscard]] Fit stepped(const Fit& fit) const {
        constexpr double nudge = 0.005;
        constexpr double longest_step = 0.25;
        std::vector<Echo> echoes = fit.echoes;
        const std::vector<double*> numbers = numbers_of(echoes);
        Orthonormal slopes;
        for (double* number : numbers) {
            *number += nudge;
            slopes.add(change_to(without(echoes, trace_.samples), fit));
            *number -= nudge;
        }
        const std::vector<float> nudges = slopes.weights_for(fit.left);
        double longest = longest_step;
        for (const float count : nudges) {
            longest = std::max(longest, std::abs(nudge * count));
        }
        for (std::size_t k = 0; k < numbers.size(); ++k) {
            *numbers[k] += nudge * nudges[k] * longest_step / longest;
        }
        std::transform(echoes.begin(), echoes.end(), echoes.begin(), bounded);
        return with(std::move(echoes));
    }

    const PulseTrace& trace_;
    Interval clipped_; ///< The samples of the tip that are, and one to each side.
};

} // namespace detail

/// Whether a pulse is wrong enough for `find_echoes` to search, which takes much longer.
inline bool may_have_echoes(const PulseTrace& trace) {
    const detail::EchoSearch::Fit fit = detail::EchoSearch(trace).with({});
    return fit.misfit && fit.error >= detail::EchoSearch::least_error;
}

/// The echoes that a pulse clearly has: up to three, which between them explain nearly all that is wrong with both its
/// edges. A band limit, clipping and mild ringing give none. Throws an `Error` if the trace's times do not fit it.
inline std::vector<Echo> find_echoes(const PulseTrace& trace) {
    using Search = detail::EchoSearch;
    constexpr std::size_t most_echoes = 3;
    const Search search(trace);
    Search::Fit fit = search.with({});
    const double error = fit.error;
    while (fit.misfit && fit.error >= Search::least_error && fit.echoes.size() < most_echoes) {
        std::optional<Search::Fit> better = search.extended(fit);
        if (!better) {
            break;
        }
        fit = std::move(*better);
    }
    // A strong echo leaves more unexplained, but never much.
    const bool is_explained =
        fit.error < std::clamp(error / 5, Search::least_error, 4 * Search::least_error) && fit.error < error / 2;
    std::erase_if(fit.echoes, [=](const Echo& echo) { return !is_explained || !Search::is_clear(echo); });
    return fit.echoes;
}

} // namespace chromacomb
