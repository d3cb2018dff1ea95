#pragma once

#include <chromacomb/io/detail/tbc_metadata_writer.hpp>
#include <chromacomb/io/tbc_names.hpp>
#include <chromacomb/signal/carrier.hpp>

#include <cstdint>
#include <list>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace chromacomb {

/// Which files a `TbcWriter` makes. By default `x.tbc` gets both `x.tbc.db` and `x.tbc.json`, since tools differ
/// in which they read.
struct TbcWriterOptions {
    bool separate_chroma = false;      ///< The fields have a chroma plane, which goes to `x_chroma.tbc`.
    std::string metadata{};            ///< One file in place of those two: JSON if it ends in `.json`, else SQLite.
    std::vector<std::string> inputs{}; ///< Files that must not be overwritten.
};

/// Writes fields as a TBC file, or to standard output (`-`). No file takes its name until `commit`.
///
///     TbcWriter output("bars.tbc", source.format());
///     for (Field field; source.read(field);) { output.write(field); }
///     output.commit();
class TbcWriter {
public:
    /// Nothing takes its name until `commit`.
    TbcWriter(const std::string& path, const VideoFormat& format, const TbcWriterOptions& options = {})
        : format_(format) {
        validate(format);
        const auto open = [&](const std::string& name) {
            refuse_to_overwrite(name, options.inputs);
            return &files_.emplace_back(name);
        };
        samples_ = open(path);
        const bool is_stream = samples_->draft().empty();
        const std::string chroma_path = tbc_chroma_path(path);
        if (options.separate_chroma) {
            detail::require(!is_stream, "a luma and chroma pair cannot be written to a pipe");
            chroma_ = open(chroma_path);
        } else if (!is_stream && detail::file_exists(chroma_path)) {
            throw Error(detail::in_quotes(chroma_path) + " would be taken for the chroma of " +
                        detail::in_quotes(path) + "; remove it, or choose another name");
        }
        if (!options.metadata.empty()) {
            detail::require(options.metadata != path, "the samples and the metadata cannot go to the same file");
            (options.metadata.ends_with(".json") ? json_ : sqlite_) = open(options.metadata);
        } else if (!is_stream) {
            sqlite_ = open(path + ".db");
            json_ = open(path + ".json");
        }
    }

    /// Adds the next field.
    void write(const Field& field) {
        const std::size_t size = format_.samples_per_field();
        detail::require(field.samples.size() == size && field.chroma.size() == (chroma_ != nullptr ? size : 0),
                        "a field does not have the planes or the size that the TBC file was opened for");
        detail::require_field_limit(std::ssize(records_) + 1);
        samples_->write(std::as_bytes(std::span(field.samples)));
        if (chroma_ != nullptr) {
            chroma_->write(std::as_bytes(std::span(field.chroma)));
        }
        records_.push_back({field.is_first, static_cast<std::uint8_t>(phase_id(field))});
    }

    /// Whether `commit` would take the place of any older file.
    [[nodiscard]] bool would_replace() const {
        return std::any_of(files_.begin(), files_.end(), [](const OutputFile& file) { return file.would_replace(); });
    }

    /// Writes the metadata, and gives every file its name.
    void commit() {
        if (sqlite_ != nullptr) {
            detail::blaming("cannot write " + sqlite_->name(),
                            [&] { detail::write_tbc_sqlite(*sqlite_, format_, records_, chroma_ != nullptr); });
        }
        if (json_ != nullptr) {
            detail::write_tbc_json(*json_, format_, records_, chroma_ != nullptr);
        }
        for (OutputFile& file : files_) {
            file.commit();
        }
    }

private:
    /// ld-chroma-decoder takes NTSC's carrier phase from this number, so there it is read from the burst.
    [[nodiscard]] int phase_id(const Field& field) const {
        if (format_.spec().has_v_switch) {
            return records_.empty() ? (field.is_first ? 1 : 2) : records_.back().phase_id % 8 + 1;
        }
        // On the even lines of field 1, sample 0 is at this phase, and the burst is on -U.
        const std::array axis = LineCarrier::at_degrees(ntsc_first_phase).u_axis();
        double along_u = 0;
        // Past field sync, and enough of them to outweigh noise.
        constexpr Interval lines_read{20, 60};
        for (int line = lines_read.begin; line < lines_read.end; line += 2) {
            const std::uint16_t* samples = field.colour_plane().data() + line * format_.width;
            for (int x = format_.burst.begin; x < format_.burst.begin + format_.burst.size() / 4 * 4; ++x) {
                along_u += 1.0 * samples[x] * axis[static_cast<std::size_t>(x % 4)];
            }
        }
        return field.is_first ? (along_u < 0 ? 1 : 3) : (along_u < 0 ? 4 : 2);
    }

    VideoFormat format_;
    std::list<OutputFile> files_;
    OutputFile* samples_ = nullptr;
    OutputFile* chroma_ = nullptr;
    OutputFile* sqlite_ = nullptr;
    OutputFile* json_ = nullptr;
    std::vector<detail::TbcFieldRecord> records_;
};

} // namespace chromacomb
