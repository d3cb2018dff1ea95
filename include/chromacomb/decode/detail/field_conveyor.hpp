#pragma once

#include <chromacomb/decode/field_ring.hpp>

#include <optional>

namespace chromacomb::detail {

/// What one thread needs to make fields ready to decode.
struct FieldTools {
    FieldTools(const BandDecoder& decoder, const VideoFormat& format)
        : stages(decoder.make_field_stages()), meter(format) {}

    FieldStages stages;
    BurstMeter meter;
    std::vector<const void*> items;
};

/// Takes each field of a ring through a decoder's field stages, and then measures its bursts. It hands out the steps
/// as jobs, which may run at once on any threads. All its calls but `run` are made one at a time.
///
/// A stage mends in place, so no field is copied. That is safe because a field is not mended until every neighbour
/// that measures it has done so.
class FieldConveyor {
public:
    struct Job {
        std::int64_t field;
        int step;
        std::int64_t end; ///< Of the fields that had arrived.
    };

    /// The ring holds `window` fields for the decoder, and those that are still in the stages.
    FieldConveyor(const VideoFormat& format, const FieldStages& stages, int window)
        : waits_(waits_of(stages)), longest_wait_(*std::max_element(waits_.begin(), waits_.end())),
          ring_(format, std::max(window, longest_wait_ + 1) + latency()),
          places_(static_cast<std::size_t>(ring_.capacity())) {
        for (const std::unique_ptr<AnyFieldStage>& stage : stages) {
            reach_ += stage->field_reach() + stage->measurement_reach();
        }
        for (Place& place : places_) {
            place.measurements.resize(stages.size());
        }
    }

    [[nodiscard]] FieldRing& ring() { return ring_; }
    [[nodiscard]] int capacity() const { return ring_.capacity(); }

    /// How many fields to each side can change what the stages make of one.
    [[nodiscard]] int reach() const { return reach_; }

    /// How many more fields must arrive before one is ready.
    [[nodiscard]] int latency() const {
        int sum = 0;
        for (const int wait : waits_) {
            sum += wait;
        }
        return sum;
    }

    /// The next field to arrive.
    [[nodiscard]] std::int64_t end() const { return end_; }
    /// The first field that is not ready.
    [[nodiscard]] std::int64_t ready_end() const { return ready_end_; }
    /// Whether the stages are done with the field that the next will replace.
    [[nodiscard]] bool has_room() const { return end_ - capacity() < ready_end_ - longest_wait_; }
    /// Whether no more will arrive, and all are ready.
    [[nodiscard]] bool is_drained() const { return is_closed_ && ready_end_ == end_; }

    /// Forgets all fields. The next to arrive has this index.
    void start_at(std::int64_t index) {
        begin_ = ready_end_ = end_ = index;
        is_closed_ = false;
    }

    /// Takes in the field that the ring has admitted at `end()`.
    void add() { place(end_++).progress = {}; }

    /// No more will arrive.
    void close() { is_closed_ = true; }

    /// The oldest field's next step, of those that can run.
    std::optional<Job> claim() {
        for (std::int64_t field = ready_end_; field < end_; ++field) {
            if (Progress& progress = place(field).progress; !progress.is_busy && can_take(field, progress.steps)) {
                progress.is_busy = true;
                return Job{field, progress.steps, end_};
            }
        }
        return std::nullopt;
    }

    void run(const Job& job, FieldTools& tools) {
        MeasuredField& field = ring_.at(job.field);
        const auto number = static_cast<std::size_t>(job.step / 2);
        if (number == tools.stages.size()) {
            tools.meter.measure(field, field.carrier);
            return;
        }
        const auto around = [&](int reach, auto item_of) {
            tools.items.clear();
            for (std::int64_t other = job.field - reach; other <= job.field + reach; ++other) {
                tools.items.push_back(begin_ <= other && other < job.end ? item_of(other) : nullptr);
            }
            return AnyFieldStage::Items(tools.items);
        };
        AnyFieldStage& stage = *tools.stages[number];
        if (job.step % 2 == 0) {
            const auto field_at = [&](std::int64_t other) -> const Field* { return &ring_.at(other); };
            place(job.field).measurements[number] = stage.measure(around(stage.field_reach(), field_at));
        } else {
            const auto measurement_at = [&](std::int64_t other) { return place(other).measurements[number].get(); };
            stage.mend(field, around(stage.measurement_reach(), measurement_at));
        }
    }

    void finish(const Job& job) {
        place(job.field).progress = {job.step + 1, false};
        for (; ready_end_ < end_ && place(ready_end_).progress.steps == std::ssize(waits_); ++ready_end_) {
            if (const std::int64_t unwanted = ready_end_ - longest_wait_; unwanted >= begin_) {
                std::fill(place(unwanted).measurements.begin(), place(unwanted).measurements.end(), nullptr);
            }
        }
    }

    /// Does every job that can be done, on this thread.
    void run_all(FieldTools& tools) {
        while (const std::optional<Job> job = claim()) {
            run(*job, tools);
            finish(*job);
        }
    }

    /// Points `out` at the ready fields centred on `frame`.
    void gather(std::int64_t frame, std::span<const MeasuredField*> out) {
        ring_.gather(frame, begin_, ready_end_, out);
    }

private:
    struct Progress {
        int steps = 0; ///< That are done.
        bool is_busy = false;
    };

    struct Place {
        Progress progress;
        std::vector<std::shared_ptr<const void>> measurements; ///< One for each stage.
    };

    /// For each step, how many fields to each side must have reached it. A stage is two steps, and the bursts one.
    static std::vector<int> waits_of(const FieldStages& stages) {
        std::vector<int> waits(2 * stages.size() + 1);
        for (std::size_t k = 0; k < stages.size(); ++k) {
            waits[2 * k] = stages[k]->field_reach();
            waits[2 * k + 1] = std::max(stages[k]->field_reach(), stages[k]->measurement_reach());
        }
        return waits;
    }

    Place& place(std::int64_t field) { return places_[static_cast<std::size_t>(field) % places_.size()]; }

    bool can_take(std::int64_t field, int step) {
        if (step == std::ssize(waits_)) {
            return false;
        }
        const int wait = waits_[static_cast<std::size_t>(step)];
        for (std::int64_t other = std::max(field - wait, ready_end_); other <= field + wait; ++other) {
            if (other < end_ ? place(other).progress.steps < step : !is_closed_) {
                return false;
            }
        }
        return true;
    }

    std::vector<int> waits_;
    int longest_wait_;
    int reach_ = 0;
    FieldRing ring_;
    std::vector<Place> places_;
    std::int64_t begin_ = 0;
    std::int64_t ready_end_ = 0;
    std::int64_t end_ = 0;
    bool is_closed_ = false;
};

} // namespace chromacomb::detail
