#pragma once

#include <chromacomb/kernel/codes.hpp>
#include <chromacomb/signal/measured_field.hpp>
#include <chromacomb/sync/echo_finder.hpp>
#include <chromacomb/sync/sync_meter.hpp>

namespace chromacomb::restore {

/// Finds the echoes in a stored field's luma or composite, from the mean of its line pulses.
class EchoMeter {
public:
    explicit EchoMeter(const VideoFormat& format)
        : format_(format), sync_(format), lines_(lines_in(format.spec().active_rows, 1)),
          microsecond_(format.spec().sample_rate() / 1e6) {
        lines_.end -= head_switch;
    }

    /// Throws an `Error` if the field does not have the format's size.
    [[nodiscard]] std::vector<Echo> measure(const Field& field) {
        chromacomb::detail::require_size(format_, field);
        // Most fields need only a glance at some rows as they lie.
        constexpr int glance = 64;
        const int middle = (lines_.begin + lines_.end) / 2;
        const int column = std::clamp(format_.burst.begin - format_.spec().burst.begin, -format_.width, format_.width);
        std::vector<int> edges;
        for (int row = middle - glance / 2; row < middle + glance / 2; ++row) {
            edges.push_back(row * format_.width + column + (field.is_first ? 0 : format_.second_field_shift()));
        }
        if (!may_have_echoes(trace(field, edges))) {
            return {};
        }
        // Lines that are out of place would pass for an echo.
        edges = timed_edges(field);
        return std::ssize(edges) < glance ? std::vector<Echo>() : find_echoes(trace(field, edges));
    }

private:
    static constexpr int head_switch = 12; ///< The lines at the foot that are left out.

    /// In samples from the start of the field.
    std::vector<int> timed_edges(const Field& field) {
        std::vector<int> edges;
        for (const SyncedLine& line : sync_.measure(field).lines) {
            const auto row = static_cast<int>(line.number);
            if (lines_.contains(row) && line.is_ordinary() && !std::isnan(line.pulse.end)) {
                const double edge = line.pulse.end - chromacomb::detail::line_pulse_width * microsecond_;
                edges.push_back(row * format_.width + static_cast<int>(std::lround(edge)));
            }
        }
        return edges;
    }

    [[nodiscard]] PulseTrace trace(const Field& field, std::span<const int> edges) const {
        // In microseconds from the leading edge: room for the latest ghost of the picture, and the earliest.
        constexpr double before = 11;
        constexpr double after = 13;
        const auto lead = static_cast<int>(before * microsecond_);
        std::vector<float> sums(
            static_cast<std::size_t>(chromacomb::detail::round_up(lead + static_cast<int>(after * microsecond_), 16)));
        for (const int edge : edges) {
            kernel::add_codes(field.samples.data() + edge - lead, sums);
        }
        // What is left of the burst cancels across half a cycle.
        kernel::add<float>(sums.data(), sums.data() + 2, std::span(sums).first(sums.size() - 2));
        sums.resize(sums.size() - 2);
        constexpr float clipped_code = 150; // What noise leaves as the mean of samples that are clipped at 0.
        return {.samples = std::move(sums),
                .samples_per_microsecond = microsecond_,
                .edge = lead - 1.0,
                .floor = clipped_code * 2 * static_cast<float>(edges.size())};
    }

    VideoFormat format_;
    SyncMeter sync_;
    Interval lines_;
    double microsecond_; ///< In samples.
};

} // namespace chromacomb::restore
