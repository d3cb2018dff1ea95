#include "support/catch.hpp"
#include "video/captures.hpp"

#include <chromacomb/decode/straightener.hpp>

namespace testing::video {
namespace {

constexpr Dropout listed_streak{108, {300, 380}};
constexpr Dropout unlisted_streak{116, {600, 680}};

/// Two grey frames with both streaks in the first field, and nothing listed yet.
std::string save_streaked(const Scratch& folder) {
    const VideoFormat format = VideoFormat::of(System::ntsc);
    Clip clip = encode_still(format, 2, paint_frame(format, [](int, int) { return Yuv{0.3, 0, 0}; }));
    for (const auto& [line, samples] : {listed_streak, unlisted_streak}) {
        std::fill_n(clip.fields[0].samples.begin() + line * format.width + samples.begin, samples.size(),
                    format.levels.white);
    }
    return save_tbc(folder / "x.tbc", clip);
}

/// Which of the two a luma plane shows.
template <class Luma>
std::string streaks_in(const Video& video, Luma luma_at) {
    const auto shows = [&](Dropout streak) {
        const int x = streak.samples.begin + 40 - video.format().columns_under(video.width()).begin;
        return luma_at(x, 2 * streak.line - video.format().rows_under(video.height()).begin) > 0.4;
    };
    return std::string(shows(listed_streak) ? "listed " : "") + (shows(unlisted_streak) ? "unlisted" : "");
}

std::string streaks_in(Video video) {
    const std::string luma = bytes_of(*video.frame(0));
    return streaks_in(video, [&](int x, int y) {
        std::uint16_t code = 0;
        std::memcpy(&code, luma.data() + std::ptrdiff_t{2} * (y * video.width() + x), sizeof(code));
        return code / 65535.0;
    });
}

} // namespace

TEST_CASE("restore finds dropouts that no list names, and listed ones are concealed whatever is turned off") {
    const Scratch folder;
    const std::string path = save_streaked(folder);
    folder.execute("x.tbc.db", "INSERT INTO drop_outs (capture_id, field_id, field_line, startx, endx) "
                               "VALUES (1, 0, 109, 300, 380)");
    const auto left_by = [&](VideoOptions options) { return streaks_in(open_video(path, narrow(std::move(options)))); };
    CHECK(left_by({.decoder = "restore"}) == "listed unlisted");
    CHECK(left_by({.dropouts = true, .decoder = "restore"}).empty());
    CHECK(left_by({.dropouts_if_any = true, .auto_colour = true, .decoder = "restore"}).empty());
    CHECK(left_by({.dropouts = true}) == "unlisted");
    CHECK(left_by({.dropouts = true, .decoder = "restore", .strength = 0}) == "unlisted");
    CHECK(left_by({.dropouts = true, .decoder = "restore", .skip = "tones,dropouts"}) == "unlisted");

    Video video = open_video(path, narrow({.dropouts = true, .decoder = "restore"}));
    SeparatedFrame separated = video.separated(0).value_or(SeparatedFrame(video.frame_format()));
    CHECK(streaks_in(video, [&](int x, int y) { return separated.luma_row(y).data()[x]; }).empty());
    CHECK(separated.luma_row(20)[400] > 0.25);
}

TEST_CASE("restore needs no list of dropouts") {
    const Scratch folder;
    const std::string bytes = (save_streaked(folder), folder.load("x.tbc"));
    const auto open = [&](const char* decoder) {
        return open_video(supplied("y.tbc", bytes),
                          narrow({.system = System::ntsc, .dropouts = true, .decoder = decoder}));
    };
    CHECK_THAT(said_by(open("ntsc2d")), mentions("no list"));
    CHECK(said_by(open("restore")).find("no list") == std::string::npos);
    CHECK(streaks_in(open("restore")).empty());

    // Stored lines, one after another, are a raw signal too.
    VideoOptions raw = narrow({.system = System::ntsc, .dropouts = true, .raw = RawFormat::u16, .rate = 14318182});
    CHECK_THROWS_WITH(open_video(supplied("y.u16", bytes), raw), mentions("has no list"));
    raw.decoder = "restore";
    CHECK(open_video(supplied("y.u16", bytes), raw).plan().settings().finds_dropouts);
}

TEST_CASE("straightening moves listed dropouts with their lines") {
    auto clip = std::make_unique<Clip>();
    clip->video = VideoFormat::of(System::pal);
    clip->video.subcarrier_locked = true;
    Field field;
    field.samples.resize(clip->video.samples_per_field());
    field.is_first = false;
    field.dropouts = {{200, {500, 540}}, {-1, {0, 9}}};
    const std::ptrdiff_t start = std::ptrdiff_t{200} * clip->video.width;
    std::fill_n(field.samples.begin() + start + 500, 40, 40000);
    clip->fields = {field};
    REQUIRE(Straightener(std::move(clip)).read(field));
    const auto [begin, end] = field.dropouts[0].samples;
    CHECK(end - begin == 41);
    CHECK(std::accumulate(field.samples.begin() + start + begin, field.samples.begin() + start + end, 0.0) >
          0.99 * 40 * 40000);
}

} // namespace testing::video
