#pragma once

#include <chromacomb/raw/detail/locked_receiver.hpp>
#include <chromacomb/raw/detail/raster_check.hpp>
#include <chromacomb/raw/detail/rate_reducer.hpp>

#include <memory>

namespace chromacomb {

/// Turns raw composite samples into the fields of a TBC, so that every decoder works behind it. It takes whatever
/// a television would: broadcasts, tape decks and consoles, of either polarity and any gain and offset.
///
/// It does no I/O, starts no thread and never blocks. Once locked it allocates nothing, and its output does not
/// depend on how the input is split. The fields start at the first whole frame. Where sync is lost they keep coming,
/// black, so the video keeps time with its sound.
///
///     Receiver receiver({.sample_rate = 28636363});
///     receiver.push(block, [&](const Field& field) { use(receiver.format(), field); });
class Receiver {
public:
    /// The settings' `format` and `patience` are for `RawSource`, and mean nothing here.
    explicit Receiver(const RawSettings& settings, Pace pace = Pace::whole_fields)
        : settings_(checked(settings)), pace_(pace), reducer_(settings.sample_rate, piece),
          microsecond_(settings.sample_rate / reducer_.factor() / 1e6),
          samples_(std::make_unique<detail::SampleBuffer>(
              static_cast<std::size_t>(lead_in() + search_length() + tail()) + piece,
              static_cast<std::size_t>(lead_in()))) {}

    /// Takes the next samples: any contiguous block of integers or floating-point numbers. `sink` is a
    /// `ReceiverListener`, or a function that takes each `Field`. Throws an `Error` if the signal contradicts the
    /// settings.
    template <class Samples, class Sink>
    void push(const Samples& samples, Sink&& sink) {
        std::span rest(std::data(samples), std::size(samples));
        listening(sink, [&](ReceiverListener& listener) {
            while (!rest.empty() && !has_finished_) {
                using Sample = typename decltype(rest)::value_type;
                const std::span<const Sample> next = rest.first(std::min(rest.size(), piece));
                rest = rest.subspan(next.size());
                if (reducer_.factor() > 1) {
                    take(reducer_.reduce(next), listener);
                } else {
                    take(next, listener);
                }
            }
        });
    }

    /// Says that the signal has ended, and delivers the whole fields that were waiting. Later samples are ignored.
    template <class Sink>
    void finish(Sink&& sink) {
        listening(sink, [this](ReceiverListener& listener) { run_out(listener); });
    }

    /// Whether it has found two field syncs, with steady lines between them. That takes a little over two fields, and
    /// loses neither.
    [[nodiscard]] bool is_locked() const { return locked_ != nullptr; }

    /// Whether it has found lines, with or without fields.
    [[nodiscard]] bool has_seen_lines() const { return search_.has_seen_lines(); }

    /// These three throw an `Error` until it is locked. The format and the rate then never change.
    [[nodiscard]] const VideoFormat& format() const { return locked().format(); }
    /// Fields a second: as measured, or for an interlaced broadcast or tape the standard's.
    [[nodiscard]] Fraction field_rate() const { return locked().field_rate(); }
    [[nodiscard]] const RawStatus& status() const { return locked().status(); }

    /// Follows the next `count` fields without drawing or delivering them. Those after are the same as ever.
    void skip_fields(std::int64_t count) { locked().skip(count); }

private:
    /// Samples that are converted at once, and are then still in the cache.
    static constexpr std::size_t piece = 16384;
    /// In microseconds: a 625-line field, and a stretch that holds two field syncs wherever it starts, with 10% over.
    static constexpr double longest_field = 20000;
    static constexpr double two_field_syncs = 44000;
    /// Before and after the signal, for the gates and the filter to run into.
    static constexpr int spare_lines = 4;

    template <class Function>
    struct FieldListener final : ReceiverListener {
        explicit FieldListener(Function& function) : take(&function) {}
        void on_field(Field& field) override { (*take)(field); }
        Function* take;
    };

    template <class Sink, class Job>
    static void listening(Sink& sink, Job job) {
        if constexpr (std::derived_from<Sink, ReceiverListener>) {
            job(sink);
        } else {
            FieldListener<Sink> listener(sink);
            job(listener);
        }
    }

