#pragma once

#include <chromacomb/signal/field.hpp>
#include <chromacomb/sync/clamp.hpp>
#include <chromacomb/sync/detail/sync_gate.hpp>
#include <chromacomb/sync/field_sync.hpp>
#include <chromacomb/sync/time_base.hpp>

#include <numeric>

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
          window_(3 * static_cast<std::size_t>(format.width), 0) {}

    [[nodiscard]] SyncReading measure(const Field& field) {
        SyncReading reading;
        if (const std::optional<FoundPulse> usual = usual_pulse(field)) {
            read_rows(field, *usual, reading);
            place_and_clamp(*usual, reading);
            count_in_columns(reading.lines);
        }
        return reading;
    }

    /// The median of a few rows' pulses, if most of them have one and agree on its place. With it, the two calls below
    /// read a part of what `measure` does, in a fraction of the time.
    [[nodiscard]] std::optional<FoundPulse> usual_pulse(const Field& field) {

        constexpr double agreement = 1.5; // µs: more than any bend, and a fifth of the search.
        const double column = format_.burst.begin - format_.spec().burst.begin;
        const double reach = detail::SyncGate::most_skew * microsecond_;
        std::vector<double> edges;
        std::vector<double> tips;
        std::vector<double> porches;
        for (int i = 1; i <= sampled_rows; ++i) {
            const double due = load(field, sampled_row(i), column, search_gate);
            if (const auto pulse = detail::find_line_pulse(signal(), due - reach, due + reach)) {
                edges.push_back(pulse->edge - due + column);
                tips.push_back(pulse->tip);
                porches.push_back(pulse->back_porch);
            }
        }
        const double edge = edges.empty() ? 0 : median_of(edges);
        const auto agrees = [&](double other) { return std::abs(other - edge) < agreement * microsecond_; };
        if (std::count_if(edges.begin(), edges.end(), agrees) <= sampled_rows / 2) {
            return std::nullopt;
        }
        const double porch = median_of(porches);
        return FoundPulse{SyncPulse::line, edge, median_of(tips), porch, porch};
    }

    /// The `end`, `tip` and `back_porch` of each row's pulse. The end is `unmeasured` unless that is a line pulse.
    [[nodiscard]] std::vector<FoundPulse> line_pulses(const Field& field, const FoundPulse& usual) {
        const auto gate = detail::SyncGate::like(signal(), usual);
        const auto search = [&](int row) {
            const double due = load(field, row, usual.edge, search_gate);
            FoundPulse pulse = usual;
            pulse.edge = due;
            detail::measure_end(gate.signal, pulse, gate.depth);
            constexpr double most_offset = 1.7; // µs. An equalising pulse ends not much earlier.
            if (!(std::abs((pulse.end - due) / microsecond_ - detail::line_pulse_width) < most_offset)) {
                pulse = gate.pulse_about(due).value_or(FoundPulse{.edge = due});
                if (pulse.kind == SyncPulse::line) {
                    detail::measure_end(gate.signal, pulse, gate.depth);
                }
            }
            move(pulse, usual.edge - due);
            return pulse;
        };
        // Most pulses end where those of a few rows do, and need no search.
        std::vector<double> ends;
        for (int i = 1; i <= sampled_rows; ++i) {
            if (const double end = search(sampled_row(i)).end; !std::isnan(end)) {
                ends.push_back(end);
            }
        }
        FoundPulse expected = usual;
        expected.end = ends.empty() ? unmeasured : median_of(ends);
        std::vector<FoundPulse> pulses;
        pulses.reserve(static_cast<std::size_t>(format_.height));
        for (int row = 0; row < format_.height; ++row) {
            const std::optional<FoundPulse> pulse = pulse_as_expected(field, row, expected);
            pulses.push_back(pulse ? *pulse : search(row));
        }
        return pulses;
    }

    /// The kind of pulse that starts each half of some `rows`. It goes by the time spent at the level of sync, so the
    /// rows may be 3 µs out of place.
    [[nodiscard]] std::vector<SyncPulse> half_line_pulses(const Field& field, const FoundPulse& usual, Interval rows) {
        // In microseconds: each lies between the lengths of two kinds.
        constexpr double shortest_equalising = 1;
        constexpr double shortest_line = 3.5;
        constexpr double shortest_broad = 16;
        detail::require_within(rows, 0, format_.height, "rows of sync");
        std::vector<SyncPulse> kinds;
        for (int half = 2 * rows.begin; half < 2 * rows.end; ++half) {
            const double due = load(field, half / 2, usual.edge + half % 2 * format_.width / 2.0, half_line_gate);
            const std::size_t low = kernel::count_within(signal().stored(due, half_line_gate.from, half_line_gate.to),
                                                         static_cast<float>(usual.tip - usual.depth()),
                                                         static_cast<float>(1.5 * usual.depth()));
            const double length = static_cast<double>(low) / microsecond_;
            kinds.push_back(length > shortest_broad        ? SyncPulse::broad
                            : length > shortest_line       ? SyncPulse::line
                            : length > shortest_equalising ? SyncPulse::equalising
                                                           : SyncPulse::none);
        }
        return kinds;
    }

