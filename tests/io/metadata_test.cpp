#include "scratch.hpp"

using namespace testing;

namespace {

/// The older form: no `system`, no blanking, whole numbers with a point, and keys that mean nothing here.
constexpr const char* old_json = R"({"fields": [
 {"isFirstField": true, "vitsMetrics": {"wSNR": NaN, "bPSNR": -Infinity}, "vbi": {"vbiData": [1, 2]}},
 {"dropOuts": {"endx": [20, 40.0], "fieldLine": [30, 31], "startx": [10, 35]}, "isFirstField": false},
 {"pad": true, "note": {"isFirstField": false, "startx": [1], "text": "caf\u00e9 \"}]"}},
 {"isFirstField": false, "dropOuts": {"fieldLine": [99], "startx": [1], "endx": [2]}}],
 "videoParameters": {"isSourcePal": false, "numberOfSequentialFields": 4, "fieldWidth": 910, "fieldHeight": 263,
  "black16bIre": 18048.0, "white16bIre": 5.12e4, "sampleRate": 14318181, "fsc": 3579545, "other": {"fieldWidth": 1},
  "colourBurstStart": 74, "colourBurstEnd": 110, "activeVideoStart": 134, "activeVideoEnd": 894}})";

using DropoutLists = std::vector<std::vector<Dropout>>;

DropoutLists dropout_lists(TbcReader reader, int skipped_frames = 0) {
    reader.skip_frames(skipped_frames);
    DropoutLists lists;
    for (Field field; reader.read(field);) {
        const std::span dropouts = reader.dropouts();
        lists.emplace_back(dropouts.begin(), dropouts.end());
    }
    return lists;
}

DropoutLists expected_dropouts() { return {{}, {{29, {10, 20}}, {30, {35, 40}}}, {}, {{98, {1, 2}}}}; }

} // namespace

TEST_CASE("older JSON reads the same in every text encoding") {
    const Scratch scratch;
    const std::string path = write_numbered_tbc(scratch / "x.tbc", "1212");
    for (const std::string& form : saved_forms(old_json)) {
        const CaptureOptions options{.metadata = scratch.save("old.json", form)};
        CHECK(TbcReader(path, options).format() == VideoFormat::of(System::ntsc));
        CHECK(dropout_lists(TbcReader(path, options)) == expected_dropouts());
    }
    CHECK(dropout_lists(TbcReader(path, {.metadata = scratch / "old.json"}), 1).back() == expected_dropouts().back());
}

TEST_CASE("JSON reads the same wherever a block of the file ends") {
    const Scratch scratch;
    const std::string_view text = old_json;
    for (std::size_t split = 0; split <= text.size(); ++split) {
        const std::string path = scratch.save("x", std::string(detail::TextStream::block_size - split, ' ') + old_json);
        detail::JsonTbcMetadata metadata{InputFile(path)};
        std::vector<Dropout> dropouts;
        metadata.read_dropouts(1, dropouts);
        REQUIRE(detail::to_video_format(metadata.parameters) == VideoFormat::of(System::ntsc));
        REQUIRE(dropouts == expected_dropouts()[1]);
    }
}

TEST_CASE("NTSC-J is known by its levels, or by the user") {
    const Scratch scratch;
    const std::string path = write_numbered_tbc(scratch / "x.tbc", "1212");
    const VideoFormat japanese = VideoFormat::of(System::ntsc_j);
    CHECK(TbcReader(path, {.metadata = scratch.save("j", replaced(old_json, "18048", "15360"))}).format() == japanese);
    CHECK(TbcReader(path, {.system = System::ntsc_j}).format() == japanese);
    CHECK_THROWS_WITH(TbcReader(path, {.system = System::pal_m}), mentions("is for ntsc, but pal-m was asked for"));
    CHECK(parse_system("PAL_M") == System::pal_m);
}

