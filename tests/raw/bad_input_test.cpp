#include "raw_signal.hpp"
#include "support/catch.hpp"

#include <chromacomb/raw/line_television.hpp>
#include <chromacomb/raw/raw_reader.hpp>
#include <chromacomb/raw/television.hpp>

namespace raw_bad_input {

using namespace testing;

TEST_CASE("a missing reader, or one that claims too much, is refused") {
    const ByteReader boastful = [](std::span<std::byte> bytes) { return bytes.size() + 1; };
    std::vector<float> block(10);
    CHECK_THROWS_WITH(RawSource({}, {RawFormat::u8, 14e6}), mentions("no reader"));
    CHECK_THROWS_WITH(RawSource(boastful, {RawFormat::u8, 14e6}), mentions("says that it gave"));
    CHECK_THROWS_WITH(RawReader({}, RawFormat::u8).read(block), mentions("no reader"));
    CHECK_THROWS_WITH(RawReader(boastful, RawFormat::u8).read(block), mentions("says that it gave"));
}

TEST_CASE("a receiver that is given nothing gives nothing") {
    Receiver receiver({.sample_rate = 14e6});
    int fields = 0;
    receiver.push(std::vector<float>(), [&](const Field&) { ++fields; });
    receiver.finish([&](const Field&) { ++fields; });
    CHECK(fields == 0);
    CHECK_THROWS_WITH(receiver.format(), mentions("not found a signal"));
}

TEST_CASE("skipping takes any count") {
    const auto [count, left] =
        GENERATE(std::pair<std::int64_t, std::size_t>{-1, 2}, std::pair<std::int64_t, std::size_t>{INT64_MAX, 0});
    RawSource source(stored_as(digitise(bars_in(System::ntsc), {.rate = 14e6, .skipped_lines = 20})),
                     {RawFormat::f32, 14e6});
    source.skip_frames(count);
    source.skip_frames(count);
    source.skip_frames(1);
    CHECK(read_all(source).fields.size() == left);
}

struct PalDecoder final : BandDecoder {
    [[nodiscard]] const VideoFormat& format() const override { return video; }
    [[nodiscard]] const FrameFormat& frame_format() const override { return frames; }
    [[nodiscard]] int field_reach() const override { return 0; }
    [[nodiscard]] int line_reach() const override { return 0; }
    void decode(std::span<const MeasuredField* const> /*fields*/, Interval /*rows*/, Frame& /*frame*/) override {
        FAIL("it was given fields of another size");
    }

    VideoFormat video = VideoFormat::of(System::pal);
    FrameFormat frames;
};

TEST_CASE("a television refuses a decoder that is missing, or is for another standard") {
    const std::vector<float> signal = digitise(bars_in(System::ntsc), {.rate = 14e6});
    const auto check = [&](const DecoderMaker& maker, const char* message) {
        CHECK_THROWS_WITH(Television({.sample_rate = 14e6}, maker).push(signal, [](const Frame&) {}),
                          mentions(message));
        CHECK_THROWS_WITH(LineTelevision({.sample_rate = 14e6}, maker).push(signal, [](const FinishedLine&) {}),
                          mentions(message));
    };
    check({}, "makes its decoder");
    check([](const VideoFormat&) { return nullptr; }, "makes its decoder");
    check([](const VideoFormat&) { return std::make_unique<PalDecoder>(); }, "but its format has");
}

} // namespace raw_bad_input
