#pragma once

#include <chromacomb/io/flac_reader.hpp>
#include <chromacomb/video/detail/message_log.hpp>
#include <chromacomb/video/engine.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <string>
#include <utility>

namespace chromacomb::detail {

/// The fields of a file of raw samples, plain or FLAC.
class RawFile final : public RawFields {
public:
    /// Reads on to the first field. If `may_be_secam`, the options' system is only a label.
    RawFile(InputFile file, const VideoOptions& options, bool may_be_secam, const VideoEngine& engine,
            const MessageLog& log)
        : name_(file.name()), field_listener_(options.field_listener) {
        RawSettings settings = options.raw_settings();
        settings.may_be_secam = may_be_secam;
        if (options.flac || FlacReader::recognises(file)) {
            flac_ = std::make_unique<FlacReader>(std::move(file));
            settings.format = flac_->format();
            settings.sample_rate = options.rate ? *options.rate : rate_in_header(log);
        } else {
            log.insist(options.raw.has_value(),
                       "{rate}, {levels}, {black} and {white} need {raw}, with the format of the samples");
            log.insist(options.rate.has_value(), "{raw} needs {rate}, with the sample rate in hertz");
            file_ = std::make_unique<InputFile>(std::move(file));
        }
        kind_ = flac_ ? "flac" : raw_format_names[static_cast<std::size_t>(settings.format)];
        const ByteReader read_bytes = [this](std::span<std::byte> bytes) {
            return flac_ ? flac_->read(bytes) : file_->read(bytes);
        };
        fields_ = blaming(name_, [&] { return engine.parts.receive(read_bytes, settings); });
    }

    RawFile(const RawFile&) = delete;
    RawFile& operator=(const RawFile&) = delete;

    [[nodiscard]] const VideoFormat& format() const override { return fields_->format(); }
    [[nodiscard]] Fraction field_rate() const override { return fields_->field_rate(); }
    [[nodiscard]] const RawStatus& status() const override { return fields_->status(); }

    bool read(Field& field) override {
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

    /// What a message calls the file.
    [[nodiscard]] const std::string& name() const { return name_; }
    /// Such as "s16" or "flac".
    [[nodiscard]] std::string_view kind() const { return kind_; }
    [[nodiscard]] bool is_damaged_flac() const { return flac_ && flac_->faults() > 0; }

private:
    [[nodiscard]] double rate_in_header(const MessageLog& log) const {
        if (flac_->rate() < RawSettings::lowest_rate || flac_->rate() > RawSettings::highest_rate) {
            throw Error("the FLAC header of " + name_ + " gives " + std::to_string(std::lround(flac_->rate() / 1000)) +
                        log.spelt(" Hz, which is not a thousandth of 10 to 54 MHz; give the true rate with {rate}"));
        }
        return flac_->rate();
    }

    std::string name_;
    decltype(VideoOptions::field_listener) field_listener_;
    std::int64_t position_ = 0;
    std::string_view kind_;
    std::unique_ptr<InputFile> file_;
    std::unique_ptr<FlacReader> flac_;
    std::unique_ptr<RawFields> fields_;
};

} // namespace chromacomb::detail
