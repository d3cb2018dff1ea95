#pragma once

#include <chromacomb/io/detail/stored_capture.hpp>
#include <chromacomb/io/detail/tbc_json.hpp>
#include <chromacomb/io/detail/tbc_sqlite.hpp>
#include <chromacomb/io/tbc_names.hpp>

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace chromacomb {

/// Reads a TBC file or pipe (`-`), with its metadata and, for a tape, its chroma file. A truncated file gives
/// every whole frame, and then throws.
///
///     TbcReader capture("film.tbc");
///     for (Field field; capture.read(field);) { /* ... */ }
class TbcReader final : public detail::StoredCapture {
public:
    /// Opens `path` and the files that belong with it.
    explicit TbcReader(const std::string& path, const CaptureOptions& options = {}) : StoredCapture(options) {
        const bool seeks_chroma = options.chroma.empty() && options.find_chroma;
        InputFile file = files_.open(seeks_chroma ? luma_for(path) : path);
        info_.kind = "TBC";
        info_.samples_path = file.path();
        info_.metadata_path = options.metadata.empty() ? find_tbc_metadata(file.path(), files_) : options.metadata;
        info_.dropouts_path = info_.metadata_path;
        info_.chroma_path = options.chroma;

        if (!info_.metadata_path.empty()) {
            read_metadata([&](InputFile metadata) { parse(std::move(metadata), options); });
        } else if (options.system) {
            format_ = VideoFormat::of(*options.system);
        } else {
            const auto stem = detail::tbc_stem(path);
            const std::string usual = (stem ? *stem + ".tbc" : path) + ".db";
            const std::string place =
                path == "-" || file.is_supplied() ? "" : " in " + detail::in_quotes(usual) + " or .json";
            throw Error(file.name() + " has no metadata" + place +
                        detail::spelt(options.spelling, "; give {input_metadata} or {system}"));
        }
        if (seeks_chroma) {
            find_chroma(tbc_chroma_path(file.path(), files_), is_luma(file));
        }
        info_.is_tape = (metadata_ && metadata_->parameters.is_tape) || !info_.chroma_path.empty() ||
                        files_.has(tbc_chroma_path(file.path(), files_));
        find_sound();
        open_samples(std::move(file), layout_of);
    }

    /// Those of the field that was last read.
    [[nodiscard]] std::span<const Dropout> dropouts() override {
        if (metadata_ && last_index() >= 0) {
            detail::blaming(metadata_name(), [&] { metadata_->read_dropouts(last_index(), dropouts_); });
        }
        return dropouts_;
    }

    /// What the metadata says of every field.
    [[nodiscard]] std::vector<FieldNotes> field_notes() override {
        if (!metadata_) {
            return {};
        }
        return detail::blaming(metadata_name(), [&] { return metadata_->read_notes(); });
    }

private:
    /// A pair named `x.tbcy` and `x.tbcc` opens by either name.
    [[nodiscard]] std::string luma_for(const std::string& path) const {
        const auto stem = detail::without_ending(path, {".tbcc"});
        return stem && files_.has(path) && files_.has(*stem + ".tbcy") ? *stem + ".tbcy" : path;
    }

    /// A pipe, or a tape's file of another name, may as well be the chroma.
    [[nodiscard]] bool is_luma(const InputFile& file) const {
        const std::string& path = file.path();
        const bool is_tape = metadata_ && metadata_->parameters.is_tape && file.can_reopen();
        return path.ends_with(".tbcy") || (is_tape && path.ends_with(".tbc") && !path.ends_with("_chroma.tbc"));
    }

    /// Samples that come by pipe have their sound beside their metadata.
    void find_sound() {
        for (const std::string& path : {info_.samples_path, info_.metadata_path}) {
            if (const auto stem = detail::tbc_stem(path)) {
                if (files_.has(*stem + ".pcm")) {
                    info_.sound_paths = {*stem + ".pcm"};
                }
                return;
            }
        }
    }

    static detail::FieldLayout layout_of(const VideoFormat& format) {
        const auto samples = static_cast<std::int64_t>(format.samples_per_field());
        return {samples, 2 * samples};
    }

    void parse(InputFile file, const CaptureOptions& options) {
        info_.has_piped_metadata = !file.size();
        if (detail::is_sqlite(file)) {
            metadata_ = std::make_unique<detail::SqliteTbcMetadata>(file);
        } else {
            metadata_ = std::make_unique<detail::JsonTbcMetadata>(std::move(file));
        }
        format_ = detail::to_video_format(metadata_->parameters);
        detail::apply_chosen_system(format_, options.system);

        const std::int64_t listed = std::ssize(metadata_->is_first);
        const int declared = detail::nearest_int(metadata_->parameters.field_count.value_or(0));
        detail::require_field_limit(declared);
        const std::string counts =
            "it declares " + detail::counted(declared, "field") + " but lists " + std::to_string(listed);
        detail::require(declared <= listed, counts.c_str());
        detail::require(listed > 0, "it lists no fields");
        if (declared > 0 && declared < listed) {
            // A capture that was interrupted leaves a stale count.
            info_.warnings.push_back(metadata_name() + ": " + counts);
        }
        list_fields(metadata_->is_first, metadata_->fields_unlisted);
        info_.saved_settings = detail::to_saved_settings(metadata_->parameters);
        info_.pcm = detail::to_pcm_format(metadata_->parameters);
    }

    std::unique_ptr<detail::TbcMetadata> metadata_;
    std::vector<Dropout> dropouts_;
};

} // namespace chromacomb
