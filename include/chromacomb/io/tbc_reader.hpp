#pragma once

#include <chromacomb/io/capture.hpp>
#include <chromacomb/io/field_file.hpp>
#include <chromacomb/io/field_pairing.hpp>
#include <chromacomb/io/tbc_json.hpp>
#include <chromacomb/io/tbc_names.hpp>
#include <chromacomb/io/tbc_sqlite.hpp>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace chromacomb {

/// Reads a TBC file or pipe, with its metadata and, for a tape, its chroma file. A truncated file gives every
/// whole frame, and then throws.
///
///     TbcReader capture("film.tbc");
///     for (Field field; capture.read(field);) { /* ... */ }
class TbcReader final : public Capture {
public:
    explicit TbcReader(const std::string& path, const CaptureOptions& options = {})
        : TbcReader(InputFile(path), options) {}

    TbcReader(InputFile file, const CaptureOptions& options) : pairing_(options.reverse_fields) {
        const std::string path = file.path();
        info_.kind = "TBC";
        info_.samples_path = path;
        info_.metadata_path = options.metadata.empty() ? find_tbc_metadata(path) : options.metadata;
        info_.dropouts_path = info_.metadata_path;
        info_.chroma_path = options.chroma;
        if (options.chroma.empty() && options.find_chroma && detail::file_exists(tbc_chroma_path(path))) {
            info_.chroma_path = tbc_chroma_path(path);
        }
        const std::vector<std::string> paths{path, info_.chroma_path, info_.metadata_path};
        detail::require(std::count(paths.begin(), paths.end(), "-") <= 1, "only one file can be standard input");

        if (!info_.metadata_path.empty()) {
            InputFile metadata(info_.metadata_path);
            detail::blaming(metadata_name(), [&] { read_metadata(std::move(metadata), options); });
        } else if (options.system) {
            format_ = VideoFormat::of(*options.system);
        } else {
            const std::string tried =
                path == "-" ? ""
                            : " (" + detail::in_quotes(path + ".db") + " or " + detail::in_quotes(path + ".json") + ")";
            throw Error(file.name() + " has no metadata" + tried + "; give --input-metadata or --system");
        }

        add_plane(std::move(file));
        if (!info_.chroma_path.empty()) {
            add_plane(InputFile(info_.chroma_path));
        }
        if (const auto size = planes_[0].file().size(); size && !metadata_) {
            const std::int64_t fields = *size / planes_[0].bytes_per_field();
            info_.frames = std::max<std::int64_t>(0, fields - (options.reverse_fields ? 1 : 0)) / 2;
        }
    }

    [[nodiscard]] const VideoFormat& format() const override { return format_; }
    [[nodiscard]] const CaptureInfo& info() const override { return info_; }

    bool read(Field& field) override {
        const std::int64_t frame = position_ / 2;
        if (frame >= pairing_.frames()) {
            detail::require(fault_at_end_.empty(), fault_at_end_.c_str());
            return false;
        }
        const bool is_earlier = position_ % 2 == 0;
        const std::int64_t index = pairing_.earlier_field(frame) + (is_earlier ? 0 : 1);
        const bool used_again = frame + 1 < pairing_.frames() && pairing_.earlier_field(frame + 1) <= index;
        if (!planes_[0].read(index, field.samples, used_again)) {
            const detail::FieldFile& plane = planes_[0];
            if (!metadata_ && plane.file().position() % plane.bytes_per_field() == 0) {
                return false;
            }
            throw_truncated(plane);
        }
        if (planes_.size() == 1) {
            field.chroma.clear();
        } else if (!planes_[1].read(index, field.chroma, used_again)) {
            throw_truncated(planes_[1]);
        }
        field.is_first = is_earlier == pairing_.starts_with_first();
        last_index_ = index;
        ++position_;
        return true;
    }

    void skip_frames(std::int64_t count) override {
        position_ += 2 * std::clamp<std::int64_t>(count, 0, pairing_.frames() - position_ / 2);
    }

    [[nodiscard]] std::span<const Dropout> dropouts() override {
        if (metadata_ && last_index_ >= 0) {
            detail::blaming(metadata_name(), [&] { metadata_->read_dropouts(last_index_, dropouts_); });
        }
        return dropouts_;
    }

private:
    [[nodiscard]] std::string metadata_name() const { return "the metadata " + detail::in_quotes(info_.metadata_path); }

