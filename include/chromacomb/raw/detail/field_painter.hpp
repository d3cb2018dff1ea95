#pragma once

#include <chromacomb/decode/detail/remodulator.hpp>
#include <chromacomb/raw/detail/field_analyser.hpp>
#include <chromacomb/secam/identifier.hpp>
#include <chromacomb/sync/detail/line_interpolator.hpp>

namespace chromacomb::detail {

/// Draws placed lines into a field: it resamples each to 4fsc and scales it to 16-bit codes in one pass, and moves
/// its colour to the standard's carrier if it has another.
class FieldPainter {
public:
    /// `looks_ahead` lets the comb for a foreign carrier use the lines below, and wait for them.
    FieldPainter(const Signal& signal, double period, const VideoFormat& format, bool looks_ahead)
        : signal_(signal), format_(format), samples_per_line_(4 * format.spec().cycles_per_line.value()),
          filter_(line_interpolator(format.spec(), period * format.spec().line_rate())), remodulator_(format),
          looks_ahead_(looks_ahead) {
        field_.samples.reserve(format.samples_per_field());
        field_.chroma.reserve(format.samples_per_field());
        field_.carrier.lines.reserve(static_cast<std::size_t>(format.height));
        if (format.spec().is_secam()) {
            identifier_.emplace(format);
        }
    }

    [[nodiscard]] MeasuredField& field() { return field_; }

    void set_polarity(double polarity) { signal_.polarity = polarity; }

    /// How many lines have been started, and how many of those are finished.
    [[nodiscard]] int started() const { return started_; }
    [[nodiscard]] int finished() const { return finished_; }

    /// Begins field `number` of the output, with what `analyser` now knows.
    void begin(std::int64_t number, const FieldAnalyser& analyser) {
        const BurstReport burst = analyser.burst();
        const int parity = static_cast<int>(number % 2);
        first_line_ = lines_before_field(format_.spec(), number);
        started_ = finished_ = 0;
        black_ = analyser.range().black();
        gain_ = format_.levels.range() / (analyser.range().white() - analyser.range().black());
        burst_level_ = analyser.burst_level(parity);
        colour_gain_ = analyser.colour_gain(parity);
        if (!burst.is_standard) {
            remodulator_.tune(full_turn * burst.cycles_per_line / samples_per_line_, burst.cycles_per_line,
                              burst.has_v_switch);
        }

        // Separators cache by index, and a field that was abandoned must not lend them its lines.
        field_.index = begun_++;
        field_.is_first = parity == 0;
        field_.colour_gain = burst.is_standard ? colour_gain_ : 1;
        field_.samples.resize(format_.samples_per_field());
        // A decoder might take a burst that could not be locked for a true one. An empty chroma plane shows it none.
        const bool is_pair = !burst.is_standard || burst.state == BurstReport::State::unlocked;
        field_.chroma.resize(is_pair ? format_.samples_per_field() : 0);
        field_.carrier.lines.resize(static_cast<std::size_t>(format_.height));
        field_.carrier.has_colour = false;
    }

    /// Draws a whole field that `analyser` has just measured.
    void paint_field(std::int64_t number, FieldLines lines, const FieldAnalyser& analyser) {
        begin(number, analyser);
        while (started_ < format_.height) {
            paint(lines, analyser);
        }
    }

    /// Starts the next line, which is black if `lines` lacks it.
    void paint(FieldLines lines, const FieldAnalyser& analyser) {
        const std::span out(field_.samples.data() + std::ptrdiff_t{started_} * format_.width,
                            static_cast<std::size_t>(format_.width));
        SentCarrier carrier;
        if (started_ < lines.count() && is_held(lines[started_])) {
            const SyncedLine& line = lines[started_];
            const double step = line.length / samples_per_line_;
            const double offset = format_.levels.black - (line.blanking + black_) * gain_;
            filter_.sample(signal_.samples->data(), line.start - signal_.samples->begin(), step, out,
                           {static_cast<float>(signal_.polarity * gain_), static_cast<float>(offset)});
            carrier = analyser.carrier_on(started_);
            carrier.step *= step;
        } else {
            std::fill(out.begin(), out.end(), static_cast<std::uint16_t>(format_.levels.black));
        }
        if (identifier_) {
            identify(*identifier_, started_);
        } else {
            note_colour(started_, carrier);
        }
        ++started_;
        if (field_.chroma.empty()) {
            finished_ = started_;
            return;
        }
        remodulator_.take(field_, started_ - 1, carrier);
        const int waiting = looks_ahead_ && started_ < format_.height ? remodulator_.reach() : 0;
        for (; finished_ < started_ - waiting; ++finished_) {
            LineCarrier& standard = field_.carrier.lines[static_cast<std::size_t>(finished_)];
            standard = standard_carrier_on(format_.spec(), first_line_ + finished_);
            remodulator_.give(field_, finished_, started_, standard, burst_level_, colour_gain_);
        }
    }

private:
    [[nodiscard]] bool is_held(const SyncedLine& line) const {
        const double edge = line.pulse.edge;
        constexpr double usual_line = 64; // µs
        // In lines: how far its start may lie from its pulse, how wrong its length may be, and how late its end.
        constexpr double most_shift = 0.25;
        constexpr double most_stretch = 0.1;
        constexpr double latest_end = 1.12;
        const double period = usual_line * signal_.per_microsecond;
        // These bounds, unlike the buffer's own, do not depend on how the input was split.
        return std::abs(line.start - edge) < most_shift * period && std::abs(line.length / period - 1) < most_stretch &&
               line.start + line.length < edge + latest_end * period;
    }

    void identify(secam::LineIdentifier& identifier, int line) {
        if (line + 1 == format_.height) {
            identifier.identify(field_, field_.carrier);
        } else if (!looks_ahead_) {
            identifier.follow(field_, line, field_.carrier);
        }
    }

    void note_colour(int line, const SentCarrier& sent) {
        FieldCarrier& carrier = field_.carrier;
        carrier.lines[static_cast<std::size_t>(line)] = LineCarrier::at_degrees(sent.phase / radians(1), sent.v_sign);
        if (sent.has_colour) {
            const bool continues = carrier.has_colour && carrier.coloured.end == line;
            carrier.coloured = {continues ? carrier.coloured.begin : line, line + 1};
            carrier.has_colour = true;
        }
    }

    Signal signal_;
    VideoFormat format_;
    double samples_per_line_;
    PolyphaseFilter filter_;
    Remodulator remodulator_;
    std::optional<secam::LineIdentifier> identifier_;
    bool looks_ahead_;
    MeasuredField field_;
    std::int64_t begun_ = 0;
    std::int64_t first_line_ = 0; ///< In the output's colour sequence.
    int started_ = 0;
    int finished_ = 0;
    double black_ = 0;
    double gain_ = 0;
    double burst_level_ = 0;
    float colour_gain_ = 1;
};

} // namespace chromacomb::detail
