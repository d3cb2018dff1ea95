#pragma once

#include <chromacomb/decode/auto_colour.hpp>
#include <chromacomb/raw/detail/edge_shape.hpp>
#include <chromacomb/raw/detail/picture_leak.hpp>
#include <chromacomb/raw/detail/picture_range.hpp>
#include <chromacomb/raw/detail/picture_survey.hpp>
#include <chromacomb/raw/detail/sequence_lock.hpp>
#include <chromacomb/sync/clamp.hpp>

namespace chromacomb::detail {

/// Runs the time base, the clamp, the gain control and the colour locks over the lines of each field, and keeps what
/// they measure.
class FieldAnalyser {
public:
    /// The fields will be of the standard `spec`, and the signal has the sync depth and set-up of `levels`.
    FieldAnalyser(const Signal& signal, double period, const Spec& spec, const Spec& levels,
                  const RawSettings& settings)
        : signal_(signal), settings_(settings), spec_(&spec), levels_(&levels), time_(signal.per_microsecond, period),
          range_(levels, settings, signal.polarity), carrier_(signal, spec), sequence_(spec) {}

    /// Places a whole field, and learns from it. Returns false, and does neither, if it has too little sync.
    bool measure(FieldLines lines, int parity) {
        const auto has_sync = [](const SyncedLine& line) { return line.is_ordinary(); };
        if (std::count_if(lines.begin(), lines.end(), has_sync) < spec_->lines_per_field() / sparsest_sync) {
            return false;
        }
        if (std::any_of(lines.begin(), lines.end(), [](const SyncedLine& line) { return line.is_new_signal; })) {
            expect_new_signal();
        }
        leak_.measure(signal_, lines);
        leak_.remove(signal_, lines, lines.all(), time_.period());
        edge_shape_.measure(leak_.without(signal_), lines);
        time_.measure(lines, edge_shape_.half_amplitude());
        clamp_.measure(lines, time_.ripple());
        range_.measure(lines, clamp_.depth());
        // SECAM has no phase to lock to. Its lines are identified once they are drawn.
        if (!spec_->is_secam()) {
            carrier_.measure(lines, range_.standard_burst(), time_.period());
        }
        if (carrier_.report().state == BurstReport::State::locked) {
            sequence_.measure(lines, carrier_, time_);
            // A deck's two heads can differ, so each kind of field has a level of its own.
            burst_levels_[static_cast<std::size_t>(parity)].update(carrier_.report().level);
        }
        noise_ = noise_in(signal_, lines, *spec_);
        exposure_ = exposure_of(signal_, lines, range_.white(), noise_);
        return true;
    }

    /// Places some lines by what earlier fields taught. The line after them has come.
    void place(FieldLines lines, Interval wanted) {
        leak_.remove(signal_, lines, {wanted.begin, lines.count()}, time_.period());
        time_.place(lines, {wanted.begin, lines.count()});
        clamp_.place(lines, wanted);
        if (!spec_->is_secam()) {
            carrier_.place(lines, wanted);
            sequence_.place(lines, carrier_.lines(), wanted);
        }
    }

    void expect_new_signal() {
        carrier_.forget();
        sequence_.forgive();
        leak_.forget();
    }

    /// Levels that were given by hand keep their heights above blanking.
    void set_polarity(double polarity) {
        signal_.polarity = polarity;
        carrier_.set_polarity(polarity);
    }

    [[nodiscard]] const PictureRange& range() const { return range_; }
    [[nodiscard]] double period() const { return time_.period(); }
    [[nodiscard]] const SentCarrier& carrier_on(int line) const { return carrier_.lines()[line]; }
    [[nodiscard]] const Exposure& exposure() const { return exposure_; }

    [[nodiscard]] BurstReport burst() const {
        BurstReport report = carrier_.report();
        report.is_standard = report.state != BurstReport::State::locked || sequence_.holds();
        return report;
    }

    /// In a field of this parity, as a share of the standard's.
    [[nodiscard]] double burst_level(int parity) const {
        const double steady = burst_levels_[static_cast<std::size_t>(parity)].value();
        const double level = steady > 0 ? steady : carrier_.report().level;
        const double own = spec_->burst_amplitude / levels_->burst_amplitude;
        if (own == 1) {
            return level;
        }
        // Equipment that mixes two standards has no one right height. Either's will do.
        return level / std::clamp(level, std::min(own, 1.0), highest_burst * std::max(own, 1.0));
    }

    [[nodiscard]] float colour_gain(int parity) const {
        return settings_.auto_colour ? colour_gain_for(burst_level(parity)) : 1;
    }

    /// Fills in what it knows of the last field.
    void describe(SignalReport& report) const {
        report.is_inverted = signal_.polarity < 0;
        report.sync_tip = signal_.polarity * (range_.blanking() - clamp_.depth());
        report.blanking = signal_.polarity * range_.blanking();
        report.peak = signal_.polarity * (range_.blanking() + exposure_.peak);
        report.jitter = time_.jitter() / settings_.sample_rate;
        report.noise = noise_ / range_.white();
        report.burst = burst();
    }

private:
    /// A field with sync on fewer than one line in so many is taken for noise.
    static constexpr int sparsest_sync = 8;
    /// Of a standard burst: the most that ITU-R BT.470-6 allows.
    static constexpr double highest_burst = 1.1;

    Signal signal_;
    RawSettings settings_;
    const Spec* spec_;
    const Spec* levels_;
    PictureLeak leak_;
    EdgeShape edge_shape_;
    TimeBase time_;
    Clamp clamp_;
    PictureRange range_;
    CarrierLock carrier_;
    SequenceLock sequence_;
    std::array<SteadyLevel, 2> burst_levels_;
    double noise_ = 0;
    Exposure exposure_;
};

} // namespace chromacomb::detail
