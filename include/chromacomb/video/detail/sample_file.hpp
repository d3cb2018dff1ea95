#pragma once

#include <chromacomb/io/flac_reader.hpp>
#include <chromacomb/io/wav_reader.hpp>
#include <chromacomb/video/detail/message_log.hpp>
#include <chromacomb/video/detail/read_ahead.hpp>

#include <cmath>
#include <memory>
#include <string>
#include <system_error>
#include <utility>

namespace chromacomb::detail {

/// A file of raw samples: plain, FLAC or WAV.
class SampleFile {
public:
    /// Whether `file` says for itself what samples it holds. It consumes nothing.
    static bool has_header(InputFile& file) { return FlacReader::recognises(file) || WavReader::recognises(file); }

    SampleFile(InputFile file, const VideoOptions& options, const MessageLog& log)
        : name_(file.name()), may_read_ahead_(options.threads != 1 && file.size() && !file.is_supplied()) {
        if (options.flac || FlacReader::recognises(file)) {
            flac_ = std::make_unique<FlacReader>(std::move(file));
            describe("flac", flac_->format(), options.rate ? *options.rate : checked(flac_->rate(), log));
        } else if (options.wav || (!(options.raw && options.rate) && WavReader::recognises(file))) {
            // With both of those options the header is not needed, and so may be wrong.
            wav_ = std::make_unique<WavReader>(std::move(file));
            describe("wav", wav_->format(), options.rate ? *options.rate : checked(wav_->rate(), log));
        } else {
            log.insist(options.raw.has_value(),
                       "{rate}, {levels}, {black} and {white} need {raw}, with the format of the samples");
            log.insist(options.rate.has_value(), "{raw} needs {rate}, with the sample rate in hertz");
            plain_ = std::make_unique<InputFile>(std::move(file));
            const RawSettings given = options.raw_settings();
            describe(raw_format_names[static_cast<std::size_t>(given.format)], given.format, given.sample_rate);
        }
    }

    /// What a message calls the file.
    [[nodiscard]] const std::string& name() const { return name_; }
    /// Such as "s16" or "flac".
    [[nodiscard]] std::string_view kind() const { return kind_; }
    [[nodiscard]] RawFormat format() const { return format_; }
    [[nodiscard]] double rate() const { return rate_; }

    /// A warning about what has been read so far, or nothing.
    [[nodiscard]] std::string damage() const {
        if (ahead_ ? ahead_->is_damaged() : flac_ && flac_->faults() > 0) {
            return name_ + " is damaged, and some of its FLAC blocks could not be decoded";
        }
        return wav_ && wav_->is_cut_short() ? name_ + " is cut short: it has fewer samples than its header says" : "";
    }

    /// Before any `read`.
    void seek(std::int64_t sample) {
        if (flac_) {
            flac_->seek(sample);
        } else if (wav_) {
            wav_->seek(sample);
        } else {
            plain_->seek(sample * static_cast<std::int64_t>(bytes_per_sample(format_)));
        }
    }

    /// From here on, FLAC in a file of the system's is decoded on a thread of its own, if the options allow threads.
    void read_ahead() {
        if (flac_ && std::exchange(may_read_ahead_, false)) {
            try {
                ahead_ = std::make_unique<ReadAhead>(
                    [flac = flac_.get()](std::span<std::byte> bytes) { return flac->read(bytes); },
                    [flac = flac_.get()] { return flac->faults() > 0; });
            } catch (const std::system_error&) {
                ahead_ = nullptr; // It is only slower without.
            }
        }
    }

    std::size_t read(std::span<std::byte> bytes) {
        if (flac_) {
            return ahead_ ? ahead_->read(bytes) : flac_->read(bytes);
        }
        return wav_ ? wav_->read(bytes) : plain_->read(bytes);
    }

private:
    void describe(std::string_view kind, RawFormat format, double rate) {
        kind_ = kind;
        format_ = format;
        rate_ = rate;
    }

    [[nodiscard]] double checked(double rate, const MessageLog& log) const {
        if (!is_rate_within(rate, RawSettings::highest_rate)) {
            const std::string claim =
                flac_ ? " gives " + std::to_string(std::llround(rate / 1000)) + " Hz, which is not a thousandth of"
                      : " means " + std::to_string(std::llround(rate)) + " Hz, which is not";
            throw Error((flac_ ? "the FLAC header of " : "the WAV header of ") + name_ + claim +
                        log.spelt(" 10 MHz to 1 GHz; give the true rate with {rate}"));
        }
        return rate;
    }

    std::string name_;
    bool may_read_ahead_;
    std::string_view kind_;
    RawFormat format_ = RawFormat::s16;
    double rate_ = 0;
    std::unique_ptr<InputFile> plain_;
    std::unique_ptr<WavReader> wav_;
    std::unique_ptr<FlacReader> flac_;
    std::unique_ptr<ReadAhead> ahead_; ///< After `flac_`, so that it stops first.
};

} // namespace chromacomb::detail
