#include "scratch.hpp"

#include <chromacomb/io/png_writer.hpp>
#include <chromacomb/io/y4m_reader.hpp>
#include <chromacomb/io/y4m_writer.hpp>

#include <random>

using namespace testing;

namespace {

Frame random_frame(const FrameFormat& format) {
    Frame frame(format);
    std::generate(frame.values().begin(), frame.values().end(), std::mt19937(1));
    return frame;
}

Frame first_y4m_frame(const Scratch& scratch, const std::string& tags, const std::vector<unsigned char>& bytes) {
    Frame frame;
    const std::string text = "YUV4MPEG2 " + tags + "\nFRAME\n" + std::string(bytes.begin(), bytes.end());
    Y4mReader(scratch.save("x.y4m", text)).read(frame);
    return frame;
}

std::vector<int> eight_bit(std::span<const std::uint16_t> values) {
    std::vector<int> codes;
    std::transform(values.begin(), values.end(), std::back_inserter(codes), [](int v) { return (v + 128) / 256; });
    return codes;
}

} // namespace

TEST_CASE("a PNG keeps every bit, and shows Y'CbCr and grey at full range") {
    const Scratch scratch;
    const Frame rgb = random_frame({33, 7, PixelFormat::rgb48});
    write_png(scratch / "x.png", rgb);
    CHECK(read_png(scratch / "x.png") == rgb);

    for (const PixelFormat pixels : {PixelFormat::yuv444, PixelFormat::gray16}) {
        Frame frame({2, 1, pixels});
        set_pixel(frame, 1, 0, to_yuv({1, 1, 0}));
        write_png(scratch / "x.png", frame);
        CHECK(
            eight_bit(read_png(scratch / "x.png").values()) ==
            (pixels == PixelFormat::gray16 ? std::vector{0, 0, 0, 227, 227, 227} : std::vector{0, 0, 0, 256, 256, 0}));
    }
}

TEST_CASE("a bad PNG is refused with its cause") {
    const Scratch scratch;
    write_png(scratch / "x.png", random_frame({33, 7, PixelFormat::rgb48}));
    const std::string good = scratch.load("x.png");
    CHECK_THROWS_WITH(read_png(scratch.save("x.png", good.substr(0, 200))), mentions("is truncated"));
    CHECK_THROWS_WITH(read_png(scratch.save("x.png", replaced(good, "IHDR", "IHDX"))), mentions("not a valid PNG"));
    CHECK_THROWS_WITH(read_png(scratch.save("x.png", "GIF89a")), mentions("is not a PNG"));
    write_png(scratch / "x.png", Frame({limits::picture_side + 1, 1}));
    CHECK_THROWS_WITH(read_png(scratch / "x.png"), mentions("past the limit"));
}

TEST_CASE("pictures are numbered by a mark that is never a format string") {
    CHECK(numbered_path("f%d.png", 12) == "f12.png");
    CHECK(numbered_path("100%s %n/f%04d%d.png", 12) == "100%s %n/f0012%d.png");
    CHECK(numbered_path("50%done/f%d.png", 12) == "50%done/f12.png");
    CHECK_FALSE(numbered_path("50%done/f.png", 1));
    CHECK_FALSE(numbered_path("50% done%.png", 1));
    CHECK_FALSE(numbered_path("a%20day.png", 1));
}

TEST_CASE("y4m keeps every bit, and its tags") {
    const Scratch scratch;
    const Frame frame = random_frame({33, 7, PixelFormat::yuv444, false});
    Y4mWriter writer(scratch / "x.y4m", Presentation::of(VideoFormat::of(System::ntsc)));
    writer.write(frame);
    writer.write(frame);
    CHECK_THROWS_WITH(writer.write(Frame({8, 8})), mentions("one size"));
    CHECK_THROWS_WITH(writer.write(Frame({33, 7, PixelFormat::rgb48})), mentions("RGB"));
    writer.commit();
    const std::string bytes = scratch.load("x.y4m");
    CHECK(bytes.starts_with("YUV4MPEG2 W33 H7 F30000:1001 Ib A352:413 C444p16 XCOLORRANGE=LIMITED\nFRAME\n"));

    Y4mReader reader(scratch.save("cut.y4m", bytes.substr(0, bytes.size() - 1)));
    CHECK(reader.presentation().frame_rate == Fraction{30000, 1001});
    Frame read;
    REQUIRE(reader.read(read));
    CHECK(read == frame);
    CHECK_THROWS_WITH(reader.read(read), mentions("truncated: it ends after 1 whole frame"));
}

TEST_CASE("every standard's frames show at about 4:3 or 16:9") {
    for (const System system : all_systems) {
        for (const bool widescreen : {false, true}) {
            VideoFormat format = VideoFormat::of(system);
            format.widescreen = widescreen;
            const double columns = 1.0 * format.active.size() / format.active_rows.size();
            const double at_bt601 = columns * Frame422::bt601_rate / format.spec().sample_rate();
            const Approx shape = Approx(widescreen ? 16.0 / 9 : 4.0 / 3).epsilon(0.01);
            CHECK(columns * Presentation::of(format).pixel_aspect.value() == shape);
            CHECK(at_bt601 * Presentation::bt601(format).pixel_aspect.value() == shape);
        }
    }
}

TEST_CASE("y4m chroma is interpolated from where it is sited") {
    const Scratch scratch;
    const auto cb = [&](const std::string& tags, std::vector<unsigned char> values, std::size_t pixels) {
        values.insert(values.begin(), pixels, 16);
        values.resize(2 * values.size() - pixels, 128);
        return eight_bit(first_y4m_frame(scratch, tags, values).values().subspan(pixels, pixels));
    };
    CHECK(cb("W4 H1 C422", {100, 140}, 4) == std::vector{100, 120, 140, 140});
    CHECK(cb("W4 H1", {100, 140}, 4) == std::vector{100, 110, 130, 140});
    CHECK(cb("W1 H4 Ip C420mpeg2", {100, 140}, 4) == std::vector{100, 110, 130, 140});
    CHECK(cb("W1 H4 It C420mpeg2", {100, 140}, 4) == std::vector{100, 140, 100, 140});
}

TEST_CASE("y4m of any depth and range becomes limited-range 16-bit") {
    const Scratch scratch;
    CHECK(eight_bit(first_y4m_frame(scratch, "W2 H1 C444 XCOLORRANGE=FULL", {0, 255, 128, 255, 128, 0}).values()) ==
          std::vector{16, 235, 128, 240, 128, 16});
    CHECK(eight_bit(first_y4m_frame(scratch, "W1 H1 Cmono10", {0xac, 3}).values()) == std::vector{235, 128, 128});
    CHECK_THROWS_WITH(first_y4m_frame(scratch, "W1 H1 C440", {}), mentions("layout '440' is not known"));
    CHECK_THROWS_WITH(first_y4m_frame(scratch, "W1", {}), mentions("no width and height"));
    CHECK_THROWS_WITH(first_y4m_frame(scratch, "W99999 H99999", {}), mentions("past the limit"));
}