private:
    /// All that a measurement can read, in microseconds from when its pulse is due.
    struct Gate {
        double from;
        double to;
    };

    static constexpr int sampled_rows = 15;

    static constexpr Gate search_gate{-13, 24};
    static constexpr Gate line_gate{search_gate.from, 62};
    static constexpr Gate half_line_gate{-3, 28};

    [[nodiscard]] int sampled_row(int number) const { return number * format_.height / (sampled_rows + 1); }
    [[nodiscard]] detail::Signal signal() const { return {&window_, microsecond_}; }
    [[nodiscard]] double start_of(std::int64_t row) const { return static_cast<double>(row * format_.width); }

    /// Fills the window with the gate about a `column` of a row, and returns that column's time in it. Blanking stands
    /// in before the field, and its last sample after.
    double load(const Field& field, std::int64_t row, double column, Gate gate) {
        detail::require_size(format_, field.samples.size());
        const double due = start_of(row) + column;
        const auto first = static_cast<std::ptrdiff_t>(std::floor(due + gate.from * microsecond_)) - 1;
        constexpr int granule = 64; // Samples that are converted fastest together.
        const std::ptrdiff_t end =
            first + detail::round_up(static_cast<int>((gate.to - gate.from) * microsecond_) + 4, granule);
        const std::ptrdiff_t from = std::clamp<std::ptrdiff_t>(first, 0, std::ssize(field.samples) - 1);
        const std::ptrdiff_t to = std::clamp(end, from + 1, std::ssize(field.samples));
        window_.restart(static_cast<std::size_t>(std::max<std::ptrdiff_t>(from - first, 0)),
                        static_cast<float>(format_.levels.blanking));
        window_.append<std::uint16_t>({field.samples.data() + from, field.samples.data() + to});
        if (end > to) {
            window_.hold_last(static_cast<std::size_t>(end - to));
        }
        return due - static_cast<double>(from);
    }

    /// `detail::measure_end` in one step, with gates of whole samples, for a pulse that ends about where `expected`
    /// does.
    [[nodiscard]] std::optional<FoundPulse> pulse_as_expected(const Field& field, int row, FoundPulse expected) const {
        // In samples, at either rate: the gates, and how far the end may move in the middle one.
        constexpr int tip = 40;
        constexpr int edge = 12;
        constexpr int porch = 48; // Whole cycles, around all of the burst.
        constexpr int gap = 4;
        constexpr double most_offset = 1.5;
        constexpr double depth_tolerance = 0.2;
        if (!(expected.end > edge + gap + tip && expected.end < format_.width - edge - gap - porch)) {
            return std::nullopt;
        }
        const int first = static_cast<int>(expected.end) + 1 - edge / 2;
        const auto mean = [codes = field.samples.data() + row * format_.width + first](int from, int count) {
            return std::accumulate(codes + from, codes + from + count, 0) * (1.0 / count);
        };
        FoundPulse pulse = expected;
        pulse.tip = mean(-gap - tip, tip);
        pulse.back_porch = mean(edge + gap / 2, porch);
        const double height = pulse.back_porch - pulse.tip;
        if (!(std::abs(height - expected.depth()) < depth_tolerance * expected.depth())) {
            return std::nullopt;
        }
        pulse.end = first - 0.5 + edge * (pulse.back_porch - mean(0, edge)) / height;
        return std::abs(pulse.end - expected.end) < most_offset ? std::optional(pulse) : std::nullopt;
    }

    static void move(FoundPulse& pulse, double later) {
        pulse.edge += later;
        pulse.end += later;
    }

    void read_rows(const Field& field, const FoundPulse& usual, SyncReading& reading) {
        const auto gate = detail::SyncGate::like(signal(), usual);
        FieldSyncDetector detector;
        reading.lines.resize(static_cast<std::size_t>(format_.height));
        for (std::int64_t row = 0; SyncedLine & line : reading.lines) {
            line.number = row++;
            const double due = load(field, line.number, usual.edge, line_gate);
            line.pulse = gate.pulse_about(due).value_or(FoundPulse{.edge = due});
            gate.read_halves(line, format_.width);
            if (line.is_ordinary()) {
                detail::measure_end(gate.signal, line.pulse, gate.depth);
            }
            move(line.pulse, start_of(line.number) + usual.edge - due);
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
    detail::SampleBuffer window_; ///< The part of the field that is being read.
};

} // namespace chromacomb
