#pragma once

#include <chromacomb/signal/field.hpp>
#include <chromacomb/sync/clamp.hpp>
#include <chromacomb/sync/detail/sync_gate.hpp>
#include <chromacomb/sync/field_sync.hpp>
#include <chromacomb/sync/time_base.hpp>

namespace chromacomb {

/// What sync says of a stored field. Levels are codes, and each line's times are columns of its own row.
struct SyncReading {
    std::vector<SyncedLine> lines;         ///< One for each row, or none if the field has no sync.
    std::optional<FieldSync> field_sync{}; ///< The first, in half-lines from the start of row 0.
    double depth = 0;                      ///< From `Clamp`.
    double jitter = 0;                     ///< From `TimeBase`.
    double noise = 0;                      ///< From `TimeBase`.
};

/// Runs the receiver's pulse finder, `TimeBase` and `Clamp` on stored fields. Each reading depends on its field alone.
///
/// A stored row begins at about the leading edge of sync, and so shares that with the row before. The lines' starts are
/// therefore timed by the ends of their pulses, less the standard's width.
///
///     SyncMeter meter(format);
///     for (const SyncedLine& line : meter.measure(field).lines) { use(line.start, line.blanking); }
class SyncMeter {
public:
    explicit SyncMeter(const VideoFormat& format)
        : format_(detail::validated(format)), microsecond_(format.spec().sample_rate() / 1e6),
          samples_(format.samples_per_field() + 2 * margin(), 0) {}

    [[nodiscard]] SyncReading measure(const Field& field) {
        detail::require_size(format_, field.samples.size());
        samples_.restart(margin(), static_cast<float>(format_.levels.blanking));
        samples_.append<std::uint16_t>(field.samples);
        samples_.hold_last(margin());

        SyncReading reading;
        if (const std::optional<FoundPulse> usual = usual_pulse()) {
            read_rows(*usual, reading);
            place_and_clamp(*usual, reading);
            count_in_columns(reading.lines);
        }
        return reading;
    }

private:
    /// Samples before and after the field, for the gates to run into.
    [[nodiscard]] std::size_t margin() const { return 2 * static_cast<std::size_t>(format_.width); }
    [[nodiscard]] detail::Signal signal() const { return {&samples_, microsecond_}; }
    [[nodiscard]] double start_of(std::int64_t row) const { return static_cast<double>(row * format_.width); }

    /// The median of a few rows' pulses, moved to row 0, if most of them have one and agree on its place.
    [[nodiscard]] std::optional<FoundPulse> usual_pulse() const {
        constexpr int rows = 15;
        constexpr double agreement = 1.5; // µs: more than any bend, and a fifth of the search.
        const double column = format_.burst.begin - format_.spec().burst.begin;
        const double reach = detail::SyncGate::most_skew * microsecond_;
        std::vector<double> edges;
        std::vector<double> tips;
        std::vector<double> porches;
        for (int i = 1; i <= rows; ++i) {
            const double row = start_of(i * format_.height / (rows + 1));
            if (const auto pulse = detail::find_line_pulse(signal(), row + column - reach, row + column + reach)) {
                edges.push_back(pulse->edge - row);
                tips.push_back(pulse->tip);
                porches.push_back(pulse->back_porch);
            }
        }
        const double edge = edges.empty() ? 0 : median_of(edges);
        const auto agrees = [&](double other) { return std::abs(other - edge) < agreement * microsecond_; };
        if (std::count_if(edges.begin(), edges.end(), agrees) <= rows / 2) {
            return std::nullopt;
        }
        const double porch = median_of(porches);
        return FoundPulse{SyncPulse::line, edge, median_of(tips), porch, porch};
    }

    void read_rows(const FoundPulse& usual, SyncReading& reading) const {
        const auto gate = detail::SyncGate::like(signal(), usual);
        FieldSyncDetector detector;
        reading.lines.resize(static_cast<std::size_t>(format_.height));
        for (std::int64_t row = 0; SyncedLine & line : reading.lines) {
            line.number = row++;
            const double due = start_of(line.number) + usual.edge;
            line.pulse = gate.pulse_about(due).value_or(FoundPulse{.edge = due});
            gate.read_halves(line, format_.width);
            if (line.is_ordinary()) {
                detail::measure_end(gate.signal, line.pulse, gate.depth);
            }
            if (!reading.field_sync) {
                reading.field_sync = detector.next(line);
            }
        }
    }

    void place_and_clamp(const FoundPulse& usual, SyncReading& reading) const {
        std::vector<SyncedLine> by_ends = reading.lines;
        for (SyncedLine& line : by_ends) {
            line.pulse.edge = line.pulse.end - detail::line_pulse_width * microsecond_;
            if (std::isnan(line.pulse.end)) {
                line.pulse = {.edge = start_of(line.number) + usual.edge};
            }
        }
        TimeBase time(microsecond_, format_.width);
        time.measure(FieldLines(by_ends));
        for (std::size_t row = 0; row < by_ends.size(); ++row) {
            by_ends[row].pulse = reading.lines[row].pulse;
        }
        reading.lines = std::move(by_ends);

        Clamp clamp;
        clamp.measure(FieldLines(reading.lines), time.ripple());
        reading.depth = clamp.depth();
        reading.jitter = time.jitter();
        reading.noise = time.noise();
    }

    void count_in_columns(std::span<SyncedLine> lines) const {
        for (SyncedLine& line : lines) {
            for (double* time : {&line.pulse.edge, &line.pulse.end, &line.steady_start, &line.start}) {
                *time -= start_of(line.number);
            }
        }
    }

    VideoFormat format_;
    double microsecond_;
    detail::SampleBuffer samples_;
};

} // namespace chromacomb
