#pragma once

#include <chromacomb/video/source.hpp>

#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

namespace chromacomb::detail {

/// Hands out readings of one input, each from its start, and keeps what the furthest of them has learnt. The readings
/// may be on different threads.
class Readings : public std::enable_shared_from_this<Readings> {
public:
    /// One of them.
    class Reading final : public FieldSource {
    public:
        Reading(std::shared_ptr<VideoSource> source, std::shared_ptr<Readings> all)
            : source_(std::move(source)), all_(std::move(all)) {}

        [[nodiscard]] const VideoFormat& format() const override { return source_->format(); }
        [[nodiscard]] Fraction field_rate() const override { return source_->field_rate(); }
        void skip_frames(std::int64_t count) override { source_->skip_frames(count); }

        bool read(Field& field) override {
            const bool has_field = source_->read(field);
            all_->learn_from(*source_);
            return has_field;
        }

        std::optional<FieldReport> measure(std::int64_t position) {
            std::optional<FieldReport> report = source_->measure(position);
            all_->learn_from(*source_);
            return report;
        }

    private:
        std::shared_ptr<VideoSource> source_;
        std::shared_ptr<Readings> all_;
    };

    explicit Readings(std::shared_ptr<VideoSource> first)
        : first_(std::move(first)), can_repeat_(first_->can_reopen()), frames_(first_->info().frames) {
        learn_from(*first_);
    }

    /// The source that was opened first.
    [[nodiscard]] const VideoSource& first() const { return *first_; }

    [[nodiscard]] bool can_repeat() const { return can_repeat_; }

    /// A reading that goes on between the caller's calls leaves `first` to the caller, if it can.
    [[nodiscard]] std::unique_ptr<Reading> start(bool is_in_background = false) {
        if (!is_in_background || !can_repeat_) {
            const std::lock_guard lock(mutex_);
            if (!std::exchange(is_first_taken_, true)) {
                return std::make_unique<Reading>(first_, shared_from_this());
            }
        }
        require(can_repeat_, "the input is a pipe or a stream, so it can be read only once, and only forwards");
        return std::make_unique<Reading>(first_->reopened(), shared_from_this());
    }

    [[nodiscard]] std::optional<std::int64_t> frames() const {
        const std::lock_guard lock(mutex_);
        return frames_;
    }

    [[nodiscard]] std::vector<Message> findings() const {
        const std::lock_guard lock(mutex_);
        return findings_;
    }

private:
    void learn_from(const VideoSource& source) {
        const RawStatus* status = source.raw_status();
        const std::lock_guard lock(mutex_);
        if (status != nullptr && status->fields >= furthest_field_ && !frames_) {
            furthest_field_ = status->fields;
            frames_ = source.info().frames;
            findings_ = source.findings();
        }
    }

    std::shared_ptr<VideoSource> first_;
    bool can_repeat_;

    mutable std::mutex mutex_;
    bool is_first_taken_ = false;
    std::int64_t furthest_field_ = 0;
    std::optional<std::int64_t> frames_;
    std::vector<Message> findings_;
};

} // namespace chromacomb::detail
