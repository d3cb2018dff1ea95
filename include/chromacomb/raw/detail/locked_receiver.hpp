#pragma once

#include <chromacomb/raw/detail/field_ledger.hpp>
#include <chromacomb/raw/detail/field_painter.hpp>
#include <chromacomb/raw/detail/identify.hpp>
#include <chromacomb/raw/listener.hpp>

namespace chromacomb::detail {

/// A receiver that has found its raster. It gathers lines into fields, and keeps them alternating and in time
/// whatever becomes of the signal.
class LockedReceiver {
public:
    LockedReceiver(const Raster& raster, Identity identity, const RawSettings& settings, Pace pace)
        : format_(format_of(identity)), sample_rate_(settings.sample_rate), start_time_(settings.start_time),
          pace_(pace), tracker_(raster.tracker), timer_(raster.timer()),
          analyser_(tracker_.signal(), tracker_.period(), *identity.spec, *identity.levels, settings),
          painter_(tracker_.signal(), tracker_.period(), format_, pace == Pace::whole_fields) {
        lines_.reserve(most_lines_held);
        painter_.field().carrier.secam = identity.carriers;
        const bool starts_with_first = timer_.expected().is_first.value_or(true);
        const bool has_sync = analyser_.measure(raster.field(), starts_with_first ? 0 : 1);
        update_status();
        status_.signal.field_rate = sample_rate_ / raster.field_length();
        field_rate_ = field_rate_for(format_.spec(), status_.signal);
        const FieldLines first = raster.field();
        const double start = starts_with_first ? first[0].pulse.edge : first[first.count()].pulse.edge;
        status_.first_field_at = seconds_at(start);
        lead_in_ends_ = timer_.expected().line;
        if (!starts_with_first && has_sync) {
            FieldPainter painter(tracker_.signal(), tracker_.period(), format_, true);
            painter.field().carrier.secam = identity.carriers;
            painter.paint_field(1, first, analyser_);
            opening_field_ = std::move(static_cast<Field&>(painter.field()));
        }
    }

    [[nodiscard]] const VideoFormat& format() const { return format_; }
    [[nodiscard]] const RawStatus& status() const { return status_; }
    [[nodiscard]] Fraction field_rate() const { return field_rate_; }

    /// `step` needs the samples from the first of these times to the second.
    [[nodiscard]] double oldest_needed() const {
        return (lines_.empty() ? tracker_.due() : lines_.front().pulse.edge) - 2 * tracker_.period();
    }
    [[nodiscard]] double horizon() const { return tracker_.horizon(); }

    /// Where the next line is due.
    [[nodiscard]] double now() const { return tracker_.due(); }

    /// Whether the last field had steady lines, and ended at a field sync.
    [[nodiscard]] bool fits() const { return fits_; }

    /// Takes what a search has found in the signal up to `now`, since the lock stopped fitting.
    void reconsider(const Raster& raster) {
        if (!tracker_.can_follow(raster.period())) {
            return;
        }
        const bool was_other =
            std::exchange(is_other_raster_, raster.spec().lines_per_frame != format_.spec().lines_per_frame);
        if (is_other_raster_) {
            status_.other_raster_at = status_.other_raster_at.value_or(seconds_at(raster.field()[0].pulse.edge));
            disown_lines();
            return;
        }
        timer_.expect(raster.first, raster.interval);
        const auto last = std::find_if(raster.lines.rbegin(), raster.lines.rend(),
                                       [](const SyncedLine& line) { return line.is_ordinary(); });
        if (last != raster.lines.rend() &&
            (was_other || raster.polarity() != tracker_.signal().polarity || !tracker_.is_in_step_with(last->pulse))) {
            disown_lines();
            tracker_.resume(raster.tracker.signal(), last->pulse, raster.period());
            analyser_.set_polarity(raster.polarity());
            painter_.set_polarity(raster.polarity());
        }
    }

    /// Whether most of the next line lies before `time`.
    [[nodiscard]] bool has_line_before(double time) const {
        constexpr double most = 0.75;
        return tracker_.due() + most * tracker_.period() <= time;
    }

    /// The next `count` fields are followed, but neither drawn nor delivered.
    void skip(std::int64_t count) {
        to_skip_ += std::clamp<std::int64_t>(count, 0, std::numeric_limits<std::int64_t>::max() - to_skip_);
    }

    /// Takes one line. Returns whether that ended a field, and so freed its samples.
    bool step(ReceiverListener& listener) {
        lines_.push_back(is_other_raster_ ? tracker_.pass(period_that_keeps_time()) : tracker_.next());
        const std::optional<FieldBoundary> boundary = timer_.next(lines_.back());
        // What comes before the field sync that the search found is no field.
        if (boundary && boundary->line >= lead_in_ends_) {
            end_field(*boundary, listener);
        }
        if (pace_ == Pace::line_by_line && has_started_ && to_skip_ == 0) {
            paint_new_lines(listener);
        }
        return boundary.has_value();
    }

    /// Delivers the last field if it is whole.
    void finish(ReceiverListener& listener) {
        const FieldBoundary boundary = timer_.expected();
        if (!lines_.empty() && boundary.line <= lines_.back().number + 1) {
            end_field(boundary, listener);
        }
        // A record as short as an oscilloscope's may hold only a second field and then a first.
        if (status_.fields == 1 && !opening_field_.samples.empty()) {
            count_field(true);
            opening_field_.captured_at = status_.first_field_at + 1 / field_rate_.value();
            if (to_skip_ == 0) {
                listener.on_field(opening_field_);
            }
        }
    }

private:
    static VideoFormat format_of(Identity identity) {
        VideoFormat format = VideoFormat::of(identity.spec->system);
        format.levels = identity.levels->levels;
        return format;
    }

