#pragma once

#include <chromacomb/io/capture_notes.hpp>
#include <chromacomb/signal/error.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace chromacomb {

/// When each stored field was captured, from its place in the RF. A tape's sound is recorded by that clock: it starts
/// before the first field, runs on where none could be decoded, and takes no notice of the deck's speed.
///
///     if (const auto timing = RfTiming::of(capture.field_notes(), 50)) { seconds = timing->time_of(field); }
class RfTiming {
public:
    /// Nothing unless the notes have places that rise. Metadata does not give the RF's rate, so without `rf_rate`, in
    /// hertz, it is taken as the usual rate that is nearest to what the places imply.
    static std::optional<RfTiming> of(std::span<const FieldNotes> fields, double field_rate,
                                      std::optional<double> rf_rate = {}) {
        detail::require(field_rate > 0 && rf_rate.value_or(1) >= 1, "the rates of fields and of RF must be positive");
        const double step = usual_step(fields);
        if (step < 1) {
            return std::nullopt;
        }
        return RfTiming(fields, field_rate, step, rf_rate ? rf_rate : usual_rate_near(step * field_rate));
    }

    /// In hertz.
    [[nodiscard]] double rf_rate() const { return rf_rate_; }
    /// If not, the rate is the one that the fields imply, so gaps show but the deck's speed does not.
    [[nodiscard]] bool knows_rate() const { return knows_rate_; }
    /// The seconds that a second of fields took, gaps apart. It is above 1 for a slow deck.
    [[nodiscard]] double speed() const { return period_ * field_rate_; }

    /// The seconds from the start of the RF to this stored field. Beyond those listed, fields run on evenly.
    [[nodiscard]] double time_of(std::int64_t field) const {
        const auto known = static_cast<std::size_t>(std::clamp<std::int64_t>(field, 0, std::ssize(delays_) - 1));
        return delays_[known] + static_cast<double>(field) * period_;
    }

    /// Whether a sound of this length has been fitted to the fields already: it lasts as long as they do, and nearer to
    /// that than to the RF that they span.
    [[nodiscard]] bool is_aligned(double seconds) const {
        const double misfit = std::abs(seconds - static_cast<double>(delays_.size()) / field_rate_);
        return misfit <= aligned_within_fields / field_rate_ && misfit <= std::abs(seconds - end());
    }

    /// Whether a sound of this length ends with the last field's RF.
    [[nodiscard]] bool spans(double seconds) const {
        constexpr double seconds_to_stop = 1.5; // Two recorders never stop at quite the same time.
        return seconds >= end() - aligned_within_fields / field_rate_ && seconds <= end() + seconds_to_stop;
    }

private:
    [[nodiscard]] double end() const { return time_of(std::ssize(delays_)); }

    /// An aligner may leave out an odd field at either end, and a length may be rounded.
    static constexpr double aligned_within_fields = 4;

    RfTiming(std::span<const FieldNotes> fields, double field_rate, double step, std::optional<double> rate)
        : field_rate_(field_rate), rf_rate_(rate.value_or(step * field_rate)), knows_rate_(rate.has_value()),
          period_(step / rf_rate_) {
        delays_.reserve(fields.size());
        for (std::size_t i = 0; i < fields.size(); ++i) {
            if (const std::optional<double> place = place_of(fields[i])) {
                const double delay = *place / rf_rate_ - static_cast<double>(i) * period_;
                delays_.resize(i, delays_.empty() ? delay : delays_.back());
                delays_.push_back(delay);
            }
        }
        delays_.resize(fields.size(), double{delays_.back()});
        remove_strays();
    }

    /// Padding copies its place from a neighbour, if it has one.
    static std::optional<double> place_of(const FieldNotes& field) {
        return field.rf_place && !field.is_padding ? std::optional(static_cast<double>(*field.rf_place)) : std::nullopt;
    }

    /// The mean distance between fields that follow with no gap, or 0.
    static double usual_step(std::span<const FieldNotes> fields) {
        std::vector<double> steps;
        for (std::size_t i = 1; i < fields.size(); ++i) {
            if (const auto before = place_of(fields[i - 1]), after = place_of(fields[i]); before && after) {
                steps.push_back(*after - *before);
            }
        }
        if (steps.empty()) {
            return 0;
        }
        const auto middle = steps.begin() + std::ssize(steps) / 2;
        std::nth_element(steps.begin(), middle, steps.end());
        const double median = *middle;
        // Places are rounded to a block, about a twentieth of a field, which only a mean sees through.
        std::erase_if(steps, [&](double step) { return std::abs(step - median) > std::abs(median) / 4; });
        double sum = 0;
        for (const double step : steps) {
            sum += step;
        }
        return sum / static_cast<double>(steps.size());
    }

    static std::optional<double> usual_rate_near(double rate) {
        // vhs-decode's own rate, then multiples of the colour carriers and other crystals of capture devices.
        constexpr std::array<double, 16> megahertz{
            40, 315.0 / 22, 315.0 / 11, 1575.0 / 88, 1575.0 / 44, 10, 13.5, 16, 20, 27, 32, 50, 54, 62.5, 65, 80};
        constexpr double widest_misfit = 0.015; // A deck's servo holds far closer than this.
        for (const double usual : megahertz) {
            if (std::abs(rate / (usual * 1e6) - 1) < widest_misfit) {
                return usual * 1e6;
            }
        }
        return std::nullopt;
    }

    /// A median of three keeps every gap, and drops a place that neither neighbour agrees with.
    void remove_strays() {
        for (std::size_t i = 1; i + 1 < delays_.size(); ++i) {
            const auto [low, high] = std::minmax(delays_[i - 1], delays_[i + 1]);
            if (std::abs(std::clamp(delays_[i], low, high) - delays_[i]) > period_ / 4) {
                delays_[i] = delays_[i - 1];
            }
        }
    }

    double field_rate_;
    double rf_rate_;
    bool knows_rate_;
    double period_;
    std::vector<double> delays_; ///< Of each field, after its time in an even run from 0.
};

} // namespace chromacomb
