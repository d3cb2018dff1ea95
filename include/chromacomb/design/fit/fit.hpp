#pragma once

#include <chromacomb/design/fit/camera.hpp>
#include <chromacomb/design/fit/optimiser.hpp>
#include <chromacomb/design/fit/rewire.hpp>

namespace chromacomb::fit {

/// How long to fit, and to what size.
struct Schedule {
    int steps = 30'000;           ///< Of the optimiser.
    int examples_per_step = 8;    ///< Whose gradients are summed.
    float rate = 0.0035F;         ///< The largest step size.
    std::size_t weights = 11'000; ///< The model is pruned to this many, which sets the separator's speed.
    std::uint64_t seed = 1;       ///< The same seed gives the same fit.
};

/// Films scenes of `material`, each with the rows that a model reads.
inline std::vector<Scene> film_scenes(const Material& material, const Spec& spec, const std::vector<int>& row_reach,
                                      int count, std::uint64_t seed) {
    Camera camera(material, spec, row_reach, seed);
    std::vector<Scene> scenes;
    scenes.reserve(static_cast<std::size_t>(count));
    while (std::ssize(scenes) < count) {
        scenes.push_back(camera.film());
    }
    return scenes;
}

namespace detail {

/// The error that is usual in such an example. Dividing by it makes a decibel count alike in every kind of video.
inline float usual_error(const Example& example, bool spans_fields) {
    // Root mean square, as shares of white.
    constexpr float in_graphics = 0.016F;
    constexpr float in_photographs = 0.008F;
    constexpr float left_when_still = 0.35F; // Of those, for a comb that spans fields.
    constexpr float left_of_noise = 0.6F;
    const bool is_drawn = example.subject == Subject::still_graphics || example.subject == Subject::moving_graphics;
    const bool is_still = example.subject == Subject::still_graphics || example.subject == Subject::still_photograph;
    const float error =
        (is_drawn ? in_graphics : in_photographs) * (is_still && spans_fields && !example.edited ? left_when_still : 1);
    return std::hypot(error, left_of_noise * example.noise);
}

} // namespace detail

/// Improves `model` on `scenes`. The loss is each example's root mean square error, over the error that is usual
/// for it. `report(step, loss)` is called now and then.
inline void fit(fitted::Model& model, const std::vector<Scene>& scenes, const Spec& spec, const Schedule& schedule,
                const std::function<void(int, double)>& report = {}) {
    constexpr float error_floor = 5e-4F;
    constexpr double warm_up_steps = 150;
    constexpr double pruning_begins = 0.01;
    constexpr double pruning_ends = 0.6;
    constexpr double cooling = 0.8; // The share of the steps over which the rate falls to zero.
    // A fit has about so many reviews, at intervals that start at the least and double.
    constexpr int reviews = 100;
    constexpr int least_interval = 20;
    constexpr int most_interval = 400;
    const int review_interval = std::clamp(schedule.steps / reviews, least_interval, most_interval);
    const auto first_size = static_cast<double>(model.size());

    chromacomb::detail::require(!scenes.empty(), "fitting needs at least one scene");
    connect_noise_levels(model);
    Random random(schedule.seed);
    Transmitter transmitter(spec, random.bits());
    Example example;
    Optimiser optimiser(model);
    Gradient gradient(model);
    double loss = 0;
    for (int step = 1, reviewed = 0; step <= schedule.steps; ++step) {
        for (int k = 0; k < schedule.examples_per_step; ++k) {
            const Scene& scene = random.among(scenes);
            transmitter.send(scene, random.among(scenes), example);
            const float error = std::sqrt(gradient.forward(example) + error_floor * error_floor);
            const float usual = detail::usual_error(example, model.field_reach() > 0);
            gradient.backward(example, 1 / (2 * error * usual));
            loss += error / usual;
        }
        const double done = static_cast<double>(step) / schedule.steps;
        const double share = std::min({step / warm_up_steps, 1.0, (1 - done) / cooling});
        optimiser.step(gradient.values(), schedule.rate * static_cast<float>(share));

        if (step - reviewed >= std::min(review_interval, least_interval + reviewed) || step == schedule.steps) {
            const double left = std::clamp((pruning_ends - done) / (pruning_ends - pruning_begins), 0.0, 1.0);
            const auto target = static_cast<double>(schedule.weights);
            optimiser.review(
                static_cast<std::size_t>(std::lround(target * std::pow(first_size / target, left * left * left))));
            gradient = Gradient(model);
            if (report) {
                report(step, loss / ((step - reviewed) * schedule.examples_per_step));
            }
            loss = 0;
            reviewed = step;
        }
    }
}

/// A model's signal-to-error ratios in decibels, from the mean of the examples' root mean square errors.
struct Scores {
    std::array<double, 4> clean{}; ///< For each `Subject`, with no noise, edit or fault; NaN if there is none.
    double degraded = 0;           ///< For all the other examples.
};

/// How well a model separates some scenes.
inline Scores score(const fitted::Model& model, const std::vector<Scene>& scenes, const Spec& spec, int examples) {
    constexpr std::size_t degraded = 4;
    constexpr float noticeable_noise = 1e-3F; // As a share of white. Quantisation alone has less.
    chromacomb::detail::require(!scenes.empty(), "scoring needs at least one scene");
    Transmitter transmitter(spec, 0);
    Example example;
    Gradient runner(model);
    std::array<double, degraded + 1> sums{};
    std::array<int, degraded + 1> counts{};
    for (std::size_t k = 0; k < static_cast<std::size_t>(examples); ++k) {
        transmitter.send(scenes[k % scenes.size()], scenes[(k + 1) % scenes.size()], example);
        const auto kind =
            example.edited || example.noise > noticeable_noise ? degraded : static_cast<std::size_t>(example.subject);
        sums[kind] += std::sqrt(runner.forward(example));
        ++counts[kind];
    }
    const auto decibels = [&](std::size_t kind) { return -20 * std::log10(sums[kind] / counts[kind]); };
    return {{decibels(0), decibels(1), decibels(2), decibels(3)}, decibels(degraded)};
}

} // namespace chromacomb::fit
