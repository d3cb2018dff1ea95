// Captures that are still being written, or whose writer was killed.
#include "scratch.hpp"

#include <map>

using namespace testing;

namespace {

using FileBytes = std::map<std::string, std::string>;

FileBytes database_files(const Scratch& scratch, const std::string& name) {
    FileBytes files;
    for (const char* ending : {"", "-journal", "-wal", "-shm"}) {
        if (std::filesystem::exists(scratch / (name + ending))) {
            files[name + ending] = scratch.load(name + ending);
        }
    }
    return files;
}

/// Leaves a database as a writer does that dies after `sql`, with some of an open transaction on disk.
void kill_writer_after(const Scratch& scratch, const std::string& name, const std::string& sql) {
    FileBytes left;
    {
        const auto writer = detail::Database::for_writing(scratch / name);
        writer.execute(("PRAGMA cache_size = 1;" + sql + "; CREATE TABLE spill AS SELECT zeroblob(500000)").c_str());
        left = database_files(scratch, name);
    }
    for (const auto& [file, bytes] : left) {
        std::ofstream(scratch / file, std::ios::binary) << bytes;
    }
}

std::vector<Dropout> next_dropouts(Capture& capture) {
    Field field;
    REQUIRE(capture.read(field));
    const std::span dropouts = capture.dropouts();
    return {dropouts.begin(), dropouts.end()};
}

/// An NTSC capture of `count` black fields, with one dropout in each, which starts at the field's number modulo 800.
std::string write_long_capture(const Scratch& scratch, int count, const std::string& changes = "") {
    std::string path = write_numbered_tbc(scratch / "x.tbc", "12");
    std::filesystem::resize_file(path, std::uintmax_t{910} * 263 * 2 * static_cast<unsigned>(count));
    scratch.execute("x.tbc.db", changes + R"(; BEGIN; DELETE FROM field_record;
        WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n LIMIT )" +
                                    std::to_string(count) + R"()
            INSERT INTO field_record (capture_id, field_id, is_first_field, audio_samples) SELECT 1, i, 1 - i % 2, i FROM n;
        INSERT INTO drop_outs SELECT 1, field_id, 50, field_id % 800, 900 FROM field_record ORDER BY field_id DESC;
        UPDATE capture SET number_of_sequential_fields = NULL; COMMIT)");
    return path;
}

} // namespace

TEST_CASE("a long table is read in batches, and its writer can commit between any two fields") {
    const Scratch scratch;
    constexpr int count = 100'004;
    const char* schema = GENERATE("", "DROP TABLE drop_outs; CREATE TABLE drop_outs "
                                      "(capture_id, field_id, field_line, startx, endx)");
    TbcReader reader(write_long_capture(scratch, count, schema));
    CHECK(reader.info().frames == count / 2);
    int field = 0;
    for (const int skipped : {0, 126, 1000, count / 2 - 1134}) {
        reader.skip_frames(skipped);
        field += 2 * skipped;
        for (const int end = field + 4; field < end; ++field) {
            REQUIRE(next_dropouts(reader) == std::vector<Dropout>{{49, {field % 800, 900}}});
            REQUIRE_NOTHROW(scratch.execute("x.tbc.db", "BEGIN EXCLUSIVE; COMMIT"));
        }
    }
    CHECK(field == count);
    CHECK(reader.field_notes().at(count - 1).sound_samples == count - 1);
    CHECK_NOTHROW(scratch.execute("x.tbc.db", "BEGIN EXCLUSIVE; COMMIT"));
}

TEST_CASE("a bad dropout fails its own field, and none before it") {
    const Scratch scratch;
    const std::string path = write_long_capture(scratch, 4);
    scratch.execute("x.tbc.db", "UPDATE drop_outs SET endx = 'end' WHERE field_id = 1");
    TbcReader reader(path);
    CHECK(next_dropouts(reader).size() == 1);
    CHECK_THROWS_WITH(next_dropouts(reader), mentions("endx is 'end'"));
}

