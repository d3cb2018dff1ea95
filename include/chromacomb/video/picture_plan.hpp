#pragma once

#include <chromacomb/io/capture.hpp>
#include <chromacomb/io/frame_writer.hpp>
#include <chromacomb/io/thresholds_file.hpp>
#include <chromacomb/restore/mend_tally.hpp>
#include <chromacomb/video/detail/concealing_separator.hpp>
#include <chromacomb/video/detail/dropout_route.hpp>
#include <chromacomb/video/detail/message_log.hpp>
#include <chromacomb/video/engine.hpp>

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace chromacomb {

/// The second half of a `Video`: what the options ask to be made of fields of some format. Making one checks every
/// picture option, and reads the files that they name. It serves fields from anywhere, such as a `Television`'s.
///
///     const PicturePlan plan(options, format, default_engine());
///     AnyDecoder decoder(plan.make_decoder());
class PicturePlan {
public:
    /// `capture` gives any settings that ld-analyse saved. Throws an `Error` that names the cause if an option is
    /// wrong.
    PicturePlan(VideoOptions options, const VideoFormat& format, const VideoEngine& engine,
                const CaptureInfo& capture = {}, const InputFiles& files = {})
        : options_(std::move(options)), engine_(engine), log_(options_), format_(format) {
        consider_saved_settings(capture);
        if (options_.decoder.empty()) {
            options_.decoder = "best";
        }
        fall_back_on_secam();
        choose_settings(files);
        settings_.finds_dropouts = detail::decoder_conceals_dropouts(options_, {}, format_.spec(), engine_);
        choose_pixels();
        log_.insist(!options_.show_map || decoder() == "ntsc3d", "{show_map} needs the decoder ntsc3d");
        crop();
    }

    /// The preset's name.
    [[nodiscard]] const std::string& decoder() const { return options_.decoder; }
    /// Of the fields, with the rows that are kept.
    [[nodiscard]] const VideoFormat& format() const { return format_; }
    /// The decoder's.
    [[nodiscard]] const DecoderSettings& settings() const { return settings_; }
    /// What the converter gives. It is never `yuv_or_gray`.
    [[nodiscard]] Pixels pixels() const { return options_.pixels; }
    /// What there was to say of the options.
    [[nodiscard]] const std::vector<Message>& messages() const { return log_.all(); }

    /// What the stages of all its decoders have mended so far.
    [[nodiscard]] std::vector<MendTally::Count> mends() const { return tally_->counts(); }

    /// How the frames are to be shown, if the fields come at this rate.
    [[nodiscard]] Presentation presentation(Fraction field_rate) const {
        const Presentation whole =
            (options_.bt601 ? Presentation::bt601(format_) : Presentation::of(format_)).at_field_rate(field_rate);
        return options_.progressive ? whole.split() : whole;
    }

    /// Throws an `Error` if there is no such preset for the standard.
    [[nodiscard]] std::unique_ptr<BandDecoder> make_decoder() const {
        return engine_.make_preset(decoder(), format_, settings_);
    }

    /// The decoder that does the separating, which for `restore` is `best`, with dropouts concealed if it was asked to.
    [[nodiscard]] std::unique_ptr<BandDecoder> make_separator() const {
        DecoderSettings plain = settings_;
        plain.luma_noise_reduction = 0;
        auto separator = engine_.make_preset(decoder() == "restore" ? "best" : decoder(), format_, plain);
        return plain.finds_dropouts ? detail::ConcealingSeparator::around(std::move(separator), plain)
                                    : std::move(separator);
    }

    /// For frames like `decoded`: the decoder's, or their fields if they are progressive.
    [[nodiscard]] FrameConverter make_converter(const FrameFormat& decoded) const {
        return engine_.parts.make_converter(format_, decoded, options_.pixels, options_.bt601);
    }

private:
    /// The bounds of ld-chroma-decoder's flags: in pixels, and the first rows of a frame that may be kept.
    static constexpr int most_padding = 32;
    static constexpr int highest_row_in_625 = 2;
    static constexpr int highest_row_in_525 = 1;

    void consider_saved_settings(const CaptureInfo& capture) {
        const SavedSettings& saved = capture.saved_settings;
        if (saved == SavedSettings()) {
            if (options_.saved_settings) {
                log_.warn(log_.spelt("{saved_settings} does nothing, since the input has none"));
            }
        } else if (options_.saved_settings || options_.saved_settings_if_any) {
            // The options are checked first, so that the metadata is blamed only for its own values.
            validate(numbers());
            fall_back_on(saved);
            detail::blaming("the settings saved in " + detail::in_quotes(capture.metadata_path),
                            [&] { validate(numbers()); });
            fall_back_on_decoder(saved.decoder);
        } else {
            log_.note(log_.spelt("the metadata has settings saved by ld-analyse; {saved_settings} applies them"));
        }
    }

    void fall_back_on(const SavedSettings& saved) {
        const auto fill = [](auto& option, const auto& value) { option = option ? option : value; };
        fill(options_.chroma_gain, saved.chroma_gain);
        fill(options_.chroma_phase, saved.chroma_phase);
        fill(options_.luma_nr, saved.luma_noise_reduction);
        fill(options_.adapt_threshold, saved.adapt_threshold);
        fill(options_.chroma_weight, saved.chroma_weight);
        fill(options_.transform_threshold, saved.transform_threshold);
        fill(options_.first_row, saved.first_row);
        fill(options_.end_row, saved.end_row);
    }

    void fall_back_on_decoder(const std::string& saved) {
        if (!options_.decoder.empty() || saved.empty()) {
            return;
        }
        if (detail::has_preset(engine_, saved, format_.spec())) {
            options_.decoder = saved;
            return;
        }
        log_.warn("the saved decoder " + detail::excerpt(saved) + " is not one for " +
                  std::string(format_.spec().name) + ", so the default is used");
    }

    void fall_back_on_secam() {
        if (!options_.secam_if_needed || !format_.spec().is_secam()) {
            return;
        }
        for (const PresetInfo& preset : engine_.list_presets()) {
            if (preset.name == decoder() && !preset.suits(format_.spec())) {
                log_.warn("the decoder " + detail::in_quotes(decoder()) + " cannot decode secam, so 'secam' is used");
                options_.decoder = "secam";
            }
        }
    }

    /// The settings that the options give as they are.
    [[nodiscard]] DecoderSettings numbers() const {
        DecoderSettings settings;
        const auto take = [](auto& setting, const auto& option) { setting = option.value_or(setting); };
        take(settings.chroma_gain, options_.chroma_gain);
        take(settings.chroma_phase, options_.chroma_phase);
        take(settings.chroma_shift_x, options_.chroma_shift_x);
        take(settings.chroma_shift_y, options_.chroma_shift_y);
        take(settings.luma_noise_reduction, options_.luma_nr);
        take(settings.chroma_noise_reduction, options_.chroma_nr);
        take(settings.restore_strength, options_.strength);
        take(settings.separator.adapt_threshold, options_.adapt_threshold);
        take(settings.separator.chroma_weight, options_.chroma_weight);
        take(settings.separator.transform_threshold, options_.transform_threshold);
        settings.simple_pal = options_.simple_pal;
        settings.noise_from_picture = options_.noise_from_picture;
        settings.separator.show_map = options_.show_map;
        settings.separator.show_spectra = options_.show_spectra;
        return settings;
    }

    void choose_settings(const InputFiles& files) {
        settings_ = numbers();
        settings_.skipped_stages = detail::split_at_commas(options_.skip);
        settings_.mend_listener = tally_;
        settings_.padding = within_or_default(options_.pad, 1, most_padding, settings_.padding, "{pad}");
        if (!options_.transform_thresholds.empty()) {
            settings_.separator.transform_thresholds = read_thresholds(options_.transform_thresholds, files);
        }
        if (!options_.coefficients.empty()) {
            settings_.separator.coefficients = read_coefficients(files.open(options_.coefficients));
        }
        validate(settings_);
        if (options_.black_and_white) {
            settings_.chroma_gain = 0;
        }
    }

    static std::string read_coefficients(InputFile file) {
        const std::string_view bytes = file.peek(limits::coefficient_file_bytes + 1);
        if (bytes.empty() || bytes.size() > limits::coefficient_file_bytes) {
            throw Error("the coefficient file " + file.name() + " is " +
                        (bytes.empty() ? "empty" : "past the limit of " + std::to_string(bytes.size() - 1) + " bytes"));
        }
        return std::string(bytes);
    }

    void choose_pixels() {
        const Pixels y_cb_cr = decoder() == "mono" || options_.black_and_white ? Pixels::gray16 : Pixels::yuv444;
        if (options_.pixels == Pixels::yuv_or_gray) {
            options_.pixels = y_cb_cr;
        }
        const Pixels decoded = options_.pixels == Pixels::yuv422p10 ? y_cb_cr : options_.pixels;
        settings_.pixels = decoded == Pixels::yuv444   ? PixelFormat::yuv444
                           : decoded == Pixels::gray16 ? PixelFormat::gray16
                                                       : PixelFormat::rgb48;
    }

    void crop() {
        const Interval usual = format_.active_rows;
        const int highest = format_.spec().lines_per_frame == 625 ? highest_row_in_625 : highest_row_in_525;
        const Interval rows{within_or_default(options_.first_row, highest, usual.end, usual.begin, "{first_row}"),
                            within_or_default(options_.end_row, highest, usual.end, usual.end, "{end_row}")};
        if (rows.size() < 0) {
            log_.warn(log_.spelt("{first_row} is after {end_row}, so the usual rows are kept"));
        } else {
            format_.active_rows = rows;
        }
        validate(format_);
    }

    /// As in ld-chroma-decoder, a value that is out of range gives way to the default.
    int within_or_default(std::optional<int> value, int low, int high, int fallback, std::string_view option) {
        using std::to_string;
        if (value && (*value < low || *value > high)) {
            log_.warn(log_.spelt(option) + " " + to_string(*value) + " is not from " + to_string(low) + " to " +
                      to_string(high) + ", so " + to_string(fallback) + " is used");
            return fallback;
        }
        return value.value_or(fallback);
    }

    VideoOptions options_; ///< With the saved settings, the decoder and the pixels filled in.
    VideoEngine engine_;
    detail::MessageLog log_;
    VideoFormat format_;
    DecoderSettings settings_;
    std::shared_ptr<MendTally> tally_ = std::make_shared<MendTally>();
};

} // namespace chromacomb
