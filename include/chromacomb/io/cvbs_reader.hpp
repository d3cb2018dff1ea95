#pragma once

#include <chromacomb/io/cvbs_metadata.hpp>
#include <chromacomb/io/detail/dropout_table.hpp>
#include <chromacomb/io/detail/stored_capture.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace chromacomb {

/// Reads a time-base corrected CVBS capture, `x.composite` or `x.y` with `x.c`, as TBC fields. It takes `x.meta`
/// and `x.dropouts.meta` if they are there; without the first it needs `CaptureOptions::system`.
///
///     CvbsReader capture("film.composite");
///     for (Field field; capture.read(field);) { /* ... */ }
class CvbsReader final : public detail::StoredCapture {
public:
    /// Opens `path` and the files that belong with it.
    explicit CvbsReader(const std::string& path, const CaptureOptions& options = {}) : StoredCapture(options) {
        const CvbsNames names = CvbsNames::of(path).value_or(CvbsNames{path, path, ""});
        InputFile file = files_.open(names.samples);
        info_.kind = "CVBS";
        info_.samples_path = names.samples;
        info_.chroma_path = options.chroma;
        is_named_as_pair_ = !names.chroma.empty();
        if (options.chroma.empty() && options.find_chroma && is_named_as_pair_) {
            find_chroma(names.chroma, true);
        }
        for (const std::string& sound : detail::cvbs_sound_paths(names.base)) {
            if (files_.has(sound)) {
                info_.sound_paths.push_back(sound);
            }
        }
        info_.metadata_path = names.metadata(options.metadata, files_);
        info_.dropouts_path = names.beside(".dropouts.meta", files_);

        if (!info_.metadata_path.empty()) {
            read_metadata([&](InputFile metadata) { use(CvbsMetadata::read(std::move(metadata)), options); });
        } else if (options.system) {
            set_system(*options.system);
            encoding_ = options.cvbs_encoding.empty()
                            ? detect_encoding(file)
                            : detail::CvbsEncoding::named(options.cvbs_encoding, format_.spec());
        } else {
            throw Error(file.name() +
                        detail::spelt(options.spelling, " has no metadata; give {input_metadata} or {system}"));
        }
        info_.kind += " (" + std::string(encoding_.name) + ")";
        open_samples(std::move(file), layout_of);
        open_dropouts();
    }

    /// As `FieldSource::read`.
    bool read(Field& field) override {
        if (!StoredCapture::read(field)) {
            return false;
        }
        encoding_.to_codes(field.samples);
        encoding_.to_codes(field.chroma);
        return true;
    }

    /// Those of the field that was last read.
    [[nodiscard]] std::span<const Dropout> dropouts() override {
        dropouts_.clear();
        try {
            if (runs_ && last_index() >= 0) {
                for (const detail::DropoutTable::Row& row : runs_->rows_of(last_index() / 2)) {
                    add_run(detail::nearest_int(row.values[0]), detail::nearest_int(row.values[1]));
                }
            }
        } catch (const Error&) {
            // The specification has a reader go on without dropouts if it cannot read them.
            runs_.reset();
        }
        return dropouts_;
    }

private:
    /// A frame is stored whole, so its second field has no line of padding.
    static detail::FieldLayout layout_of(const VideoFormat& format) {
        const Spec& spec = format.spec();
        return {static_cast<std::int64_t>(format.samples_per_field()),
                std::llround(4 * spec.cycles_per_line.value() * spec.lines_per_frame)};
    }

    void set_system(System system) {
        format_ = VideoFormat::of(system);
        format_.subcarrier_locked = true;
    }

