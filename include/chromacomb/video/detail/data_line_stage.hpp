#pragma once

#include <chromacomb/decode/data_lines.hpp>
#include <chromacomb/io/capture.hpp>
#include <chromacomb/video/detail/message_log.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <deque>
#include <exception>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <utility>

namespace chromacomb::detail {

/// Passes fields on unchanged, and does with their data lines what a television does: the widescreen signal sets the
/// format's aspect, and captions go to the options' listener.
class DataLineStage final : public FieldSource {
public:
    /// `capture` is what `fields` reads from, or null for raw samples.
    DataLineStage(std::unique_ptr<FieldSource> fields, Capture* capture, const VideoOptions& options, MessageLog& log)
        : fields_(std::move(fields)), format_(fields_->format()), listener_(options.caption_listener) {
        if (listener_ && format_.spec().lines_per_frame == 525) {
            captions_.emplace(format_);
        }
        if (!options.aspect.empty()) {
            log.insist(options.aspect == "4:3" || options.aspect == "16:9", "{aspect} must be 4:3 or 16:9");
            format_.widescreen = options.aspect == "16:9";
        } else if (format_.spec().lines_per_frame == 625 && !format_.widescreen) {
            widescreen_.emplace(format_);
            format_.widescreen = (capture != nullptr ? poll(*capture, options) : poll_first_frames()) > 0;
            if (format_.widescreen) {
                log.note(log.spelt("the widescreen signal says 16:9; {aspect=4:3} overrides that"));
            }
            if (capture != nullptr) {
                widescreen_.reset();
            }
        }
    }

    [[nodiscard]] const VideoFormat& format() const override { return format_; }
    [[nodiscard]] Fraction field_rate() const override { return fields_->field_rate(); }

    bool read(Field& field) override {
        if (!ahead_.empty()) {
            field = std::move(ahead_.front());
            ahead_.pop_front();
        } else if (fault_) {
            std::rethrow_exception(fault_);
        } else if (!fields_->read(field)) {
            return false;
        }
        if (const auto bytes = captions_ && field.is_first ? captions_->read(field) : std::nullopt) {
            listener_(position_, *bytes);
        }
        if (widescreen_ && !changed_at_ && vote(field) == (format_.widescreen ? -1 : 1)) {
            changed_at_ = position_ / 2;
        }
        ++position_;
        return true;
    }

    void skip_frames(std::int64_t count) override {
        count = std::clamp<std::int64_t>(count, 0, (std::numeric_limits<std::int32_t>::max() - position_ / 2));
        position_ += 2 * count;
        const std::int64_t held = std::min<std::int64_t>(2 * count, std::ssize(ahead_));
        ahead_.erase(ahead_.begin(), ahead_.begin() + held);
        if (!fault_) {
            fields_->skip_frames(count - held / 2);
        }
    }

    /// For raw samples: the first frame read, from 0, whose signal gives the other aspect.
    [[nodiscard]] std::optional<std::int64_t> aspect_changed_at() const { return changed_at_; }

private:
    /// 1 for 16:9, -1 for 4:3, and 0 if the field does not say.
    int vote(const Field& field) {
        const std::optional<WidescreenSignal> signal = widescreen_ ? widescreen_->read(field) : std::nullopt;
        return !signal ? 0 : signal->is_anamorphic() ? 1 : -1;
    }

    /// Frames spread through those that were asked for, so that a leader cannot decide. A pipe offers only its first.
    int poll(Capture& capture, const VideoOptions& options) {
        constexpr int looks = 3;
        const int split = options.progressive ? 2 : 1;
        const std::int64_t frames = capture.info().frames.value_or(0);
        const std::int64_t first = std::clamp<std::int64_t>(
            std::min(options.start / split, frames) + std::llround(options.start_time * field_rate().value() / 2), 0,
            frames);
        const std::int64_t count =
            std::clamp<std::int64_t>(options.length.value_or(2 * frames) / split, 0, frames - first);
        const int parity = format_.reversed_fields ? 1 : 0;
        Field field;
        int votes = 0;
        for (int look = 0; look < looks; ++look) {
            if (!capture.peek(2 * (first + count * (2 * look + 1) / (2 * looks)) + parity, field)) {
                return look == 0 && capture.peek(parity, field) ? vote(field) : votes;
            }
            votes += vote(field);
        }
        return votes;
    }

    /// Raw samples come only in order, so these fields are kept for `read`, as is any fault among them.
    int poll_first_frames() {
        constexpr std::size_t most_fields = 4;
        int votes = 0;
        try {
            for (Field field; ahead_.size() < most_fields && fields_->read(field); field = {}) {
                votes += vote(field);
                ahead_.push_back(std::move(field));
            }
        } catch (const Error&) {
            fault_ = std::current_exception();
        }
        return votes;
    }

    std::unique_ptr<FieldSource> fields_;
    VideoFormat format_;
    decltype(VideoOptions::caption_listener) listener_;
    std::optional<CaptionReader> captions_;
    std::optional<WidescreenReader> widescreen_;
    std::deque<Field> ahead_;
    std::exception_ptr fault_;
    std::int64_t position_ = 0;
    std::optional<std::int64_t> changed_at_;
};

} // namespace chromacomb::detail