TEST_CASE("a killed writer's database reads as last committed, and stays as it was") {
    const Scratch scratch;
    const std::string mode = GENERATE("DELETE", "TRUNCATE", "WAL", "WAL with no index");
    CAPTURE(mode);
    const std::string path = write_numbered_tbc(scratch / "x.tbc", "1212");
    std::filesystem::resize_file(path, 910 * 263 * 2 * 40);
    kill_writer_after(scratch, "x.tbc.db",
                      "PRAGMA journal_mode = " + mode.substr(0, mode.find(' ')) +
                          "; UPDATE capture SET white_16b_ire = 50000; INSERT INTO drop_outs VALUES (1, 0, 9, 1, 2);"
                          "BEGIN; UPDATE capture SET white_16b_ire = 40000; DELETE FROM drop_outs");
    if (mode == "WAL with no index") {
        std::filesystem::remove(scratch / "x.tbc.db-shm");
    }
    const FileBytes before = database_files(scratch, "x.tbc.db");
    REQUIRE(before.size() > 1);
    std::filesystem::create_symlink(scratch / "x.tbc.db", scratch / "link");
    for (const char* name : {"x.tbc.db", "link"}) {
        TbcReader reader(path, {.metadata = scratch / name});
        CHECK(reader.format().levels.white == 50000);
        CHECK(next_dropouts(reader).size() == 1);
        CHECK(numbers_read(reader) == "123");
        CHECK(reader.info().warnings.size() == 1);
    }
    CHECK((database_files(scratch, "x.tbc.db") == before));
}

TEST_CASE("a writer that is killed during a decode does not end it") {
    const Scratch scratch;
    TbcReader reader(write_long_capture(scratch, 600));
    CHECK(next_dropouts(reader).size() == 1);
    kill_writer_after(scratch, "x.tbc.db", "BEGIN; DELETE FROM drop_outs");
    reader.skip_frames(250);
    CHECK(next_dropouts(reader) == std::vector<Dropout>{{49, {501, 900}}});
}

TEST_CASE("CVBS databases are neither locked nor blocked by a journal") {
    const Scratch scratch;
    const std::string path = scratch.save("x.composite", std::string(std::size_t{4} * 477'750, 0));
    scratch.save("x.meta", "");
    kill_writer_after(scratch, "x.meta",
                      "CREATE TABLE cvbs_file AS SELECT 1 cvbs_file_id, 'NTSC' preset, 'composite' signal_type,"
                      "'CVBS_U16_4FSC' sample_encoding_preset, 'STANDARD_TBC_LOCKED' signal_state_preset;"
                      "BEGIN; UPDATE cvbs_file SET preset = 'PAL'");
    scratch.execute("x.dropouts.meta", "CREATE TABLE dropout_run (cvbs_file_id, frame_id, sample_start, sample_count);"
                                       "INSERT INTO dropout_run VALUES (1, 0, 0, 5), (1, 1, 0, 5)");
    CvbsReader reader(path);
    CHECK(reader.format().system == System::ntsc);
    CHECK(next_dropouts(reader).size() == 1);
    CHECK_NOTHROW(scratch.execute("x.dropouts.meta", "BEGIN EXCLUSIVE; COMMIT"));
}

TEST_CASE("JSON may be 500 fields behind its file, and may be replaced during a decode") {
    const Scratch scratch;
    const std::string path = write_numbered_tbc(scratch / "x.tbc", "12");
    const std::string json = replaced(scratch.load("x.tbc.json"), R"("pad":false)",
                                      R"("dropOuts":{"fieldLine":[9],"startx":[1],"endx":[2]})");
    const auto open_at_length = [&](std::uintmax_t fields) {
        std::filesystem::resize_file(path, fields * 910 * 263 * 2);
        return open_capture(path, {.metadata = scratch.save("x.tbc.json", json)});
    };
    CHECK_THAT(numbers_read(*open_at_length(503)), mentions("01 '") && mentions("for another file"));

    const auto capture = open_at_length(502);
    CHECK_THAT(capture->info().warnings.at(0), mentions("holds 502 fields"));
    scratch.save("x.tbc.json", std::string(100, ' ') + json);
    CHECK(next_dropouts(*capture) == std::vector<Dropout>{{8, {1, 2}}});
    CHECK(numbers_read(*capture) == "1");
}

#ifdef __linux__
TEST_CASE("JSON is not held open between fields, which on Windows would stop its writer") {
    const Scratch scratch;
    const std::string path = write_numbered_tbc(scratch / "x.tbc", "1212");
    TbcReader reader(path, {.metadata = scratch / "x.tbc.json"});
    next_dropouts(reader);
    for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd")) {
        std::error_code ignored;
        CHECK(!std::filesystem::equivalent(entry, scratch / "x.tbc.json", ignored));
    }
    write_numbered_tbc(scratch / "y.tbc", "12");
    std::filesystem::rename(scratch / "y.tbc.json", scratch / "x.tbc.json");
    CHECK_THROWS_WITH(reader.field_notes(), mentions("replaced by one with fewer fields"));
}
#endif
