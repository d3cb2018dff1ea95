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
    LockedReceiver(Raster& raster, Identity identity, const RawSettings& settings, Pace pace)
        : format_(format_of(identity)), sample_rate_(settings.sample_rate), pace_(pace), tracker_(raster.tracker),
          timer_(raster.timer()),
          analyser_(tracker_.signal(), tracker_.period(), *identity.spec, *identity.levels, settings),
          painter_(tracker_.signal(), tracker_.period(), format_, pace == Pace::whole_fields) {
        lines_.reserve(most_lines_held);
        painter_.field().carrier.secam = identity.carriers;
        const bool starts_with_first = timer_.expected().is_first.value_or(true);
        analyser_.measure(raster.field(), starts_with_first ? 0 : 1);
        update_status();
        status_.signal.field_rate = sample_rate_ / raster.field_length();
        field_rate_ = field_rate_for(format_.spec(), status_.signal);
        const FieldLines first = raster.field();
        const double start = starts_with_first ? first[0].pulse.edge : first[first.count()].pulse.edge;
        status_.first_field_at = std::max(start, 0.0) / sample_rate_;
        lead_in_ends_ = timer_.expected().line;
    }

    [[nodiscard]] const VideoFormat& format() const { return format_; }
    [[nodiscard]] const RawStatus& status() const { return status_; }
    [[nodiscard]] Fraction field_rate() const { return field_rate_; }

    /// `step` needs the samples from the first of these times to the second.
    [[nodiscard]] double oldest_needed() const {
        return (lines_.empty() ? tracker_.due() : lines_.front().pulse.edge) - 2 * tracker_.period();
    }
    [[nodiscard]] double horizon() const { return tracker_.horizon(); }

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
        lines_.push_back(tracker_.next());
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
    }

private:
    static VideoFormat format_of(Identity identity) {
        VideoFormat format = VideoFormat::of(identity.spec->system);
        format.levels = identity.levels->levels;
        return format;
    }

    [[nodiscard]] int parity() const { return static_cast<int>(status_.fields % 2); }

    void end_field(const FieldBoundary& next, ReceiverListener& listener) {
        const auto count = std::clamp<std::int64_t>(next.line - lines_.front().number, 0, std::ssize(lines_));
        const FieldLines lines({lines_.data(), static_cast<std::size_t>(count)});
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
            painter_.field().captured_at = std::max(start, 0.0) / sample_rate_;
            listener.on_field(painter_.field());
        }
    }

    void paint_new_lines(ReceiverListener& listener) {
        const FieldLines lines(lines_);
        const Interval wanted{is_painting_ ? painter_.started() : 0, std::min(lines.count() - 1, format_.height)};
        if (wanted.size() > 0) {
            analyser_.place(lines, wanted);
            paint_up_to(wanted.end, lines, listener);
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
            ++status_.fields_without_sync;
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
    Pace pace_;
    LineTracker tracker_;
    FieldTimer timer_;
    FieldLedger ledger_;
    FieldAnalyser analyser_;
    FieldPainter painter_;
    std::vector<SyncedLine> lines_; ///< From the start of the current field.
    RawStatus status_;
    Fraction field_rate_;
    std::int64_t lead_in_ends_ = 0;
    bool has_started_ = false; ///< Whether the first whole frame has begun.
    bool is_painting_ = false;
    std::int64_t to_skip_ = 0;
};

} // namespace chromacomb::detail
