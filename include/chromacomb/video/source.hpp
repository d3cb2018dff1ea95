#pragma once

#include <chromacomb/decode/auto_colour.hpp>
#include <chromacomb/decode/dropouts.hpp>
#include <chromacomb/io/open_capture.hpp>
#include <chromacomb/video/detail/data_line_stage.hpp>
#include <chromacomb/video/detail/dropout_route.hpp>
#include <chromacomb/video/detail/message_log.hpp>
#include <chromacomb/video/detail/raw_file.hpp>
#include <chromacomb/video/input.hpp>
#include <chromacomb/video/raw_messages.hpp>
#include <chromacomb/video/recognise_secam.hpp>

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace chromacomb {

/// The first half of a `Video`: it recognises an input, and gives its fields once through, ready for any decoder. They
/// are line-locked, with dropouts concealed and colour gain set as the options ask. If the options name `restore`,
/// which conceals dropouts itself, they are listed in `Field::dropouts` instead.
///
///     VideoSource source("film.tbc", {.dropouts = true}, default_engine());
///     for (Field field; source.read(field);) { /* ... */ }
class VideoSource final : public FieldSource {
public:
    /// Throws an `Error` that names the cause if the input or an option is wrong.
    VideoSource(VideoInput input, VideoOptions options, const VideoEngine& engine)
        : input_(std::move(input)), options_(std::move(options)), engine_(engine), log_(options_) {
        constexpr double latest_start = 1e6; // In seconds: over eleven days.
        log_.insist(options_.start_time >= 0 && options_.start_time <= latest_start,
                    "{start_time} must lie between 0 and 1000000 seconds");
        if (options_.decoder == "secam" && !options_.system) {
            options_.system = System::secam;
        }
        if (options_.describes_raw() || has_raw_header()) {
            open_raw(options_, false);
        } else if (!open_if_raw_cvbs()) {
            open_stored();
        }
        auto data_lines = std::make_unique<detail::DataLineStage>(std::move(fields_), capture_, options_, log_);
        data_lines_ = data_lines.get();
        fields_ = std::move(data_lines);
    }

    /// Of the fields that it gives.
    [[nodiscard]] const VideoFormat& format() const override { return fields_->format(); }
    [[nodiscard]] Fraction field_rate() const override { return fields_->field_rate(); }
    bool read(Field& field) override { return note_end(fields_->read(field)); }
    void skip_frames(std::int64_t count) override { fields_->skip_frames(count); }

    /// In place of `read` and `skip_frames`: measures the field that `read` would give at `position`, from 0. Positions
    /// must rise. It is empty past the end.
    std::optional<FieldReport> measure(std::int64_t position) {
        detail::require(position >= measured_end_, "a source measures its fields only in order");
        FieldSource& origin = capture_ != nullptr ? *capture_ : *fields_;
        for (; measured_end_ <= position; ++measured_end_) {
            if (const std::int64_t frames = (position - measured_end_) / 2; frames > 0 && measured_end_ % 2 == 0) {
                origin.skip_frames(frames);
                measured_end_ += 2 * frames;
            }
            if (!note_end(origin.read(measured_))) {
                return std::nullopt;
            }
        }
        if (!meter_) {
            meter_ = engine_.parts.make_meter(origin.format());
        }
        FieldReport report = meter_(measured_);
        report.stored_index = stored_index(position);
        report.captured_at = measured_.captured_at;
        if (raw_ != nullptr) {
            report.signal = raw_->status().signal;
        } else if (lists_dropouts()) {
            const std::span<const Dropout> dropouts = capture_->dropouts();
            report.dropouts.assign(dropouts.begin(), dropouts.end());
        }
        return report;
    }

    /// The input's files, kind and length. Raw samples have a length once they have been read to their end.
    [[nodiscard]] const CaptureInfo& info() const { return info_; }
    /// Of the fields as they are stored, before they are line-locked.
    [[nodiscard]] const VideoFormat& stored_format() const {
        return capture_ != nullptr ? capture_->format() : format();
    }
    /// How a raw signal has behaved so far, or null if the input is not raw.
    [[nodiscard]] const RawStatus* raw_status() const { return raw_ != nullptr ? &raw_->status() : nullptr; }
    /// Whether the metadata has a list of dropouts that can be read.
    [[nodiscard]] bool lists_dropouts() const { return !info_.dropouts_path.empty() && !info_.has_piped_metadata; }

    /// As `Capture::field_notes`. Raw samples have none.
    [[nodiscard]] std::vector<FieldNotes> field_notes() const {
        return capture_ != nullptr ? capture_->field_notes() : std::vector<FieldNotes>();
    }
    /// As `Capture::stored_index`: the place in the capture of the field that `read` gives at `position`.
    [[nodiscard]] std::int64_t stored_index(std::int64_t position) const {
        return capture_ != nullptr ? capture_->stored_index(position) : position;
    }

    /// What there was to say on opening.
    [[nodiscard]] const std::vector<Message>& opening_messages() const { return log_.all(); }

    /// What reading has shown so far, such as lost sync or damaged FLAC.
    [[nodiscard]] std::vector<Message> findings() const {
        if (raw_ == nullptr) {
            return {};
        }
        std::vector<Message> findings = raw_findings(raw_->status(), format(), received_as_);
        if (std::string damage = raw_->samples().damage(); !damage.empty()) {
            findings.push_back({Message::Kind::warning, std::move(damage)});
        }
        if (const std::optional<std::int64_t> frame = data_lines_->aspect_changed_at()) {
            const std::string aspect = format().widescreen ? "4:3" : "16:9";
            findings.push_back({Message::Kind::warning, "the widescreen signal changes to " + aspect + " at frame " +
                                                            std::to_string(*frame + 1) +
                                                            log_.spelt("; {aspect=" + aspect + "} gives that shape")});
        }
        return findings;
    }

    /// Whether none of its files is a pipe.
    [[nodiscard]] bool can_reopen() const {
        const auto is_lasting = [this](const std::string& path) {
            return path.empty() || files().can_read_twice(path);
        };
        return is_lasting(info_.samples_path) && is_lasting(info_.chroma_path) && is_lasting(info_.metadata_path);
    }

    /// The same fields from their start, with nothing said to the listeners. It may run while another thread reads.
    [[nodiscard]] std::unique_ptr<VideoSource> reopened() const {
        VideoOptions options = options_;
        options.listener = nullptr;
        options.field_listener = nullptr;
        options.caption_listener = nullptr;
        return std::make_unique<VideoSource>(input_, std::move(options), engine_);
    }

private:
    [[nodiscard]] const InputFiles& files() const { return input_.files(); }

    bool note_end(bool has_field) {
        if (!has_field && raw_ != nullptr) {
            info_.frames = raw_->status().fields / 2;
        }
        return has_field;
    }

    [[nodiscard]] bool has_raw_header() const {
        if (!files().can_read_twice(input_.path())) {
            return false;
        }
        InputFile file = files().open(input_.path());
        return detail::SampleFile::has_header(file);
    }

    /// Throws if the decoder that was named cannot take what `finding` says.
    void insist_on_secam_decoder(const std::string& finding) const {
        for (const PresetInfo& preset : engine_.list_presets()) {
            if (preset.name == options_.decoder && !preset.suits(Secam::spec) && !options_.secam_if_needed) {
                throw Error(finding + ", which the decoder " + detail::in_quotes(preset.name) +
                            log_.spelt(" cannot decode; use {decoder=secam}, or insist with {system=pal}"));
            }
        }
    }

    void open_raw(const VideoOptions& options, bool may_be_secam) {
        log_.insist(options.input_metadata.empty() && options.chroma.empty() && options.cvbs_encoding.empty() &&
                        !options.reverse,
                    "{raw} cannot go with {input_metadata}, {chroma}, {cvbs_encoding} or {reverse}");
        log_.insist(!options.dropouts || options.decoder == "restore",
                    "{raw} cannot go with {dropouts} unless {decoder=restore} finds them, since it has no list");
        received_as_ = options;
        auto file =
            std::make_unique<detail::RawFile>(files().open(input_.path()), options, may_be_secam, engine_, log_);
        raw_ = file.get();
        fields_ = std::move(file);
        info_.kind = "raw " + std::string(raw_->samples().kind());
        info_.samples_path = input_.path();
        warn_if_dropouts_stay(format());
        if (format().spec().is_secam() && options.system != System::secam) {
            insist_on_secam_decoder("the signal is secam");
        }
        for (Message& note : raw_detections(raw_->status().signal, format(), options)) {
            log_.add(std::move(note));
        }
    }

    /// A CVBS capture that has not been time-base corrected is a raw signal, whose options its metadata supplies.
    bool open_if_raw_cvbs() {
        const std::optional<CvbsNames> names = CvbsNames::of(input_.path());
        const std::string path = names ? names->metadata(options_.input_metadata, files()) : options_.input_metadata;
        if (!path.ends_with(".meta")) {
            return false;
        }
        InputFile file = files().open(path);
        const CvbsMetadata metadata =
            detail::blaming("the metadata " + file.name(), [&] { return CvbsMetadata::read(std::move(file)); });
        if (!metadata.raw_rate()) {
            return false;
        }
        detail::require(!metadata.is_yc, "a CVBS Y/C pair can be decoded only after time-base correction");
        VideoOptions options = options_;
        options.raw = metadata.encoding == "CVBS_U16_4FSC" ? RawFormat::u16 : RawFormat::s16;
        options.rate = metadata.raw_rate();
        options.system = options_.system.value_or(metadata.system);
        options.input_metadata.clear();
        open_raw(options, !options_.system);
        info_.metadata_path = path;
        return true;
    }

    void open_stored() {
        const bool needs_colour = options_.decoder != "mono";
        std::unique_ptr<Capture> capture =
            open_capture(input_.path(), {.metadata = options_.input_metadata,
                                         .chroma = options_.chroma,
                                         .find_chroma = needs_colour && !options_.ignore_chroma_file,
                                         .system = options_.system,
                                         .reverse_fields = options_.reverse,
                                         .cvbs_encoding = options_.cvbs_encoding,
                                         .files = files(),
                                         .spelling = options_.spelling});
        if (needs_colour && !options_.system && capture->format().system == System::pal) {
            check_pal_label(*capture);
        }
        capture_ = capture.get();
        info_ = capture->info();
        for (const std::string& warning : info_.warnings) {
            log_.warn(warning);
        }
        add_stages(std::move(capture));
    }

    /// The verdict goes into the options, so that reopening need not look again.
    void check_pal_label(Capture& capture) {
        options_.system = System::pal;
        if (secam::is_mislabelled(capture)) {
            const std::string finding = "the input is labelled pal, but its signal is secam";
            insist_on_secam_decoder(finding);
            log_.note(finding + log_.spelt("; {system=pal} overrides that"));
            capture.relabel(System::secam);
            options_.system = System::secam;
        }
    }

    [[nodiscard]] bool decoder_conceals_dropouts(const VideoFormat& format) const {
        return detail::decoder_conceals_dropouts(options_, info_.saved_settings, format.spec(), engine_);
    }

    void warn_if_dropouts_stay(const VideoFormat& format) {
        if (options_.dropouts && info_.dropouts_path.empty() && !decoder_conceals_dropouts(format)) {
            log_.warn(log_.spelt("{dropouts} does nothing, since the input has no list of them"));
        }
    }

    void add_stages(std::unique_ptr<Capture> capture) {
        warn_if_dropouts_stay(capture->format());
        const bool takes_list = options_.dropouts || (options_.dropouts_if_any && lists_dropouts());
        if (!takes_list) {
            fields_ = std::move(capture);
        } else if (decoder_conceals_dropouts(capture->format())) {
            fields_ = std::make_unique<ListedDropouts>(std::move(capture));
        } else {
            fields_ = std::make_unique<DropoutConcealer>(std::move(capture));
        }
        fields_ = engine_.parts.straighten(std::move(fields_));
        if (options_.auto_colour.value_or(false)) {
            fields_ = std::make_unique<AutoColour>(std::move(fields_));
        }
    }

    VideoInput input_;
    VideoOptions options_;
    VideoOptions received_as_; ///< For raw samples: the options with whatever metadata adds.
    VideoEngine engine_;
    detail::MessageLog log_;
    CaptureInfo info_;
    std::unique_ptr<FieldSource> fields_;
    Capture* capture_ = nullptr;           ///< What `fields_` reads from, unless the input is raw.
    const detail::RawFile* raw_ = nullptr; ///< What it is otherwise.
    const detail::DataLineStage* data_lines_ = nullptr;

    std::function<FieldReport(const Field&)> meter_;
    Field measured_;
    std::int64_t measured_end_ = 0;
};

} // namespace chromacomb
