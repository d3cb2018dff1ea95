#include "raw/raw_signal.hpp"
#include "support/flac.hpp"
#include "support/secam.hpp"
#include "video/captures.hpp"

namespace testing::video {
namespace {

/// The pan as a card at 28.636 MHz would give it.
const std::vector<std::int32_t>& raw_pan() {
    static const std::vector<std::int32_t> samples = [] {
        std::vector<std::int32_t> codes;
        for (const float level : digitise(ntsc_pan(), {.rate = 28636e3})) {
            codes.push_back(static_cast<std::int32_t>(std::lround(16000 * level)));
        }
        return codes;
    }();
    return samples;
}

std::string raw_pan_bytes() {
    const std::vector<std::int16_t> words(raw_pan().begin(), raw_pan().end());
    return {reinterpret_cast<const char*>(words.data()), 2 * words.size()};
}

/// Gives a few thousand bytes at a time, as a socket would.
ByteReader trickle(const std::string& bytes) {
    return [rest = std::as_bytes(std::span(bytes))](std::span<std::byte> into) mutable {
        const std::size_t count = std::min({into.size(), rest.size(), std::size_t{4099}});
        std::copy_n(rest.begin(), count, into.begin());
        rest = rest.subspan(count);
        return count;
    };
}

} // namespace

TEST_CASE("a Y/C pair is the same from the disk, from supplied files and as fields in memory") {
    const Scratch folder;
    const VideoFormat format = VideoFormat::of(System::ntsc);
    const Clip pair = encode_still(format, 2, make_pattern(Pattern::bars, format), {.separate_chroma = true});
    const Frames wanted = all_frames(save_tbc(folder / "x.tbc", pair), narrow());
    REQUIRE(wanted.size() == 2);
    CHECK((all_frames(folder / "x.tbc", narrow({.ignore_chroma_file = true})) != wanted));

    folder.execute("x.tbc.db", "PRAGMA journal_mode = WAL");
    const std::string luma = folder.load("x.tbc");
    const std::string chroma = folder.load("x_chroma.tbc");
    for (const std::string ending : {".db", ".json"}) {
        const std::string metadata = folder.load("x.tbc" + ending);
        const std::vector files{supplied("y.tbc", luma), supplied("y_chroma.tbc", chroma),
                                supplied("y.tbc" + ending, metadata)};
        CHECK((all_frames(files, narrow({.dropouts = true})) == wanted));
    }

    std::vector<std::uint16_t> lumas;
    std::vector<std::uint16_t> chromas;
    for (const Field& field : pair.fields) {
        lumas.insert(lumas.end(), field.samples.begin(), field.samples.end());
        chromas.insert(chromas.end(), field.chroma.begin(), field.chroma.end());
    }
    CHECK((all_frames(VideoInput::fields(lumas, chromas), narrow({.system = System::ntsc})) == wanted));
    CHECK_THROWS_WITH(open_video(VideoInput::fields(lumas)), mentions("give 'input_metadata' or 'system'"));
}

TEST_CASE("supplied files that are wrong are refused by name") {
    const std::string samples(1000, 0);
    const std::string database = std::string("SQLite format 3") + samples;
    CHECK_THROWS_WITH(open_video(std::vector{supplied("x.tbc", samples), supplied("x.tbc.db", database)}),
                      mentions("the metadata 'x.tbc.db'"));
    CHECK_THROWS_WITH(open_video(std::vector<SuppliedFile>()), mentions("no file"));
    CHECK_THROWS_WITH(open_video(SuppliedFile{"x.tbc", 10, nullptr}), mentions("needs a name and a reader"));
    const auto boast = [](std::int64_t, std::span<std::byte> bytes) { return bytes.size() + 1; };
    CHECK_THROWS_WITH(open_video(SuppliedFile{"x.tbc", 10, boast}), mentions("claims more bytes"));
}

TEST_CASE("raw samples are the same from a file, memory, a reader and FLAC") {
    const Scratch folder;
    const std::string bytes = raw_pan_bytes();
    const VideoOptions options = narrow({.raw = RawFormat::s16, .rate = 28636e3});
    Video video = open_video(folder.save("x.s16", bytes), options);
    CHECK(!video.frame_count());
    video.survey();
    const Frames wanted = in_order(video);
    REQUIRE(wanted.size() >= 5);
    CHECK(video.frame_count() == std::ssize(wanted));
    CHECK(said_by(video) == "the signal is ntsc\n");
    CHECK((all_frames(std::as_bytes(std::span(bytes)), options) == wanted));
    CHECK((all_frames(folder.save("x.flac", flac_of(raw_pan(), {})), narrow()) == wanted));

    for (const int threads : {1, 2}) {
        VideoOptions threaded = options;
        threaded.threads = threads;
        Video stream = open_video(trickle(bytes), threaded);
        CHECK((bytes_of(*stream.frame(1)) == wanted[1]));
        CHECK((bytes_of(*stream.frame(4)) == wanted[4]));
        CHECK(stream.frame(1000) == nullptr);
        CHECK(stream.frame_count() == std::ssize(wanted));
        CHECK_THROWS_WITH(stream.frame(0), mentions("only once"));
    }
}

TEST_CASE("damaged FLAC is reported once reading has reached the damage") {
    std::string flac = flac_of(raw_pan(), {});
    flac.replace(flac.size() * 3 / 4, 40, 40, 'x');
    const std::string warning = "! 'x.flac' is damaged";
    for (const bool is_by_number : {false, true}) {
        Video video = open_video(supplied("x.flac", flac), narrow());
        CHECK_THAT(said_by(video), !mentions(warning));
        if (is_by_number) {
            CHECK(video.frame(1000) == nullptr);
            CHECK(video.frame(0) != nullptr);
        } else {
            in_order(video);
        }
        CHECK_THAT(said_by(video), mentions(warning));
    }
}

TEST_CASE("SECAM that is labelled PAL is decoded as SECAM, and the advice suits the program") {
    const Scratch folder;
    Clip clip = orange_composite();
    clip.video.system = System::pal;
    const std::string path = save_tbc(folder / "x.tbc", clip);

    Video video = open_video(path, narrow({.decoder = "best", .pad = 1}));
    CHECK(said_by(video) == "the input is labelled pal, but its signal is secam; system=\"pal\" overrides that\n");
    const Frame frame = video.frame(0)->as<Frame>();
    CHECK(colour_distance(mean_colour(frame, inside(frame)), secam_orange) < 0.01);

    CHECK(open_video(path, {.system = System::pal, .decoder = "pal2d"}).format().system == System::pal);
    CHECK_THROWS_WITH(open_video(path, {.decoder = "pal2d", .spelling = spell_as_flag}),
                      mentions("use --decoder secam, or insist with --system pal"));
}

TEST_CASE("a listener hears what was said before opening failed") {
    const Scratch folder;
    std::vector<Message> heard;
    const VideoOptions options{
        .decoder = "none", .pad = 99, .listener = [&](const Message& one) { heard.push_back(one); }};
    CHECK_THROWS_WITH(open_video(save_tbc(folder / "x.tbc", ntsc_pan()), options), mentions("unknown decoder"));
    CHECK((heard == std::vector<Message>{{Message::Kind::warning, "'pad' 99 is not from 1 to 32, so 8 is used"}}));
}

} // namespace testing::video
