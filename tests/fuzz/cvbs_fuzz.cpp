#include "captures.hpp"

namespace {

/// One database serves as both the metadata and the list of dropouts.
const std::string& cvbs_database() {
    static const std::string bytes = fuzz::database_of(R"(
        CREATE TABLE cvbs_file (cvbs_file_id, preset, sample_encoding_preset, signal_state_preset, signal_type,
            number_of_sequential_frames, black_level);
        INSERT INTO cvbs_file VALUES (1, 'PAL', 'CVBS_U16_4FSC', 'STANDARD_TBC_LOCKED', 'composite', 4, NULL);
        CREATE TABLE dropout_run (cvbs_file_id, frame_id, sample_start, sample_count);
        INSERT INTO dropout_run VALUES (1, 0, 100000, 2000), (1, 1, 355000, 500);)");
    return bytes;
}

void run_cvbs(std::string_view input) {
    // With no metadata, the input is the samples, and their encoding is detected.
    if (input.starts_with("samples")) {
        chromacomb::CvbsReader bare(fuzz::save("bare.composite", input.substr(7)), {.system = chromacomb::System::pal});
        chromacomb::Field field;
        fuzz::expect(!bare.read(field), "a few bytes make no field");
        return;
    }
    std::vector<std::string> edits{"INSERT INTO dropout_run VALUES (1, ?, 300000, 100000)",
                                   "UPDATE dropout_run SET sample_start = ?",
                                   "UPDATE dropout_run SET sample_count = ?"};
    for (const char* column : {"preset", "sample_encoding_preset", "signal_state_preset", "signal_type",
                               "number_of_sequential_frames", "black_level", "cvbs_file_id"}) {
        edits.push_back(std::string("UPDATE cvbs_file SET ") + column + " = ?");
    }
    fuzz::make_database("x.dropouts.meta", input, cvbs_database(), edits);
    fuzz::save("x.meta", fuzz::load("x.dropouts.meta"));
    fuzz::samples_file("x.c");
    fuzz::read_capture(input.find("yc") == std::string_view::npos ? "x.composite" : "x.y", "", input);
}

fuzz::Target cvbs_target() {
    const auto seeds = []() -> std::vector<std::string> {
        return {cvbs_database(), "samples", "3 NTSC\n4 CVBS_S16_4FSC\n8 0\n7 null\n",
                "3 PAL_M\n4 CVBS_TPG21_4FSC\n6 yc\n0 1\n1 99999\n2 3000\n"};
    };
    return {"cvbs", seeds, run_cvbs};
}

} // namespace
