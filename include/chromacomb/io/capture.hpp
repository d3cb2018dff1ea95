#pragma once

#include <chromacomb/io/capture_files.hpp>
#include <chromacomb/io/capture_notes.hpp>
#include <chromacomb/io/detail/messages.hpp>
#include <chromacomb/io/input_files.hpp>
#include <chromacomb/io/limits.hpp>
#include <chromacomb/io/option_spelling.hpp>
#include <chromacomb/io/tbc_names.hpp>
#include <chromacomb/signal/dropout.hpp>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace chromacomb {

/// How to open a capture. The defaults find everything by its name.
struct CaptureOptions {
    std::string metadata{};         ///< The metadata file, if it is not beside the capture.
    std::string chroma{};           ///< The chroma file of a Y/C pair, if it is not beside the luma.
    bool find_chroma = true;        ///< Whether to look for a chroma file by name.
    std::optional<System> system{}; ///< Needed when there is no metadata. It must agree with any that there is.
    bool reverse_fields = false;    ///< Pair each first field with the second field before it.
    std::string cvbs_encoding{};    ///< For CVBS with no metadata, in place of detection: "CVBS_U10_4FSC".
    InputFiles files{};             ///< Where the files are, if not on the disk.
    OptionSpelling spelling = spell_as_flag; ///< For errors that advise an option.
};

/// What is known about a capture once it is open.
struct CaptureInfo {
    std::string kind;                       ///< "TBC" or "CVBS".
    std::string samples_path;               ///< Composite or luma.
    std::string chroma_path;                ///< Empty unless the capture is a Y/C pair.
    std::string metadata_path;              ///< Empty if there is none.
    std::string dropouts_path;              ///< The file that lists dropouts, if any does.
    std::optional<std::int64_t> frames;     ///< Unknown for a pipe with no metadata.
    std::vector<std::string> warnings;      ///< Oddities that do not prevent decoding, a line each.
    std::string fault;                      ///< What reading to the end will throw, if the files' sizes show that.
    SavedSettings saved_settings{};         ///< What ld-analyse left in the metadata.
    std::vector<std::string> sound_paths{}; ///< The sound beside the capture: `x.pcm`, or CVBS's WAV files.
    PcmFormat pcm{};                        ///< Of `x.pcm`.
    bool has_piped_metadata = false;        ///< It could be read only once, so its dropouts and notes are out of reach.
    bool is_tape = false; ///< Its metadata says that it is a tape's, or a tape's chroma file lies beside it.

    /// Every file that is read, and those of the capture that are not, for `refuse_to_overwrite`.
    [[nodiscard]] std::vector<std::string> paths() const {
        std::vector<std::string> all{tbc_chroma_path(samples_path)};
        for (const std::string& path : {samples_path, chroma_path, metadata_path, dropouts_path}) {
            const std::vector<std::string> files = capture_files(path);
            all.insert(all.end(), files.begin(), files.end());
        }
        return all;
    }
};

/// The fields of a stored capture. `open_capture` makes the right kind for a file.
class Capture : public DropoutSource {
public:
    /// Its files, its length and any oddities.
    [[nodiscard]] virtual const CaptureInfo& info() const = 0;

    /// The notes on every stored field, or none if the metadata keeps none.
    [[nodiscard]] virtual std::vector<FieldNotes> field_notes() { return {}; }

    /// Which stored field `read` gives at `position`. Both count from 0.
    [[nodiscard]] virtual std::int64_t stored_index(std::int64_t position) { return position; }

    /// Before any `read`: gives the field that will come at `position`, and loses nothing. Returns false if that is out
    /// of reach, as all but the first frame of a pipe is.
    virtual bool peek(std::int64_t /*position*/, Field& /*field*/) { return false; }

    /// Overrides the metadata as `CaptureOptions::system` does. Throws an `Error` if the samples cannot be `system`'s.
    virtual void relabel(System /*system*/) { throw Error("this capture's system cannot be changed"); }
};

/// The standard that `name` spells, in any case and with or without its hyphen: "pal-m", "PAL_M", "palm".
/// MESECAM is a way to record SECAM, and plays back as that.
inline System parse_system(std::string_view name) {
    const auto letters = [](std::string_view text) {
        std::string result;
        for (const char c : text) {
            if (c != '-' && c != '_' && c != ' ' && c != '.') {
                result += static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
            }
        }
        return result;
    };
    if (letters(name) == "mesecam") {
        return System::secam;
    }
    std::string known;
    for (const System system : known_systems) {
        if (letters(name) == letters(spec_of(system).name)) {
            return system;
        }
        known += (known.empty() ? "" : ", ") + std::string(spec_of(system).name);
    }
    throw Error("the system " + detail::excerpt(name) + " is not one of " + known);
}

namespace detail {

/// `value` as a whole number, held within a range that leaves room for arithmetic.
inline int nearest_int(double value) {
    constexpr double bound = 1e9;
    return std::isnan(value) ? -1 : static_cast<int>(std::lround(std::clamp(value, -bound, bound)));
}

inline void require_metadata_limit(std::int64_t bytes) {
    if (bytes > limits::metadata_bytes) {
        throw Error("it is past the limit of " + std::to_string(limits::metadata_bytes >> 30) + " GiB");
    }
}

inline void require_field_limit(std::int64_t count) {
    if (count > limits::fields) {
        throw Error("it has more than the limit of " + counted(limits::fields, "field"));
    }
}

inline void require_room_for_dropout(std::size_t held) {
    if (held >= limits::dropouts_per_field) {
        throw Error("a field has more than the limit of " + std::to_string(limits::dropouts_per_field) + " dropouts");
    }
}

/// Checks a system that the user named against the metadata's. Metadata cannot name NTSC-J, and often calls
/// SECAM PAL, so the user may correct those.
inline void apply_chosen_system(VideoFormat& format, std::optional<System> chosen) {
    const auto is_ntsc = [](System system) { return system == System::ntsc || system == System::ntsc_j; };
    if (!chosen || *chosen == format.system || (*chosen == System::ntsc && is_ntsc(format.system))) {
        return;
    }
    const auto is_sampled_as_pal = [](System system) { return system == System::pal || system == System::secam; };
    if (is_sampled_as_pal(*chosen) && is_sampled_as_pal(format.system)) {
        format.system = *chosen;
        return;
    }
    if (!is_ntsc(*chosen) || !is_ntsc(format.system)) {
        throw Error("it is for " + std::string(format.spec().name) + ", but " + std::string(spec_of(*chosen).name) +
                    " was asked for");
    }
    format.system = System::ntsc_j;
    format.levels.black = format.levels.blanking;
}

/// Calls NTSC with no set-up by its own name.
inline void recognise_ntsc_j(VideoFormat& format) {
    if (format.system == System::ntsc && format.levels.black <= format.levels.blanking) {
        format.system = System::ntsc_j;
    }
}

} // namespace detail
} // namespace chromacomb
