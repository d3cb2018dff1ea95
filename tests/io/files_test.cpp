#include "scratch.hpp"

#include <chromacomb/io/thresholds_file.hpp>

using namespace testing;

TEST_CASE("an output replaces an older file only when it is committed") {
    const Scratch scratch;
    const std::string path = scratch.save("out", "old");
    std::filesystem::permissions(path, std::filesystem::perms(0640));
    {
        OutputFile abandoned(path);
        abandoned.write("lost");
    }
    CHECK(scratch.load("out") == "old");
    CHECK(scratch.file_count() == 1);

    std::filesystem::create_symlink(path, scratch / "link");
    OutputFile output(scratch / "link");
    output.write("new");
    CHECK(scratch.load("out") == "old");
    output.commit();
    CHECK(scratch.load("out") == "new");
    CHECK(std::filesystem::is_symlink(scratch / "link"));
    CHECK(std::filesystem::status(path).permissions() == std::filesystem::perms(0640));
}

TEST_CASE("a salvaged output takes the first name that is free") {
    const Scratch scratch;
    for (const std::string name : {"out", "out.partial", "out.partial2"}) {
        OutputFile output(scratch / "out");
        output.write(name);
        CHECK(std::filesystem::equivalent(output.salvage(), scratch / name));
    }
    CHECK(scratch.load("out") == "out");
    CHECK(scratch.load("out.partial") == "out.partial");
}

TEST_CASE("an output with the longest name allowed still has a draft") {
    const Scratch scratch;
    OutputFile output(scratch / std::string(255, 'x'));
    output.commit();
    CHECK(scratch.load(std::string(255, 'x')).empty());
}

TEST_CASE("an input is recognised under any name") {
    const Scratch scratch;
    const std::vector inputs{std::string(), scratch.save("in", "precious")};
    std::filesystem::create_symlink(inputs[1], scratch / "soft");
    std::filesystem::create_hard_link(inputs[1], scratch / "hard");
    for (const char* name : {"in", "./in", "soft", "hard"}) {
        CHECK_THROWS_WITH(refuse_to_overwrite(scratch / name, inputs), mentions("would overwrite the input"));
    }
    CHECK_NOTHROW(refuse_to_overwrite(scratch.save("other", ""), inputs));
}

TEST_CASE("a pipe is read, peeked and skipped like a file") {
    const Scratch scratch;
    const Pipe pipe(scratch / "pipe", "0123456789");
    for (const std::string& path : {pipe.path, scratch.save("file", "0123456789")}) {
        InputFile file(path);
        CHECK(file.peek(4) == "0123");
        file.seek(2);
        std::string text(5, 0);
        CHECK(file.read(std::as_writable_bytes(std::span(text))) == 5);
        CHECK(text == "23456");
        file.seek(100);
        CHECK(file.position() == 10);
    }
    CHECK_THROWS_WITH(InputFile(scratch / "no\nfile"), mentions("no?file': No such file"));
    CHECK_THROWS_WITH(InputFile(scratch / ""), mentions("Is a directory"));
}

TEST_CASE("thresholds read the same in every text encoding") {
    const Scratch scratch;
    for (const std::string& form : saved_forms("0.25 1\n\t0 5e-1\n")) {
        CHECK(read_thresholds(scratch.save("t", form)) == std::vector{0.25, 1.0, 0.0, 0.5});
    }
    CHECK_THROWS_WITH(read_thresholds(scratch.save("t", "0.4\n0,4")), mentions("'0,4' on line 2"));
    CHECK_THROWS_WITH(read_thresholds(scratch.save("t", "1.5")), mentions("from 0 to 1"));
    CHECK_THROWS_WITH(read_thresholds(scratch.save("t", "nan")), mentions("from 0 to 1"));
    CHECK_THROWS_WITH(read_thresholds(scratch.save("t", " \n")), mentions("is empty"));
    CHECK_THROWS_WITH(read_thresholds(scratch.save("t", std::string(2 << 20, ' '))), mentions("past the limit"));
}