    static const RawSettings& checked(const RawSettings& settings) {
        detail::require_receivable(settings.sample_rate);
        for (const std::optional<double>& level : {settings.black, settings.white}) {
            detail::require(std::abs(level.value_or(0)) <= kernel::largest_raw_sample,
                            "the black and white levels must be sample values");
        }
        return settings;
    }

    [[nodiscard]] detail::LockedReceiver& locked() const {
        detail::require(is_locked(), "the receiver has not found a signal yet");
        return *locked_;
    }

    // Lengths in samples.
    [[nodiscard]] double longest_line() const { return detail::RasterSearch::longest_line * microsecond_; }
    [[nodiscard]] double lead_in() const { return (detail::RasterSearch::lead_lines + spare_lines) * longest_line(); }
    [[nodiscard]] double tail() const { return spare_lines * longest_line(); }
    [[nodiscard]] double search_length() const { return two_field_syncs * microsecond_; }
    [[nodiscard]] double search_stride() const { return longest_field * microsecond_; }

    template <class Sample>
    void take(std::span<const Sample> samples, ReceiverListener& listener) {
        while (!samples.empty()) {
            samples = samples.subspan(samples_->append(samples));
            run(listener);
        }
    }

    void run(ReceiverListener& listener) {
        while (!locked_ && samples_->end() >= search_from_ + search_length()) {
            try_to_lock(search_from_ + search_length(), listener);
        }
        while (locked_ && locked_->horizon() < samples_->end() && locked_->has_line_before(signal_end_)) {
            if (is_searching_again_ && locked_->now() >= search_from_ + search_length()) {
                if (const std::optional<detail::Raster> raster = search(search_from_ + search_length(), false)) {
                    locked_->reconsider(*raster);
                }
                drop_spent_samples();
            } else if (locked_->step(listener)) {
                // The search runs beside the lock, so no field waits for it. It starts with the field that did not fit.
                search_from_ = is_searching_again_ ? search_from_ : samples_->begin() + lead_in();
                is_searching_again_ = !locked_->fits();
                drop_spent_samples();
            }
        }
    }

    void drop_spent_samples() {
        samples_->drop_before(
            std::min(locked_->oldest_needed(), is_searching_again_ ? search_from_ - lead_in() : HUGE_VAL));
    }

    std::optional<detail::Raster> search(double to, bool is_last) {
        const double from = std::exchange(search_from_, search_from_ + search_stride());
        return search_.search({samples_.get(), microsecond_}, from, to, is_last);
    }

    /// The search has moved on before anything is thrown, so a caller who catches an error can go on pushing.
    void try_to_lock(double to, ReceiverListener& listener) {
        samples_->drop_before(search_from_ - lead_in());
        if (const std::optional<detail::Raster> raster = search(to, has_finished_)) {
            detail::require_raster_to_suit(settings_, raster->spec(), raster->period() * reducer_.factor());
            RawSettings reduced = settings_;
            reduced.sample_rate /= reducer_.factor();
            locked_ =
                std::make_unique<detail::LockedReceiver>(*raster, detail::identify(*raster, reduced), reduced, pace_);
            listener.on_lock(locked_->format());
        } else {
            samples_->drop_before(search_from_ - lead_in());
        }
    }

    void run_out(ReceiverListener& listener) {
        if (std::exchange(has_finished_, true)) {
            return;
        }
        signal_end_ = samples_->end();
        samples_->hold_last(static_cast<std::size_t>(tail()));
        if (!locked_) {
            try_to_lock(samples_->end(), listener);
        }
        if (locked_) {
            run(listener);
            locked_->finish(listener);
        }
    }

    RawSettings settings_;
    Pace pace_;
    detail::RateReducer reducer_;
    double microsecond_;                            ///< In samples, as all times are, at the reduced rate.
    std::unique_ptr<detail::SampleBuffer> samples_; ///< On the heap, so that moving a receiver leaves it in place.
    detail::RasterSearch search_{two_field_syncs + spare_lines * detail::RasterSearch::longest_line};
    double search_from_ = 0;
    bool is_searching_again_ = false;
    std::unique_ptr<detail::LockedReceiver> locked_;
    double signal_end_ = HUGE_VAL;
    bool has_finished_ = false;
};

} // namespace chromacomb
