#pragma once

#include <chromacomb/io/detail/sqlite.hpp>
#include <chromacomb/io/detail/tbc_metadata.hpp>
#include <chromacomb/io/output_file.hpp>

#include <array>
#include <charconv>
#include <cstdint>
#include <span>
#include <string>

namespace chromacomb::detail {

/// What the metadata records of each field.
struct TbcFieldRecord {
    bool is_first = true;
    std::uint8_t phase_id = 1; ///< Its place in the colour sequence, from 1.
};

/// Such as `PAL_M`. NTSC-J is known by its levels alone.
inline std::string metadata_name_of(System system) {
    std::string name(spec_of(system == System::ntsc_j ? System::ntsc : system).name);
    for (char& c : name) {
        c = c == '-' ? '_' : static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
    }
    return name;
}

inline TbcParameters to_tbc_parameters(const VideoFormat& format, std::size_t field_count) {
    TbcParameters parameters;
    parameters.system = metadata_name_of(format.system);
    parameters.sample_rate = format.spec().sample_rate();
    parameters.width = format.width;
    parameters.height = format.height;
    parameters.field_count = static_cast<double>(field_count);
    parameters.blanking = format.levels.blanking;
    parameters.black = format.levels.black;
    parameters.white = format.levels.white;
    parameters.burst_begin = format.burst.begin;
    parameters.burst_end = format.burst.end;
    parameters.active_begin = format.active.begin;
    parameters.active_end = format.active.end;
    parameters.subcarrier_locked = format.subcarrier_locked ? 1 : 0;
    parameters.widescreen = format.widescreen ? 1 : 0;
    return parameters;
}

inline std::string json_text(double number) {
    std::array<char, 40> text{};
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), number, std::chars_format::fixed).ptr};
}

