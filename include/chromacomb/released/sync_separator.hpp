#pragma once

#include <chromacomb/kernel/search.hpp>
#include <chromacomb/raw/settings.hpp>
#include <chromacomb/released/pulse.hpp>
#include <chromacomb/stream/resampler.hpp>
#include <chromacomb/sync/detail/tolerances.hpp>

namespace chromacomb {

/// Finds the sync pulses in composite video of any gain and offset, with sync at the bottom.
///
/// It filters out the colour and most of the noise, and slices what is left halfway between sync tip and blanking.
/// Both levels are found afresh in every millisecond, so there is no lock to lose. The pulses do not depend on how
/// the input is split.
///
///     SyncSeparator separator(28636363);
///     separator.push(block, [&](const Pulse& pulse) { pulses.push_back(pulse); });
class SyncSeparator {
public:
    /// `sample_rate` is in hertz.
    explicit SyncSeparator(double sample_rate)
        : factor_(factor_for(sample_rate)), per_microsecond_(sample_rate / factor_ / 1e6),
          line_(static_cast<std::size_t>(longest_line * per_microsecond_)), filter_({1, factor_}, triangle(factor_)),
          coarse_(needed() + filter_.most_output(detail::piece_size)) {
        found_.reserve(needed() / 4);
        levels_.reserve(needed() / 4);
    }

    /// A pulse is reported at most this many samples after it starts.
    [[nodiscard]] double latency() const { return static_cast<double>(needed()) * factor_ + filter_.latency(); }

    /// Forgets the signal so far.
    void reset() {
        filter_.reset();
        held_ = 0;
        resume_ = edge_reach;
        origin_ = 0;
    }

    /// Takes the next samples, which are finite, and calls `sink(pulse)` in time order.
    template <class Sink>
    void push(std::span<const float> samples, Sink&& sink) {
        while (!samples.empty()) {
            const std::size_t count = std::min(samples.size(), detail::piece_size);
            held_ += filter_.process(samples.first(count), std::span(coarse_).subspan(held_));
            samples = samples.subspan(count);
            if (held_ >= needed()) {
                search_window();
                std::for_each(found_.begin(), found_.end(), std::ref(sink));
                std::copy(coarse_.data() + window(), coarse_.data() + held_, coarse_.data());
                held_ -= window();
                origin_ += static_cast<double>(window());
            }
        }
    }

private:
    static constexpr std::size_t window_lines = 16;
    static constexpr std::size_t edge_reach = 2; ///< Coarse samples that an edge spreads to each side.

    /// Coarse samples are taken at about this rate in hertz, where their filter has its null near the colour carrier.
    static constexpr double coarse_rate = 4e6;
    static constexpr int least_factor = 3;
    /// Sync takes between 28% and all of the swing, so a first slice just under that lies within it.
    static constexpr float first_slice = 0.22F;

    // In microseconds. Pulses are 2.3, 4.7 and 27 long, and the shortest blanking after one is 4.7.
    static constexpr double longest_line = 66;
    static constexpr double shortest_equalising = 1.6;
    static constexpr double shortest_line_pulse = 3.4;
    static constexpr double longest_line_pulse = 7;
    static constexpr double shortest_broad = 18;
    static constexpr double longest_broad = 36;
    static constexpr double porch_length = 3.8;

    static int factor_for(double sample_rate) {
        return std::max(static_cast<int>(std::lround(detail::checked_rate(sample_rate) / coarse_rate)), least_factor);
    }

    /// Triangles one step apart sum to a constant, so the area under an edge tells its time exactly.
    static PolyphaseFilter triangle(int step) {
        return {2 * static_cast<std::size_t>(step), 0,
                [=](double distance) { return std::max(0.0, step - std::abs(distance)); }};
    }

    [[nodiscard]] std::size_t window() const { return window_lines * line_; }

    /// A pulse that starts in the window ends within one more line.
    [[nodiscard]] std::size_t needed() const { return window() + line_; }

