#include "support/catch.hpp"

#include <chromacomb/video/named_options.hpp>

namespace testing::video {

using namespace chromacomb;

TEST_CASE("options are set by their own names, and by the tool's") {
    VideoOptions options;
    for (const auto& [name, text] : {std::pair{"luma-nr", "1.5"}, std::pair{"ffrl", "50"}, std::pair{"end_row", "60"},
                                     std::pair{"system", "PAL_M"}, std::pair{"auto_colour", "false"},
                                     std::pair{"pixels", "rgba"}, std::pair{"raw", "u8"}, std::pair{"oftest", "1"}}) {
        set_option(options, name, text);
    }
    CHECK(options.luma_nr == 1.5);
    CHECK(options.first_row == 50);
    CHECK(options.end_row == 60);
    CHECK(options.system == System::pal_m);
    CHECK(options.auto_colour == false);
    CHECK(options.pixels == Pixels::rgba);
    CHECK(options.raw == RawFormat::u8);
    CHECK(options.show_map);
    set_option(options, "raw", "flac");
    CHECK((options.flac && !options.raw));

    for (const NamedOption& option : named_options()) {
        CHECK(find_option(option.name) == &option);
        CHECK(option.value_name.empty() == (option.kind == NamedOption::Kind::toggle));
    }
}

TEST_CASE("a wrong name or value is refused, and changes nothing") {
    VideoOptions options;
    for (const char* name : {"", "luma", "f", "pad,--output-padding"}) {
        CHECK_THROWS_WITH(set_option(options, name, "1"), mentions("there is no option"));
    }
    CHECK_THROWS_WITH(set_option(options, "pad", "1.5"), "'pad': '1.5' is not a whole number within range");
    CHECK_THROWS_WITH(set_option(options, "reverse", "yes"), mentions("not true or false"));
    CHECK_THROWS_WITH(set_option(options, "pixels", "nv12"), mentions("is not one of rgb48"));
    CHECK(!options.pad);
}

} // namespace testing::video