    [[nodiscard]] int parity() const { return static_cast<int>(status_.fields % 2); }

    [[nodiscard]] double seconds_at(double time) const { return start_time_ + std::max(time, 0.0) / sample_rate_; }

    [[nodiscard]] double period_that_keeps_time() const {
        return sample_rate_ / field_rate_.value() / timer_.lines_per_field();
    }

    /// The current field's pulses so far were not the signal's.
    void disown_lines() {
        for (SyncedLine& line : lines_) {
            line.pulse = {.edge = line.pulse.edge};
        }
    }

    void end_field(const FieldBoundary& next, ReceiverListener& listener) {
        const auto count = std::clamp<std::int64_t>(next.line - lines_.front().number, 0, std::ssize(lines_));
        const FieldLines lines({lines_.data(), static_cast<std::size_t>(count)});
        fits_ = next.has_sync && !is_other_raster_ &&
                share_in_step(lines, tracker_.period(), tracker_.signal().per_microsecond) > least_share_in_step;
        if (has_started_) {
            const int fields = ledger_.fields_for(lines.count() / timer_.lines_per_field(), next, parity() == 0);
            const double start = lines_.front().pulse.edge;
            if (fields > 0) {
                deliver(lines, start, listener);
            }
            if (fields > 1) {
                // The two share the stretch.
                deliver(FieldLines(), start + lines.count() * tracker_.period() / 2, listener);
            }
        }
        has_started_ = has_started_ || next.is_first.value_or(true);
        if (!next.is_on_time) {
            analyser_.expect_new_signal();
        }
        is_painting_ = false;
        lines_.erase(lines_.begin(), lines_.begin() + count);
    }

    void deliver(FieldLines lines, double start, ReceiverListener& listener) {
        const bool has_sync = analyser_.measure(lines, parity());
        const bool is_skipped = to_skip_ > 0;
        if (is_skipped) {
            --to_skip_;
        } else {
            paint_up_to(format_.height, has_sync ? lines : FieldLines(), listener);
        }
        is_painting_ = false;
        count_field(has_sync);
        if (!is_skipped) {
            painter_.field().captured_at = seconds_at(start);
            listener.on_field(painter_.field());
        }
    }

    void paint_new_lines(ReceiverListener& listener) {
        const FieldLines lines(lines_);
        const Interval wanted{is_painting_ ? painter_.started() : 0, std::min(lines.count() - 1, format_.height)};
        if (wanted.size() > 0) {
            analyser_.place(lines, wanted);
            paint_up_to(wanted.end, is_other_raster_ ? FieldLines() : lines, listener);
        }
    }

    /// Those that `lines` lacks are black.
    void paint_up_to(int end, FieldLines lines, ReceiverListener& listener) {
        if (!std::exchange(is_painting_, true)) {
            painter_.begin(status_.fields, analyser_);
        }
        if (painter_.started() < end) {
            for (int line = painter_.started(); line < end; ++line) {
                painter_.paint(lines, analyser_);
            }
            listener.on_lines(painter_.field(), painter_.finished());
        }
    }

    void count_field(bool has_sync) {
        ++status_.fields;
        if (!has_sync) {
            ++(is_other_raster_ ? status_.fields_of_other_raster : status_.fields_without_sync);
            return;
        }
        update_status();
        const BurstReport& burst = status_.signal.burst;
        const std::optional<secam::Carriers>& carriers = status_.signal.secam;
        const bool is_monochrome =
            carriers ? carriers->evidence == secam::Evidence::no_carrier : burst.state == BurstReport::State::absent;
        status_.fields_without_burst += is_monochrome ? 1 : 0;
        if (burst.state == BurstReport::State::unlocked) {
            ++status_.fields_unlocked;
            status_.unlocked_burst = burst;
        }
        status_.fields_clipped += analyser_.exposure().is_clipped ? 1 : 0;
        status_.fields_too_bright += analyser_.exposure().is_too_bright ? 1 : 0;
    }

    void update_status() {
        analyser_.describe(status_.signal);
        if (format_.spec().is_secam()) {
            status_.signal.secam = painter_.field().carrier.secam;
        }
        status_.signal.lines_per_field = timer_.lines_per_field();
        status_.signal.field_rate = sample_rate_ / (analyser_.period() * timer_.lines_per_field());
        status_.clock_error = analyser_.period() * format_.spec().line_rate() / sample_rate_ - 1;
    }

    VideoFormat format_;
    double sample_rate_;
    double start_time_;
    Pace pace_;
    LineTracker tracker_;
    FieldTimer timer_;
    FieldLedger ledger_;
    FieldAnalyser analyser_;
    FieldPainter painter_;
    std::vector<SyncedLine> lines_; ///< From the start of the current field.
    Field opening_field_;           ///< A whole second field before the first frame, if there was one.
    RawStatus status_;
    Fraction field_rate_;
    std::int64_t lead_in_ends_ = 0;
    bool has_started_ = false; ///< Whether the first whole frame has begun.
    bool is_painting_ = false;
    bool fits_ = true;
    bool is_other_raster_ = false; ///< Whether the signal has changed between 525 and 625 lines.
    std::int64_t to_skip_ = 0;
};

} // namespace chromacomb::detail