TEST_CASE("bad JSON is refused with its cause") {
    const Scratch scratch;
    const std::string path = write_numbered_tbc(scratch / "x.tbc", "1212");
    const auto refuses = [&](const std::string& text, const std::string& cause) {
        CHECK_THROWS_WITH(dropout_lists(TbcReader(path, {.metadata = scratch.save("bad.json", text)})),
                          mentions("bad.json': ") && mentions(cause));
    };
    const auto edited = [](const char* from, const std::string& to) { return replaced(old_json, from, to); };
    refuses("", "it is empty");
    refuses("\x89PNG", "neither SQLite nor a JSON object");
    refuses("{}", "no videoParameters");
    refuses(std::string(old_json).substr(0, 300), "at byte 300: it ends too soon");
    refuses(std::string(old_json) + "{}", "more text after the end");
    refuses(edited("\"fieldHeight\": 263", "\"a\": 0"), "does not give the field height");
    refuses(edited("910", "\"wide\""), "fieldWidth is 'wide', not a number");
    refuses(edited("910", "1e30"), "past the limit");
    refuses(edited("\"isSourcePal\": false", "\"isSourcePal\": true"), "910 x 263 contradicts pal");
    refuses(edited("\"isSourcePal\": false", "\"system\": \"SECAM\\n\""), "'SECAM?' is not one of");
    refuses(edited("14318181", "17734475"), "sample rate");
    refuses(edited("5.12e4", "100"), "white level");
    refuses(edited("894", "2000"), "active samples");
    refuses(edited("Fields\": 4", "Fields\": 6"), "declares 6 fields but lists 4");
    refuses(edited("Fields\": 4", "Fields\": 4000000000"), "more than the limit");
    refuses(edited("\"fields\": [", "\"fields\": [3,"), "not a list of objects");
    refuses(edited("[10, 35]", "[10]"), "lists of field 2 differ in length");
    refuses(edited("3579545", std::string(100'000, '[')), "nested past the limit");
    refuses(edited("3579545", '"' + std::string(3 << 20, 'x') + '"'), "value past the limit");
}

TEST_CASE("SQLite dropouts come in step with the fields, with or without an index") {
    const Scratch scratch;
    const std::string path = write_numbered_tbc(scratch / "x.tbc", "1212");
    const bool indexed = GENERATE(true, false);
    if (!indexed) {
        scratch.execute("x.tbc.db", "DROP TABLE drop_outs; PRAGMA journal_mode = WAL;"
                                    "CREATE TABLE drop_outs (capture_id, field_id, field_line, startx, endx)");
    }
    scratch.execute("x.tbc.db", "INSERT INTO drop_outs VALUES (1, 3, 99, 1, 2), (1, 1, 30, 10, 20), (2, 1, 5, 6, 7),"
                                "(1, 1, 31, 35, 40); UPDATE capture SET blanking_16b_ire = -1");
    CHECK(TbcReader(path).format() == VideoFormat::of(System::ntsc));
    CHECK(dropout_lists(TbcReader(path)) == expected_dropouts());
    CHECK(dropout_lists(TbcReader(path), 1).back() == expected_dropouts().back());
    CHECK(scratch.file_count() == 3);
}

TEST_CASE("bad SQLite is refused with its cause") {
    const Scratch scratch;
    const std::string path = write_numbered_tbc(scratch / "x.tbc", "1212");
    const std::string good = scratch.load("x.tbc.db");
    const auto refuses = [&](const std::string& sql, const std::string& cause) {
        scratch.save("x.tbc.db", good);
        scratch.execute("x.tbc.db", sql);
        CHECK_THROWS_WITH(TbcReader(path), mentions("x.tbc.db': ") && mentions(cause));
    };
    refuses("DROP TABLE capture", "no such table: capture");
    refuses("DELETE FROM capture", "capture table is empty");
    refuses("UPDATE capture SET white_16b_ire = NULL", "does not give the white level");
    refuses("UPDATE capture SET field_width = 'wide'", "field_width is 'wide'");
    refuses("DELETE FROM field_record WHERE field_id = 2", "where that of field 2 should be");
    refuses("DELETE FROM field_record WHERE field_id = 3", "declares 4 fields but lists 3");
    refuses("ALTER TABLE field_record RENAME TO kept; CREATE VIEW field_record AS SELECT * FROM kept", "view");
    scratch.save("x.tbc.db", good.substr(0, 5000));
    CHECK_THROWS_WITH(TbcReader(path), mentions("malformed"));

    scratch.save("x.tbc.db", good);
    scratch.execute("x.tbc.db", "UPDATE capture SET number_of_sequential_fields = 2");
    CHECK(TbcReader(path).info().frames == 2);
    CHECK(TbcReader(path).info().warnings.size() == 1);
}
