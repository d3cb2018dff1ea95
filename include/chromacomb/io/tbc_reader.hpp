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
    explicit TbcReader(const std::string& path, const CaptureOptions& options = {}) : StoredCapture(options) {
        InputFile file(path);
        info_.kind = "TBC";
        info_.samples_path = path;
        info_.metadata_path = options.metadata.empty() ? find_tbc_metadata(path) : options.metadata;
        info_.dropouts_path = info_.metadata_path;
        info_.chroma_path = options.chroma;
        if (options.chroma.empty() && options.find_chroma && detail::file_exists(tbc_chroma_path(path))) {
            info_.chroma_path = tbc_chroma_path(path);
        }

        if (!info_.metadata_path.empty()) {
            read_metadata([&](InputFile metadata) { parse(std::move(metadata), options); });
        } else if (options.system) {
            format_ = VideoFormat::of(*options.system);
        } else {
            const std::string place = path == "-" ? "" : " in " + detail::in_quotes(path + ".db") + " or .json";
            throw Error(file.name() + " has no metadata" + place + "; give --input-metadata or --system");
        }
        open_samples(std::move(file), layout_of);
    }

    [[nodiscard]] std::span<const Dropout> dropouts() override {
        if (metadata_ && last_index() >= 0) {
            detail::blaming(metadata_name(), [&] { metadata_->read_dropouts(last_index(), dropouts_); });
        }
        return dropouts_;
    }

private:
    static detail::FieldLayout layout_of(const VideoFormat& format) {
        const auto samples = static_cast<std::int64_t>(format.samples_per_field());
        return {samples, 2 * samples};
    }

    void parse(InputFile file, const CaptureOptions& options) {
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
        list_fields(std::move(metadata_->is_first));
    }

    std::unique_ptr<detail::TbcMetadata> metadata_;
    std::vector<Dropout> dropouts_;
};

} // namespace chromacomb
