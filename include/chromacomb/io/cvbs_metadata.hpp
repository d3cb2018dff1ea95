#pragma once

#include <chromacomb/io/capture.hpp>
#include <chromacomb/io/detail/sqlite_reader.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <span>
#include <string>
#include <string_view>

// The CVBS file format: https://github.com/simoninns/cvbs-file-format-specification
namespace chromacomb {

/// The files of a CVBS capture, which share a base name.
struct CvbsNames {
    std::string base;    ///< The path without its extension.
    std::string samples; ///< Composite or luma.
    std::string chroma;  ///< Empty for composite.

    /// The set that `path` belongs to, or nothing if its extension is not one of CVBS's.
    static std::optional<CvbsNames> of(const std::string& path) {
        const std::size_t dot = std::min(path.rfind('.'), path.size());
        const std::string base = path.substr(0, dot);
        const std::string extension = path.substr(dot);
        if (extension == ".composite" || extension == ".cvbs") {
            return CvbsNames{base, path, ""};
        }
        for (const char* stem : {".", ".cvbs"}) {
            if (const std::string start = base + stem; path == start + "y" || path == start + "c") {
                return CvbsNames{base, start + "y", start + "c"};
            }
        }
        return std::nullopt;
    }

    /// The metadata file: `given`, or else the one beside the samples, or else an empty string.
    [[nodiscard]] std::string metadata(const std::string& given, const InputFiles& files = {}) const {
        return given.empty() ? beside(".meta", files) : given;
    }

    /// The file with this `ending` in place of the extension, or an empty string if there is none.
    [[nodiscard]] std::string beside(const char* ending, const InputFiles& files = {}) const {
        return base != "-" && files.has(base + ending) ? base + ending : "";
    }
};

namespace detail {

/// One name for each encoding and state, whichever version of the specification `name` is from.
inline std::string usual_cvbs_name(std::string name) {
    constexpr std::string_view stable = "_STABLE_";
    if (const std::size_t at = name.find(stable); at != std::string::npos) {
        name.replace(at, stable.size(), "_TBC_");
    }
    return name == "CVBS_S16_FSC" ? "CVBS_S16_4FSC" : name;
}

} // namespace detail

/// What a `.meta` file says.
struct CvbsMetadata {
    std::int64_t id = 1;            ///< Of the capture's row in the database.
    System system = System::pal;    ///< From its `preset`.
    std::string encoding;           ///< The earlier `CVBS_S16_FSC` is given as `CVBS_S16_4FSC`.
    std::string state;              ///< `STABLE` is given as `TBC`, its name before version 1.6.
    bool is_yc = false;             ///< Whether luma and chroma are separate files.
    std::optional<int> frames;      ///< If it says.
    std::optional<int> black_level; ///< If it overrides the standard's.

    /// The sample rate of a capture that is not stored as fields at 4fsc, and so needs sync separation.
    [[nodiscard]] std::optional<double> raw_rate() const {
        if (encoding == "RAW_S16_28M" || encoding == "RAW_S16_40M") {
            return encoding == "RAW_S16_28M" ? 28'636'360 : 40'000'000;
        }
        return state == "STANDARD_RAW" ? std::optional(spec_of(system).sample_rate()) : std::nullopt;
    }

