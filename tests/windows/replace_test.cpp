#include "support/catch.hpp"

#include <chromacomb/io/paths.hpp>
#include <chromacomb/io/tbc_reader.hpp>
#include <chromacomb/io/tbc_writer.hpp>

TEST_CASE("a capture's JSON can be replaced while it is decoded, as an open file cannot") {
    using namespace chromacomb;
    const detail::TemporaryFolder folder;
    const std::string path = path_text(folder.path() / "x.tbc");
    const VideoFormat format = VideoFormat::of(System::ntsc);
    Field field{std::vector<std::uint16_t>(format.samples_per_field()), {}};
    TbcWriter writer(path, format);
    for (const bool is_first : {true, false}) {
        field.is_first = is_first;
        writer.write(field);
    }
    writer.commit();

    // This is the call that Python's os.replace makes.
    const std::filesystem::path json = native_path(path + ".json");
    const auto replace = [&] {
        const std::filesystem::path newer = folder.path() / "newer";
        CopyFileW(json.c_str(), newer.c_str(), FALSE);
        return MoveFileExW(newer.c_str(), json.c_str(), MOVEFILE_REPLACE_EXISTING) != 0;
    };
    {
        const InputFile held(path_text(json));
        CHECK_FALSE(replace());
    }
    TbcReader reader(path, {.metadata = path_text(json)});
    while (reader.read(field)) {
        CHECK(replace());
        CHECK(reader.dropouts().empty());
    }
}
