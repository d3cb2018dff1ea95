#pragma once

#include <chromacomb/raw/burst_lock.hpp>
#include <chromacomb/raw/detect.hpp>

namespace chromacomb {

/// Turns raw composite video into the line-locked fields of a TBC, so that every decoder works behind it.
///
/// The fields start at the first whole frame and end at the last whole field. Where sync is lost they keep coming,
/// black, so the video keeps time with its sound.
///
///     RawSource source([&](std::span<std::byte> bytes) { return file.read(bytes); }, {RawFormat::s16, 28636363});
///     decode_stream(source, [&] { return make_preset("pal2d", source.format()); }, sink);
class RawSource final : public RawFields {
public:
    /// Reads until it finds sync, and throws an `Error` if there is none.
    RawSource(ByteReader read_bytes, const RawSettings& settings)
        : sample_rate_(settings.sample_rate), window_(std::move(read_bytes), settings.format, settings.sample_rate),
          signal_(detect_signal(window_, settings)), format_(format_of(signal_)),
          field_lock_(format_.spec(), signal_.line_period, signal_.field),
          line_lock_(format_.spec(), signal_.line_period), levels_(spec_of(signal_.levels)), burst_lock_(format_),
          resampler_(format_, signal_.line_period * format_.spec().line_rate()),
          lines_(static_cast<std::size_t>(format_.height) + 1) {
        status_.first_field_at = std::max(field_lock_.expected().time, 0.0) / sample_rate_;
    }

    [[nodiscard]] const VideoFormat& format() const override { return format_; }
    [[nodiscard]] const RawStatus& status() const override { return status_; }

    bool read(Field& field) override { return next_field(field, {0, format_.width}); }

    /// The locks still follow every field, so what comes after is exactly what a whole decode gives.
    void skip_frames(std::int64_t count) override {
        Field unused;
        while (count > 0 && next_field(unused, {}) && next_field(unused, {})) {
            --count;
        }
    }

private:
    static VideoFormat format_of(const DetectedSignal& signal) {
        VideoFormat format = VideoFormat::of(signal.system);
        format.levels = spec_of(signal.levels).levels;
        return format;
    }

    bool next_field(Field& field, Interval columns) {
        const double period = line_lock_.period();
        const double longest_field = (format_.height + 2) * period;
        const FieldStart due = field_lock_.expected();
        window_.drop_before(due.time - 0.6 * longest_field);
        window_.extend_to(due.time + longest_field);
        const std::optional<double> found = field_lock_.next(window_.pulses(), period);
        const double start = field_lock_.expected().time;
        window_.extend_to(start + longest_field);

        const int line_count = due.is_first ? format_.height : format_.height - 1;
        if (window_.ends_before(start + (line_count - 0.25) * period)) {
            detail::require(status_.fields >= 2, "the signal ends before its first whole frame");
            return false;
        }
        field.is_first = due.is_first;
        field.chroma.clear();
        ++status_.fields;
        const int with_sync = found ? line_lock_.place(window_.pulses(), start, lines_) : 0;
        field_lock_.advance(found ? lines_[static_cast<std::size_t>(line_count)].start : start);
        if (with_sync < format_.height / 8) {
            ++status_.fields_without_sync;
            field.samples.assign(format_.samples_per_field(), static_cast<std::uint16_t>(format_.levels.black));
            return true;
        }
        status_.clock_error = line_lock_.period() * format_.spec().line_rate() / sample_rate_ - 1;
        levels_.measure(lines_);
        resampler_.resample(window_, lines_, format_.burst, field);
        burst_lock_.refine(field, lines_);
        resampler_.resample(window_, lines_, columns, field);
        return true;
    }

    double sample_rate_;
    RawWindow window_;
    DetectedSignal signal_;
    VideoFormat format_;
    FieldLock field_lock_;
    LineLock line_lock_;
    LevelControl levels_;
    BurstLock burst_lock_;
    LineResampler resampler_;
    std::vector<RawLine> lines_; ///< The field's, and one more that marks its end.
    RawStatus status_;
};

} // namespace chromacomb