inline void write_tbc_json(OutputFile& file, const VideoFormat& format, std::span<const TbcFieldRecord> fields,
                           bool is_pair) {
    const TbcParameters parameters = to_tbc_parameters(format, fields.size());
    std::string text = R"({"videoParameters":{"system":")" + parameters.system + R"(","isMapped":false)";
    text += is_pair ? R"(,"tapeFormat":"Y/C")" : "";
    for (const TbcParameterName& name : tbc_parameter_names) {
        const double value = *(parameters.*name.member);
        const bool is_flag = std::string_view(name.json).starts_with("is");
        text.append(",\"").append(name.json).append("\":");
        text.append(!is_flag ? json_text(value) : value != 0 ? "true" : "false");
    }
    text += "},\n\"fields\":[";
    constexpr std::size_t bytes_a_write = 1 << 16;
    const std::string burst = json_text(std::round(100'000 * format.spec().burst_amplitude) / 1000);
    for (std::size_t i = 0; i < fields.size(); ++i) {
        text.append(i == 0 ? "\n" : ",\n").append(R"({"seqNo":)").append(std::to_string(i + 1));
        text.append(R"(,"isFirstField":)").append(fields[i].is_first ? "true" : "false");
        text.append(R"(,"fieldPhaseID":)").append(std::to_string(fields[i].phase_id));
        text.append(R"(,"medianBurstIRE":)").append(burst).append(R"(,"syncConf":100,"pad":false})");
        if (text.size() > bytes_a_write) {
            file.write(text);
            text.clear();
        }
    }
    file.write(text + "]}\n");
}

/// ld-decode's tools read every one of these tables and columns, so the unused ones are there too.
inline constexpr const char* tbc_schema = R"(
PRAGMA user_version = 1;
CREATE TABLE capture (capture_id INTEGER PRIMARY KEY, system TEXT NOT NULL, decoder TEXT NOT NULL, git_branch TEXT,
    git_commit TEXT, video_sample_rate REAL, active_video_start INTEGER, active_video_end INTEGER, field_width INTEGER,
    field_height INTEGER, number_of_sequential_fields INTEGER, colour_burst_start INTEGER, colour_burst_end INTEGER,
    is_mapped INTEGER, is_subcarrier_locked INTEGER, is_widescreen INTEGER, white_16b_ire INTEGER,
    black_16b_ire INTEGER, blanking_16b_ire INTEGER, capture_notes TEXT);
CREATE TABLE field_record (capture_id INTEGER NOT NULL, field_id INTEGER NOT NULL, audio_samples INTEGER,
    decode_faults INTEGER, disk_loc REAL, efm_t_values INTEGER, field_phase_id INTEGER, file_loc INTEGER,
    is_first_field INTEGER, median_burst_ire REAL, pad INTEGER, sync_conf INTEGER, ntsc_is_fm_code_data_valid INTEGER,
    ntsc_fm_code_data INTEGER, ntsc_field_flag INTEGER, ntsc_is_video_id_data_valid INTEGER,
    ntsc_video_id_data INTEGER, ntsc_white_flag INTEGER, PRIMARY KEY (capture_id, field_id));
CREATE TABLE drop_outs (capture_id INTEGER NOT NULL, field_id INTEGER NOT NULL, field_line INTEGER NOT NULL,
    startx INTEGER NOT NULL, endx INTEGER NOT NULL, PRIMARY KEY (capture_id, field_id, field_line, startx, endx));
CREATE TABLE pcm_audio_parameters (capture_id INTEGER PRIMARY KEY, bits INTEGER, is_signed INTEGER,
    is_little_endian INTEGER, sample_rate REAL);
CREATE TABLE vits_metrics (capture_id INTEGER, field_id INTEGER, b_psnr REAL, w_snr REAL,
    PRIMARY KEY (capture_id, field_id));
CREATE TABLE vbi (capture_id INTEGER, field_id INTEGER, vbi0 INTEGER, vbi1 INTEGER, vbi2 INTEGER,
    PRIMARY KEY (capture_id, field_id));
CREATE TABLE vitc (capture_id INTEGER, field_id INTEGER, vitc0 INTEGER, vitc1 INTEGER, vitc2 INTEGER, vitc3 INTEGER,
    vitc4 INTEGER, vitc5 INTEGER, vitc6 INTEGER, vitc7 INTEGER, PRIMARY KEY (capture_id, field_id));
CREATE TABLE closed_caption (capture_id INTEGER, field_id INTEGER, data0 INTEGER, data1 INTEGER,
    PRIMARY KEY (capture_id, field_id));
)";

inline void write_tbc_sqlite(OutputFile& file, const VideoFormat& format, std::span<const TbcFieldRecord> fields,
                             bool is_pair) {
    require(!file.draft().empty(), "SQLite cannot be written to a pipe");
    const Database database = Database::for_writing(file.draft());
    // A draft that fails is thrown away whole, so it needs no journal.
    database.execute("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN");
    database.execute(tbc_schema);
    const TbcParameters parameters = to_tbc_parameters(format, fields.size());
    // Other tools know only two makers of these files, of which the second makes pairs.
    database
        .prepare("INSERT INTO capture (capture_id, system, decoder, is_mapped, capture_notes) "
                 "VALUES (1, ?, ?, 0, 'Written by chromacomb')")
        .with(parameters.system, is_pair ? "vhs-decode" : "ld-decode")
        .step();
    for (const TbcParameterName& name : tbc_parameter_names) {
        const std::string update = std::string("UPDATE capture SET ") + name.sqlite + " = ?";
        database.prepare(update.c_str()).with(*(parameters.*name.member)).step();
    }
    Statement insert =
        database.prepare("INSERT INTO field_record (capture_id, field_id, is_first_field, "
                         "field_phase_id, median_burst_ire, pad, sync_conf) VALUES (1, ?, ?, ?, ?, 0, 100)");
    for (std::int64_t id = 0; const TbcFieldRecord& field : fields) {
        insert.with(id++, field.is_first ? 1 : 0, int{field.phase_id}, 100 * format.spec().burst_amplitude).step();
    }
    database.execute("COMMIT");
}

} // namespace chromacomb::detail
