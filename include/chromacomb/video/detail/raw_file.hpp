#pragma once

#include <chromacomb/raw/report.hpp>
#include <chromacomb/video/detail/sample_file.hpp>
#include <chromacomb/video/engine.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <string>
#include <utility>

namespace chromacomb::detail {

/// The fields of a file of raw samples.
class RawFile final : public RawFields {
public:
    /// Reads on to the first field. If `may_be_secam`, the options' system is only a label.
    RawFile(InputFile file, const VideoOptions& options, bool may_be_secam, const VideoEngine& engine,
            const MessageLog& log)
        : samples_(std::move(file), options, log), field_listener_(options.field_listener) {
        RawSettings settings = options.raw_settings();
        settings.format = samples_.format();
        settings.sample_rate = samples_.rate();
        settings.may_be_secam = may_be_secam;
        std::string name = samples_.name();
        if (options.start_time > 0 && is_rate_within(samples_.rate(), RawSettings::highest_rate)) {
            // In seconds. A frame that starts just on time needs some lines before it.
            constexpr double run_up = 0.001;
            const std::int64_t first = std::llround(std::max(options.start_time - run_up, 0.0) * samples_.rate());
            samples_.seek(first);
            settings.start_time = static_cast<double>(first) / samples_.rate();
            expects_samples_ = true;
            name += " from " + with_decimals(options.start_time, 3) + " s";
        }
        const ByteReader read_bytes = [this](std::span<std::byte> bytes) {
            const std::size_t count = samples_.read(bytes);
            require(!std::exchange(expects_samples_, false) || count > 0, "it ends before that time");
            return count;
        };
        fields_ = blaming(name, [&] { return engine.parts.receive(read_bytes, settings); });
    }

    RawFile(const RawFile&) = delete;
    RawFile& operator=(const RawFile&) = delete;

    [[nodiscard]] const VideoFormat& format() const override { return fields_->format(); }
    [[nodiscard]] Fraction field_rate() const override { return fields_->field_rate(); }
    [[nodiscard]] const RawStatus& status() const override { return fields_->status(); }

    bool read(Field& field) override {
        samples_.read_ahead();
        const bool has_field = fields_->read(field);
        if (has_field && field_listener_) {
            field_listener_(position_++, field.captured_at.value_or(0));
        }
        return has_field;
    }

    void skip_frames(std::int64_t count) override {
        fields_->skip_frames(count);
        position_ += 2 * std::clamp<std::int64_t>(count, 0, (std::numeric_limits<std::int64_t>::max() - position_) / 2);
    }

    [[nodiscard]] const SampleFile& samples() const { return samples_; }

private:
    SampleFile samples_;
    decltype(VideoOptions::field_listener) field_listener_;
    std::int64_t position_ = 0;
    bool expects_samples_ = false; ///< From a seek to the first read.
    std::unique_ptr<RawFields> fields_;
};

} // namespace chromacomb::detail