    void search_window() {
        std::array<float, window_lines> lowest{};
        std::array<float, window_lines> highest{};
        for (std::size_t i = 0; i < window_lines; ++i) {
            const kernel::Extremes extremes = kernel::extremes(std::span(coarse_).subspan(i * line_, line_));
            lowest[i] = extremes.lowest;
            highest[i] = extremes.highest;
        }
        const float bottom = median_of(lowest);
        std::size_t end = slice(bottom + first_slice * (median_of(highest) - bottom));
        if (!found_.empty()) {
            levels_.clear();
            for (const Pulse& pulse : found_) {
                levels_.push_back((pulse.tip + pulse.porch) / 2);
            }
            end = slice(median_of(levels_));
        }
        resume_ = std::max(end, window() + edge_reach) - window();
    }

    /// Fills `found_` with the pulses below `level`, and returns where the last of them ends.
    std::size_t slice(float level) {
        // Windows overlap a little, because an edge moves when the level does.
        const auto starts = std::span<const float>(coarse_).first(window() + 3 * edge_reach);
        const auto ends = std::span<const float>(coarse_).first(needed());
        found_.clear();
        std::size_t end = 0;
        std::size_t rise = kernel::find_not_below(starts, resume_, level);
        for (std::size_t fall = 0; (fall = kernel::find_below(starts, rise, level)) < starts.size();) {
            rise = kernel::find_not_below(ends, fall, level);
            if (const std::optional<Pulse> pulse = measure(fall, rise)) {
                found_.push_back(*pulse);
                end = rise;
            }
        }
        return end;
    }

    [[nodiscard]] static SyncPulse kind_of(double microseconds) {
        if (microseconds < shortest_equalising || microseconds > longest_broad) {
            return SyncPulse::none;
        }
        if (microseconds < longest_line_pulse) {
            return microseconds < shortest_line_pulse ? SyncPulse::equalising : SyncPulse::line;
        }
        return microseconds > shortest_broad ? SyncPulse::broad : SyncPulse::none;
    }

    [[nodiscard]] double mean(std::size_t from, std::size_t to) const {
        return std::accumulate(&coarse_[from], &coarse_[to], 0.0) / static_cast<double>(to - from);
    }

    [[nodiscard]] std::optional<Pulse> measure(std::size_t fall, std::size_t rise) const {
        const SyncPulse kind = kind_of(static_cast<double>(rise - fall) / per_microsecond_);
        if (kind == SyncPulse::none) {
            return std::nullopt;
        }
        const double tip = mean(fall + edge_reach, rise - edge_reach);
        const double porch = mean(rise + edge_reach, rise + static_cast<std::size_t>(porch_length * per_microsecond_));
        if (porch - tip < detail::least_depth) {
            return std::nullopt;
        }
        // How far an edge lies past the middle of the samples around it, from the share of them that is blanking.
        const auto excess = [&](std::size_t at) {
            const double share = (mean(at - edge_reach, at + edge_reach) - tip) / (porch - tip);
            return 2 * edge_reach * (std::clamp(share, 0.0, 1.0) - 0.5);
        };
        const double start = static_cast<double>(fall) - 0.5 + excess(fall);
        const double end = static_cast<double>(rise) - 0.5 - excess(rise);
        return Pulse{kind, (origin_ + start) * factor_ - filter_.latency(), (end - start) * factor_,
                     static_cast<float>(tip), static_cast<float>(porch)};
    }

    int factor_;
    double per_microsecond_;
    std::size_t line_; ///< Coarse samples that are sure to hold a pulse.
    Resampler filter_;
    AlignedVector<float> coarse_;
    std::size_t held_ = 0;
    std::size_t resume_ = edge_reach; ///< Where the search of this window starts.
    double origin_ = 0;               ///< Coarse samples before this window.
    std::vector<Pulse> found_;
    std::vector<float> levels_;
};

} // namespace chromacomb
