#pragma once

#include <chromacomb/kernel/feedback.hpp>
#include <chromacomb/stream/fir.hpp>

#include <cstring>
#include <numeric>

// Feedback from the sample before cannot be vectorised. So both of a response's polynomials are multiplied by one that
// leaves the denominator with only every 8th or 16th term, and a whole pack of outputs then depends only on earlier
// packs.
namespace chromacomb::detail {

/// A response in that form, with its numerator in two short factors.
struct LookAhead {
    using Polynomial = std::vector<double>;

    /// All but every so many of `wide_taps` are zero.
    static constexpr std::size_t wide_step = 4;

    Polynomial close_taps;
    Polynomial wide_taps{1};
    std::vector<double> feedback; ///< The weights of the outputs that lie 1, 2, 3... times `delay` back.

    LookAhead(const Polynomial& numerator, Polynomial denominator, std::size_t delay) {
        require(!numerator.empty() && !denominator.empty() && denominator[0] != 0,
                "a recursive filter needs a numerator, and a denominator whose first term is not 0");
        const Polynomial scale{1 / denominator[0]};
        close_taps = product(numerator, scale);
        denominator = product(denominator, scale);
        // A(z) A(-z) has no odd terms, so each step doubles the distance between terms.
        for (std::size_t step = 1; step < delay; step *= 2) {
            Polynomial mirrored = denominator;
            for (std::size_t k = step; k < mirrored.size(); k += 2 * step) {
                mirrored[k] = -mirrored[k];
            }
            Polynomial& taps = step < wide_step ? close_taps : wide_taps;
            taps = product(taps, mirrored);
            denominator = product(denominator, mirrored);
        }
        for (std::size_t k = delay; k < denominator.size(); k += delay) {
            feedback.push_back(-denominator[k]);
        }
        for (const Polynomial* weights : {&close_taps, &wide_taps, &feedback}) {
            require(std::isfinite(std::accumulate(weights->begin(), weights->end(), 0.0)),
                    "a filter's taps must be finite");
        }
    }

    /// By how much the feedback multiplies the power of rounding errors. It is infinite unless they die away.
    [[nodiscard]] double noise_gain() const {
        // Levinson's recursion, run backwards, gives one reflection coefficient for each order.
        double gain = 1;
        for (std::vector<double> weights = feedback; !weights.empty();) {
            const double reflection = weights.back();
            const double kept = 1 - reflection * reflection;
            if (kept <= 0) {
                return HUGE_VAL;
            }
            gain /= kept;
            weights.pop_back();
            const std::vector<double> reversed(weights.rbegin(), weights.rend());
            for (std::size_t k = 0; k < weights.size(); ++k) {
                weights[k] = (weights[k] + reflection * reversed[k]) / kept;
            }
        }
        return gain;
    }

private:
    static Polynomial product(const Polynomial& a, const Polynomial& b) {
        Polynomial result(a.size() + b.size() - 1);
        for (std::size_t i = 0; i < a.size(); ++i) {
            for (std::size_t k = 0; k < b.size(); ++k) {
                result[i + k] += a[i] * b[k];
            }
        }
        return result;
    }
};

/// Runs a `LookAhead` of `kernel::feedback_delay` in `float`.
class SinglePrecision {
public:
    explicit SinglePrecision(const LookAhead& form)
        : close_taps_(form.close_taps), wide_taps_(form.wide_taps), feedback_(form.feedback.size()),
          outputs_(depth() + piece_size) {
        std::transform(form.feedback.begin(), form.feedback.end(), feedback_.begin(), kernel::to_weight<float>);
    }

    void reset() {
        close_taps_.reset();
        wide_taps_.reset();
        std::fill_n(outputs_.begin(), depth(), 0.0F);
    }

    /// `in` is at most `piece_size` long.
    void run(std::span<const float> in, std::span<float> out) {
        close_taps_.process(in, out);
        wide_taps_.process(out, out);
        const std::span piece(outputs_.data() + depth(), in.size());
        kernel::feed_back(out.data(), feedback_, piece);
        std::copy(piece.begin(), piece.end(), out.begin());
        std::copy_n(outputs_.data() + piece.size(), depth(), outputs_.data());
    }

private:
    [[nodiscard]] std::size_t depth() const { return feedback_.size() * kernel::feedback_delay; }

    Fir<float> close_taps_;
    Fir<float> wide_taps_;
    std::vector<float> feedback_;
    AlignedVector<float> outputs_; ///< The latest, and room for a piece more.
};

/// Runs a `LookAhead` of `kernel::precise_delay` in `double`.
class DoublePrecision {
public:
    explicit DoublePrecision(const LookAhead& form)
        : close_taps_(form.close_taps), feedback_(form.feedback),
          depth_(
              round_up(std::max(close_taps_.size(), feedback_.size() * kernel::precise_delay), kernel::precise_delay)),
          trickle_(kernel::feedback_trickle * (1 - std::accumulate(feedback_.begin(), feedback_.end(), 0.0))) {
        for (std::size_t k = 0; k < form.wide_taps.size(); k += LookAhead::wide_step) {
            wide_taps_.push_back(form.wide_taps[k]);
        }
        stages_.fill(AlignedVector<double>(depth_ + piece_size));
    }

    void reset() {
        for (AlignedVector<double>& stage : stages_) {
            std::fill_n(stage.begin(), depth_, 0.0);
        }
    }

    /// `in` is at most `piece_size` long.
    void run(std::span<const float> in, std::span<float> out) {
        const auto stage = [&](std::size_t k) {
            return std::span(stages_[k]).subspan(depth_, round_up(in.size(), kernel::precise_delay));
        };
        std::copy(in.begin(), in.end(), stage(0).begin());
        kernel::filter_precisely(stage(0).data(), close_taps_, 1, {}, 0, stage(1));
        kernel::filter_precisely(stage(1).data(), wide_taps_, LookAhead::wide_step, feedback_, trickle_, stage(2));
        std::transform(stage(2).data(), stage(2).data() + in.size(), out.begin(), kernel::to_weight<float>);
        for (AlignedVector<double>& samples : stages_) {
            std::memmove(samples.data(), samples.data() + in.size(), depth_ * sizeof(double));
        }
    }

private:
    std::vector<double> close_taps_;
    std::vector<double> wide_taps_;
    std::vector<double> feedback_;
    std::size_t depth_;
    double trickle_; ///< Less by the feedback's gain, so that it shows no more than in `float`.
    std::array<AlignedVector<double>, 3> stages_; ///< The input, and each factor's output, after `depth_` earlier ones.
};

} // namespace chromacomb::detail