    void read_metadata(InputFile file, const CaptureOptions& options) {
        if (file.size().value_or(0) > limits::metadata_bytes) {
            throw Error("it is past the limit of " + std::to_string(limits::metadata_bytes >> 30) + " GiB");
        }
        if (detail::is_sqlite(file)) {
            detail::require(file.size() && file.path() != "-", "SQLite cannot be read from a pipe");
            metadata_ = std::make_unique<detail::SqliteTbcMetadata>(file.path());
        } else {
            metadata_ = std::make_unique<detail::JsonTbcMetadata>(std::move(file));
        }
        format_ = detail::to_video_format(metadata_->parameters);
        detail::apply_chosen_system(format_, options.system);

        listed_fields_ = std::ssize(metadata_->is_first);
        const int declared = detail::nearest_int(metadata_->parameters.field_count.value_or(0));
        const std::string counts =
            "it declares " + detail::counted(declared, "field") + " but lists " + std::to_string(listed_fields_);
        detail::require(declared <= listed_fields_, counts.c_str());
        detail::require(listed_fields_ > 0, "it lists no fields");
        if (declared > 0 && declared < listed_fields_) {
            // A capture that was interrupted leaves a stale count.
            info_.warnings.push_back(metadata_name() + ": " + counts);
        }
        pairing_ = detail::FieldPairing(std::move(metadata_->is_first), options.reverse_fields);
        info_.frames = pairing_.frames();
    }

    void add_plane(InputFile file) {
        const detail::FieldFile& plane = planes_.emplace_back(std::move(file), format_.samples_per_field());
        const std::int64_t size = plane.file().size().value_or(0);
        if (size % plane.bytes_per_field() != 0) {
            refuse_other_system(plane.file(), size);
        }
        const std::int64_t surplus = size / plane.bytes_per_field() - listed_fields_;
        if (metadata_ && surplus > 0) {
            const std::string counts = plane.file().name() + " holds " +
                                       detail::counted(listed_fields_ + surplus, "field") + ", but " + metadata_name() +
                                       " lists " + std::to_string(listed_fields_);
            // An interrupted capture runs a little past its metadata. Much more means that the two do not belong.
            if (surplus <= 1 + listed_fields_ / 10) {
                info_.warnings.push_back(counts + "; the rest are left out");
            } else {
                fault_at_end_ = counts + ": it is incomplete, or for another file";
            }
        }
    }

    void refuse_other_system(const InputFile& file, std::int64_t size) const {
        for (const System system : all_systems) {
            const auto bytes = 2 * static_cast<std::int64_t>(VideoFormat::of(system).samples_per_field());
            if (size % bytes == 0) {
                throw Error(file.name() + " is the size of " +
                            detail::counted(size / bytes, std::string(spec_of(system).name) + " field") + ", not of " +
                            std::string(format_.spec().name) + " fields " + std::to_string(format_.width) + " wide" +
                            (metadata_ ? ": " + metadata_name() + " is for another file" : ""));
            }
        }
    }

    [[noreturn]] void throw_truncated(const detail::FieldFile& plane) const {
        const std::int64_t whole = plane.file().position() / plane.bytes_per_field();
        std::string message =
            plane.file().name() + " is truncated: it ends after " + detail::counted(whole, "whole field");
        if (metadata_) {
            message += ", so " + std::to_string(listed_fields_ - whole) + " of the " + std::to_string(listed_fields_) +
                       " in its metadata " + (listed_fields_ - whole == 1 ? "is" : "are") + " missing";
        } else {
            const std::int64_t missing = plane.bytes_per_field() - plane.file().position() % plane.bytes_per_field();
            message += ", with " + detail::counted(missing, "byte") + " of the next missing";
        }
        throw Error(message);
    }

    CaptureInfo info_;
    VideoFormat format_;
    std::unique_ptr<detail::TbcMetadata> metadata_;
    detail::FieldPairing pairing_;
    std::vector<detail::FieldFile> planes_; // Composite, or luma and chroma.
    std::int64_t listed_fields_ = 0;
    std::int64_t position_ = 0; // Fields given or skipped.
    std::int64_t last_index_ = -1;
    std::vector<Dropout> dropouts_;
    std::string fault_at_end_;
};

} // namespace chromacomb
