#include "scratch.hpp"

#include <chromacomb/encode/encoder.hpp>

using namespace testing;

TEST_CASE("a TBC file keeps its format through either form of metadata") {
    const Scratch scratch;
    for (const System system : all_systems) {
        VideoFormat format = VideoFormat::of(system);
        format.levels.white -= 7;
        format.active.begin += 3;
        format.widescreen = system == System::ntsc;
        format.subcarrier_locked = system == System::pal;
        const std::string path = write_numbered_tbc(scratch / "x.tbc", "12", format);
        for (const char* ending : {".db", ".json"}) {
            TbcReader reader(path, {.metadata = path + ending});
            CHECK(reader.format() == format);
            CHECK(numbers_read(reader) == "01");
        }
    }
}

TEST_CASE("fields pair as in ld-chroma-decoder, from a file or a pipe") {
    struct Case {
        const char* parities;
        bool reversed;
        const char* order;
    };
    // As observed, but that a whole last frame is kept where ld-chroma-decoder drops it or crashes.
    const auto [parities, reversed, order] =
        GENERATE(Case{"1212", false, "0123"}, Case{"12121", false, "0123"}, Case{"21212", false, "1234"},
                 Case{"2121", false, "12"}, Case{"1211212", false, "012356"}, Case{"1221212", false, "013456"},
                 Case{"122212", false, "014545"}, Case{"121212", true, "1234"}, Case{"2121", true, "0123"},
                 Case{"121121", true, "122345"}, Case{"1", false, ""}, Case{"222", false, ""});
    CAPTURE(parities, reversed);
    const Scratch scratch;
    const std::string path = write_numbered_tbc(scratch / "x.tbc", parities);
    const CaptureOptions options{.metadata = path + ".db", .reverse_fields = reversed};
    const Pipe pipe(scratch / "pipe", scratch.load("x.tbc"));
    for (const std::string& name : {pipe.path, path}) {
        TbcReader reader(name, options);
        CHECK(numbers_read(reader) == order);
        CHECK(2 * *reader.info().frames == std::ssize(std::string_view(order)));
    }

    TbcReader reader(path, options);
    reader.skip_frames(1);
    int count = 2;
    for (Field field; reader.read(field); ++count) {
        CHECK(field.samples[0] == order[count] - '0');
        CHECK(field.is_first == ((count % 2 == 0) != reversed));
    }
}

TEST_CASE("a tape's chroma is found by name, or given") {
    const Scratch scratch;
    const std::string path = write_numbered_tbc(scratch / "x.tbc", "12", VideoFormat::of(System::ntsc), true);
    Field field;
    REQUIRE(open_capture(path)->read(field));
    CHECK(field.chroma.at(0) == 100);
    REQUIRE(open_capture(path, {.find_chroma = false})->read(field));
    CHECK(field.chroma.empty());

    // The chroma file alone shares the luma's metadata.
    REQUIRE(open_capture(scratch / "x_chroma.tbc")->read(field));
    CHECK(field.samples[0] == 100);

    CHECK_THROWS_WITH(write_numbered_tbc(path, "12"), mentions("would be taken for the chroma"));
    std::filesystem::rename(scratch / "x_chroma.tbc", scratch / "c.tbc");
    std::filesystem::resize_file(scratch / "c.tbc", 910 * 263 * 2);
    CHECK_THAT(numbers_read(*open_capture(path, {.chroma = scratch / "c.tbc"})), mentions("c.tbc' is truncated"));
}

TEST_CASE("a file with no metadata needs a system") {
    const Scratch scratch;
    write_numbered_tbc(scratch / "x.tbc", "12121");
    const std::string bare = scratch.save("bare.tbc", scratch.load("x.tbc"));
    CHECK_THROWS_WITH(TbcReader(bare), mentions("has no metadata"));
    CHECK_THROWS_WITH(TbcReader(bare, {.system = System::pal}), mentions("the size of 5 ntsc fields"));
    TbcReader reader(bare, {.system = System::ntsc_j});
    CHECK(reader.format() == VideoFormat::of(System::ntsc_j));
    CHECK(reader.info().frames == 2);
    CHECK(numbers_read(reader) == "01234");

    const Pipe pipe(scratch / "pipe", scratch.load("x.tbc").substr(0, 910 * 263 * 6 - 10));
    TbcReader piped(pipe.path, {.system = System::ntsc});
    CHECK_FALSE(piped.info().frames);
    CHECK_THAT(numbers_read(piped), mentions("01 '") && mentions("with 10 bytes of the next missing"));
}

TEST_CASE("a file is checked against its metadata") {
    const Scratch scratch;
    const std::string path = write_numbered_tbc(scratch / "x.tbc", "1212");
    const auto read_at_length = [&](double fields) {
        std::filesystem::resize_file(path, static_cast<std::uintmax_t>(fields * 910 * 263 * 2));
        TbcReader reader(path);
        return numbers_read(reader) + std::string(reader.info().warnings.size(), '!');
    };
    CHECK(read_at_length(4.5) == "0123");
    CHECK(read_at_length(5) == "0123!");
    CHECK_THAT(read_at_length(8), mentions("0123 '") && mentions("for another file"));
    CHECK_THAT(read_at_length(2.5), mentions("01 '") && mentions("2 of the 4 in its metadata missing"));
    CHECK_THAT(read_at_length(0), mentions("after 0 whole fields"));

    std::filesystem::resize_file(path, 1135 * 313 * 4);
    CHECK_THROWS_WITH(TbcReader(path), mentions("the size of 2 pal fields") && mentions("for another file"));
}

TEST_CASE("NTSC's field phase is written as the burst has it") {
    const Scratch scratch;
    const VideoFormat format = VideoFormat::of(System::ntsc);
    Encoder encoder(format);
    TbcWriter writer(scratch / "x.tbc", format);
    Field field;
    for (const int index : {2, 3, 4, 5}) {
        encoder.encode(Frame({16, 16}), index, field);
        writer.write(field);
    }
    CHECK(scratch.load("x.tbc.partial").size() == 8 * format.samples_per_field());
    CHECK_THROWS_WITH(writer.write(Field()), mentions("size"));
    writer.commit();

    InputFile file(scratch / "x.tbc.db");
    detail::Statement row = detail::Database(file).prepare("SELECT group_concat(field_phase_id) FROM field_record");
    REQUIRE(row.step());
    CHECK(row.text(0) == "3,4,1,2");
}
