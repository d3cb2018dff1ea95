#include "video/captures.hpp"

#include <chromacomb/decode/bt601.hpp>
#include <chromacomb/decode/byte_packer.hpp>

#include <set>
#include <thread>

namespace testing::video {

TEST_CASE("a video gives the frames of the decoder that it names") {
    const Scratch folder;
    Video video = open_video(save_tbc(folder / "x.tbc", ntsc_pan()), narrow({.chroma_gain = 1.5, .pad = 1}));
    CHECK(video.frame_count() == 6);
    CHECK(video.width() == 760);
    CHECK(video.height() == 50);
    CHECK(said_by(video).empty());

    DecoderSettings settings = unpadded();
    settings.chroma_gain = 1.5;
    const VideoFormat format = short_format(System::ntsc, 50);
    const std::vector<Frame> wanted = decode_clip(dispatched::make_preset("ntsc2d", format, settings), ntsc_pan());
    std::vector<Frame> frames;
    CHECK(video.decode([&](const VideoFrame& frame) { frames.push_back(frame.as<Frame>()); }) == 6);
    CHECK((frames == wanted));
    CHECK_THROWS_WITH(video.frame(0)->as<ByteFrame>(), mentions("other pixels"));
}

TEST_CASE("frames by number are those in order, whatever the range, the pixels and the threads") {
    const Scratch folder;
    const std::string path = save_tbc(folder / "x.tbc", ntsc_pan());
    for (const VideoOptions& chosen :
         std::vector<VideoOptions>{{.decoder = "restore"},
                                   {.dropouts = true, .decoder = "ntsc3d", .pixels = Pixels::rgba, .progressive = true},
                                   {.pixels = Pixels::yuv422p10, .bt601 = true}}) {
        VideoOptions options = narrow(chosen);
        const Frames whole = all_frames(path, options);
        REQUIRE(whole.size() == (options.progressive ? 12 : 6));
        CHECK(std::set(whole.begin(), whole.end()).size() == whole.size());
        for (const int threads : {1, 2}) {
            INFO(options.decoder << " on " << threads);
            options.start = 1;
            options.length = 4;
            options.threads = threads;
            Video video = open_video(path, options);
            CHECK(video.frame_count() == 4);
            for (const int number : {3, 0, 1, 1, 3}) {
                const std::shared_ptr<VideoFrame> frame = video.frame(number);
                CHECK((frame && bytes_of(*frame) == whole[static_cast<std::size_t>(number) + 1]));
                std::fill_n(frame->writable_bytes().data(), frame->bytes().size(), std::byte{1});
            }
            CHECK(video.frame(4) == nullptr);
            CHECK((in_order(video) == Frames(whole.begin() + 1, whole.begin() + 5)));
        }
    }
}

TEST_CASE("a video's pixels are its decoder's, converted") {
    const Scratch folder;
    const std::string path = save_tbc(folder / "x.tbc", ntsc_pan());
    const auto first = [&](const VideoOptions& options) { return open_video(path, narrow(options)).frame(0); };
    const Frame rgb = first({.pixels = Pixels::rgb48})->as<Frame>();
    CHECK((first({.pixels = Pixels::rgb24})->as<ByteFrame>().bytes == BytePacker(BytePixels::rgb24)(rgb).bytes));
    const Frame sized = first({.pixels = Pixels::rgb48, .bt601 = true})->as<Frame>();
    const Frame right = Bt601Resampler(short_format(System::ntsc, 50), rgb.format())(rgb);
    REQUIRE(sized.format() == right.format());
    const auto further_than = [&](int codes) {
        return std::inner_product(sized.values().begin(), sized.values().end(), right.values().begin(), 0, std::plus(),
                                  [=](int a, int b) { return std::abs(a - b) > codes ? 1 : 0; });
    };
    // The video's resampler may use wider vectors. They round differently, and so give a column the next phase.
    CHECK(further_than(1) <= 2 * 3 * right.format().height);
    CHECK(further_than(256) == 0);
    CHECK(open_video(path, {.decoder = "mono", .pixels = Pixels::yuv_or_gray}).pixels() == Pixels::gray16);
    CHECK(open_video(path, narrow({.pixels = Pixels::yuv_or_gray})).pixels() == Pixels::yuv444);

    const Video fields = open_video(path, narrow({.progressive = true, .bt601 = true}));
    CHECK(fields.width() == 720);
    CHECK(fields.height() == 28);
    CHECK(fields.presentation().frame_rate.value() == Approx(59.94).margin(0.01));
}

TEST_CASE("with one thread a video starts none, and reads only the fields that a frame needs") {
    const Scratch folder;
    save_tbc(folder / "x.tbc", ntsc_pan());
    const std::string samples = folder.load("x.tbc");
    const std::string metadata = folder.load("x.tbc.json");
    const auto field_bytes = std::ssize(samples) / 12;

    std::set<std::int64_t> fields_read;
    std::set<std::thread::id> threads;
    SuppliedFile watched = supplied("x.tbc", samples);
    watched.read = [&, read = watched.read](std::int64_t offset, std::span<std::byte> bytes) {
        fields_read.insert(offset / field_bytes);
        threads.insert(std::this_thread::get_id());
        return read(offset, bytes);
    };
    Video video = open_video(std::vector{watched, supplied("x.tbc.json", metadata)}, narrow({.threads = 1}));
    fields_read.clear();
    CHECK(video.frame(1) != nullptr);
    CHECK(video.frame(4) != nullptr);
    CHECK(fields_read == std::set<std::int64_t>{2, 3, 8, 9});
    CHECK(in_order(video).size() == 6);
    CHECK(threads == std::set{std::this_thread::get_id()});
}

TEST_CASE("a truncated capture gives its whole frames, and then its fault") {
    const Scratch folder;
    const std::string path = save_tbc(folder / "x.tbc", ntsc_pan());
    std::filesystem::resize_file(path, std::filesystem::file_size(path) / 12 * 7);
    Video video = open_video(path, narrow({.decoder = "ntsc3d", .threads = 1}));
    CHECK_THAT(video.info().fault, mentions("truncated"));
    Frames frames;
    CHECK_THROWS_WITH(video.decode([&](const VideoFrame& frame) { frames.push_back(bytes_of(frame)); }),
                      mentions("truncated"));
    REQUIRE(frames.size() == 3);
    CHECK((bytes_of(*video.frame(2)) == frames[2]));
    CHECK_THROWS_WITH(video.frame(3), mentions("truncated"));
    CHECK((bytes_of(*video.frame(0)) == frames[0]));
}

TEST_CASE("numbers far out of range give nothing, and negative ones an error") {
    const Scratch folder;
    const std::string path = save_tbc(folder / "x.tbc", ntsc_pan());
    constexpr std::int64_t most = std::numeric_limits<std::int64_t>::max();
    for (const std::int64_t start : {std::int64_t{6}, most}) {
        Video video = open_video(path, narrow({.dropouts = true, .start = start, .length = most, .threads = 1}));
        CHECK(video.frame_count() == 0);
        CHECK(in_order(video).empty());
        for (const std::int64_t number : {std::int64_t{0}, most / 16, most}) {
            CHECK(video.frame(number) == nullptr);
            CHECK(!video.separated(number));
            CHECK(!video.measure_field(number));
        }
        CHECK_THROWS_WITH(video.frame(-1), mentions("negative"));
        CHECK_THROWS_WITH(video.measure_field(-1), mentions("negative"));
    }
    CHECK_THROWS_WITH(open_video(path, {.start = -1}), "'start' cannot be negative");
    CHECK_THROWS_WITH(open_video(path, {.length = 0}), "'length' must be 1 or more");
}

} // namespace testing::video