    /// Throws an `Error` that names what is missing or unknown.
    static CvbsMetadata read(InputFile file) {
        detail::require(detail::is_sqlite(file), "it is not SQLite");
        return detail::DatabaseReader(file).read(from_database);
    }

private:
    static CvbsMetadata from_database(const detail::Database& database) {
        detail::Statement row = database.prepare("SELECT * FROM cvbs_file ORDER BY cvbs_file_id LIMIT 1");
        detail::require(row.step(), "its cvbs_file table is empty");
        const auto one_of = [&](const char* column, std::initializer_list<std::string_view> known) {
            std::string value = detail::usual_cvbs_name(row.text(row.column(column)));
            if (std::find(known.begin(), known.end(), value) == known.end()) {
                throw Error(std::string("its ") + column + " " + detail::excerpt(value) + " is not known");
            }
            return value;
        };
        const auto integer = [&](const char* column) {
            const std::optional<double> value = row.number(row.column(column));
            return value ? std::optional(detail::nearest_int(*value)) : std::nullopt;
        };
        CvbsMetadata metadata;
        metadata.id = row.integer(row.column("cvbs_file_id"));
        metadata.system = parse_system(one_of("preset", {"PAL", "NTSC", "PAL_M"}));
        metadata.encoding = one_of("sample_encoding_preset", {"CVBS_U10_4FSC", "CVBS_U16_4FSC", "CVBS_TPG21_4FSC",
                                                              "CVBS_S16_4FSC", "RAW_S16_28M", "RAW_S16_40M"});
        metadata.state =
            one_of("signal_state_preset", {"STANDARD_TBC_LOCKED", "STANDARD_TBC_UNLOCKED", "STANDARD_RAW",
                                           "NONSTANDARD_TBC_LOCKED", "NONSTANDARD_TBC_UNLOCKED", "NONSTANDARD_RAW"});
        metadata.is_yc = one_of("signal_type", {"composite", "yc"}) == "yc";
        metadata.frames = integer("number_of_sequential_frames");
        metadata.black_level = integer("black_level");
        detail::require(metadata.frames.value_or(1) > 0, "it lists no frames");
        detail::require_field_limit(std::int64_t{2} * metadata.frames.value_or(0));
        return metadata;
    }
};

namespace detail {

/// How a stored word maps to a TBC code, which is the 10-bit level times 64.
struct CvbsEncoding {
    std::string_view name;
    bool is_signed = false;
    int gain = 1;
    int offset = 0;

    static std::array<CvbsEncoding, 4> all(const Spec& spec) {
        return {{{"CVBS_U10_4FSC", true, 64, 0},
                 {"CVBS_U16_4FSC", false, 1, 0},
                 {"CVBS_TPG21_4FSC", true, 1, 508 * 64},
                 {"CVBS_S16_4FSC", true, 2, spec.levels.blanking}}};
    }

    static CvbsEncoding named(std::string_view name, const Spec& spec) {
        std::string known;
        for (const CvbsEncoding& encoding : all(spec)) {
            if (encoding.name == usual_cvbs_name(std::string(name))) {
                return encoding;
            }
            known.append(known.empty() ? "" : ", ").append(encoding.name);
        }
        throw Error("the sample encoding " + excerpt(name) + " is not one of " + known);
    }

    /// The encoding under which a frame's first `words`, which hold only sync and blanking, come nearest to those.
    static CvbsEncoding detect(std::span<const std::uint16_t> words, const Spec& spec) {
        const Levels& levels = spec.levels;
        const double sync = levels.blanking - spec.sync_depth * (levels.white - levels.blanking);
        const auto misfit = [&](const CvbsEncoding& encoding) {
            double low = 1e9;
            double high = -1e9;
            for (const std::uint16_t word : words) {
                const double code = encoding.code(encoding.is_signed ? static_cast<std::int16_t>(word) : word);
                low = std::min(low, code);
                high = std::max(high, code);
            }
            return std::abs(low - sync) + std::abs(high - levels.blanking);
        };
        const std::array encodings = all(spec);
        return *std::min_element(encodings.begin(), encodings.end(),
                                 [&](const auto& a, const auto& b) { return misfit(a) < misfit(b); });
    }

    [[nodiscard]] double code(int value) const { return 1.0 * value * gain + offset; }

    /// Converts in place, and clips what lies outside the 10-bit range. All of it is 16-bit arithmetic, which
    /// compilers vectorise for any processor.
    void to_codes(std::span<std::uint16_t> words) const {
        if (!is_signed) {
            return;
        }
        const auto low = static_cast<std::int16_t>(-offset / gain);
        const auto high = static_cast<std::int16_t>(std::min((65535 - offset) / gain, 32767));
        const auto times = static_cast<std::int16_t>(gain);
        const auto plus = static_cast<std::int16_t>(offset);
        for (std::uint16_t& word : words) {
            const std::int16_t value = std::min(std::max(static_cast<std::int16_t>(word), low), high);
            word = static_cast<std::uint16_t>(value * times + plus);
        }
    }
};

} // namespace detail
} // namespace chromacomb
