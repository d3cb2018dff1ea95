#include "captures.hpp"
#include "support/data_lines.hpp"

#include <chromacomb/io/scc_writer.hpp>

#include <map>

namespace testing::video {

TEST_CASE("the widescreen signal of the frames that are asked for sets the aspect, unless an option does") {
    const VideoFormat format = VideoFormat::of(System::pal);
    const Scratch scratch;
    const std::string path = scratch / "x.tbc";
    TbcWriter writer(path, format);
    constexpr unsigned letterbox = 0b1011;
    constexpr unsigned anamorphic = 0b0111;
    for (const unsigned bits : {letterbox, anamorphic, anamorphic}) {
        Field field = data_lines::blank_field(format);
        data_lines::draw(field, format, 23, [&](double time) { return data_lines::widescreen_at(bits, time); });
        writer.write(field);
        field.is_first = false;
        writer.write(field);
    }
    writer.commit();

    const auto aspect = [&](VideoOptions options) {
        options.decoder = "mono";
        return open_video(path, options).presentation().pixel_aspect;
    };
    CHECK(aspect({}) == Fraction{865, 779});
    CHECK(aspect({.reverse = true}) == Fraction{865, 779});
    CHECK(aspect({.length = 1}) == Fraction{259, 311});
    CHECK(aspect({.length = 1, .start_time = 0.04}) == Fraction{865, 779});
    CHECK(aspect({.aspect = "4:3"}) == Fraction{259, 311});
    CHECK(aspect({.length = 1, .aspect = "16:9"}) == Fraction{865, 779});
    CHECK_THAT(said_by(open_video(path, {.decoder = "mono"})), mentions("signal says 16:9"));
    CHECK_THROWS_WITH(aspect({.aspect = "wide"}), mentions("must be 4:3 or 16:9"));
}

TEST_CASE("raw samples take their aspect from their first frames, lose none for that, and report a change") {
    const VideoFormat format = VideoFormat::of(System::pal);
    Clip clip = encode_clip(format, 6, [&](std::int64_t n) { return panned(format, n, 3); });
    std::vector<std::uint16_t> samples;
    for (int number = 0; Field & field : clip.fields) {
        const unsigned bits = number++ < 8 ? 0b0111 : 0b1000;
        data_lines::draw(field, format, 23, [&](double time) { return data_lines::widescreen_at(bits, time); });
        samples.insert(samples.end(), field.samples.begin(), field.samples.end() - (field.is_first ? 0 : format.width));
    }
    const auto open = [&](const std::string& aspect) {
        return open_video(
            std::as_bytes(std::span(samples)),
            narrow({.raw = RawFormat::u16, .rate = 17'734'375, .decoder = "mono", .start = 1, .aspect = aspect}));
    };
    Video signalled = open("");
    CHECK(signalled.presentation().pixel_aspect == Fraction{865, 779});
    Video told = open("16:9");
    CHECK((in_order(signalled) == in_order(told)));
    CHECK_THAT(said_by(signalled), mentions("! the widescreen signal changes to 4:3 at frame"));
}

TEST_CASE("a listener hears the captions of first fields, by their place in the input") {
    Clip clip = ntsc_pan();
    for (std::uint8_t number = 0; Field & field : clip.fields) {
        const CaptionBytes bytes{number++, 0x80};
        data_lines::draw(field, clip.video, 21, [&](double time) { return data_lines::caption_at(bytes, time); });
    }
    const Scratch scratch;
    std::map<std::int64_t, int> heard;
    VideoOptions options = narrow({.start = 3});
    options.caption_listener = [&](std::int64_t position, CaptionBytes bytes) { heard[position] = bytes[0]; };
    all_frames(save_tbc(scratch / "x.tbc", clip), options);
    heard.erase(heard.begin(), heard.lower_bound(6));
    CHECK(heard == std::map<std::int64_t, int>{{6, 6}, {8, 8}, {10, 10}});
}

TEST_CASE("an .scc file has a line for each run of captions, at its drop-frame time") {
    const Scratch scratch;
    OutputFile file(scratch / "x.scc");
    SccWriter writer(file);
    for (const std::int64_t frame : {0, 1, 1799, 1801, 17'982, 107'892}) {
        writer.write(frame, {0x94, 0x2c});
        writer.write(frame, idle_caption);
    }
    writer.finish();
    file.commit();
    CHECK(scratch.load("x.scc") == "Scenarist_SCC V1.0\n\n00:00:00;00\t942c 942c\n\n00:00:59;29\t942c\n\n"
                                   "00:01:00;03\t942c\n\n00:10:00;00\t942c\n\n01:00:00;00\t942c\n");
}

} // namespace testing::video