    void use(const CvbsMetadata& metadata, const CaptureOptions& options) {
        if (metadata.raw_rate() || !metadata.state.starts_with("STANDARD_TBC")) {
            throw Error("it describes " + metadata.encoding + " samples in the state " + metadata.state +
                        detail::spelt(options.spelling, ", not fields at 4fsc; decode them with {raw} and {rate}"));
        }
        detail::require(metadata.is_yc || info_.chroma_path.empty(), "it is for a composite file, not a Y/C pair");
        detail::require(
            !metadata.is_yc || !info_.chroma_path.empty() || !options.find_chroma || is_named_as_pair_,
            detail::spelt(options.spelling, "it is for a Y/C pair, but there is no chroma file; give {chroma}")
                .c_str());
        set_system(metadata.system);
        encoding_ = detail::CvbsEncoding::named(metadata.encoding, format_.spec());
        id_ = metadata.id;
        if (metadata.black_level) {
            set_black(*metadata.black_level);
        }
        detail::apply_chosen_system(format_, options.system);
        if (metadata.frames) {
            std::vector<bool> is_first(2 * static_cast<std::size_t>(*metadata.frames));
            for (std::size_t i = 0; i < is_first.size(); i += 2) {
                is_first[i] = true;
            }
            list_fields(std::move(is_first));
        }
    }

    /// The specification gives black in the file's own encoding, but its examples and decode-orc give a 10-bit
    /// level. A wrong reading is far from blanking, except in S16, so a 10-bit level close to blanking comes first.
    void set_black(int stated) {
        Levels& levels = format_.levels;
        // As shares of black to white. NTSC's set-up is 0.08.
        constexpr double close = 0.1;
        constexpr double plausible = 0.25;
        const double ten_bit = 64.0 * stated;
        for (const auto& [black, tolerance] :
             {std::pair{ten_bit, close}, std::pair{encoding_.code(stated), plausible}, std::pair{ten_bit, plausible}}) {
            if (std::abs(black - levels.blanking) < tolerance * levels.range()) {
                levels.black = detail::nearest_int(black);
                detail::recognise_ntsc_j(format_);
                return;
            }
        }
        throw Error("a black level of " + std::to_string(stated) + " contradicts " + std::string(encoding_.name));
    }

    [[nodiscard]] detail::CvbsEncoding detect_encoding(InputFile& file) const {
        const std::string_view bytes = file.peek(2 * static_cast<std::size_t>(format_.width));
        std::vector<std::uint16_t> words(bytes.size() / 2);
        std::copy_n(bytes.data(), 2 * words.size(), reinterpret_cast<char*>(words.data()));
        return detail::CvbsEncoding::detect(words, format_.spec());
    }

    void open_dropouts() {
        try {
            if (!info_.dropouts_path.empty()) {
                InputFile file = files_.open(info_.dropouts_path);
                const detail::DropoutTable::Names names{"dropout_run", "cvbs_file_id", "frame_id",
                                                        "sample_start, sample_count, NULL"};
                runs_.emplace(dropouts_file_.emplace(file), names, id_).rows_of(0);
            }
        } catch (const Error& error) {
            runs_.reset();
            info_.warnings.push_back("the dropouts in " + detail::in_quotes(info_.dropouts_path) +
                                     " are left out: " + error.what());
        }
    }

    /// Adds what lies in the last field of a run of the frame's samples, which may cross lines.
    void add_run(std::int64_t start, std::int64_t count) {
        const detail::FieldLayout layout = layout_of(format_);
        if (start < 0 || count <= 0 || start >= layout.frame_samples || count > layout.frame_samples - start) {
            return;
        }
        const std::int64_t begin = start - last_index() % 2 * layout.field_samples;
        const auto end = static_cast<int>(std::min(begin + count, layout.field_samples));
        for (auto at = static_cast<int>(std::max<std::int64_t>(begin, 0)); at < end;) {
            const int line = at / format_.width;
            const int stop = std::min(end, (line + 1) * format_.width);
            detail::require_room_for_dropout(dropouts_.size());
            dropouts_.push_back({line, {at - line * format_.width, stop - line * format_.width}});
            at = stop;
        }
    }

    detail::CvbsEncoding encoding_;
    std::int64_t id_ = 1;
    bool is_named_as_pair_ = false;
    std::optional<detail::DatabaseReader> dropouts_file_;
    std::optional<detail::DropoutTable> runs_;
    std::vector<Dropout> dropouts_;
};

} // namespace chromacomb
