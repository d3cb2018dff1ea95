#include "support/catch.hpp"
#include "support/clips.hpp"

#include <chromacomb/decode/decode_stream.hpp>
#include <chromacomb/decode/decoder.hpp>
#include <chromacomb/stream/comb.hpp>

using namespace chromacomb;
using namespace testing;

namespace {

/// A clip that fails after its last field.
struct FaultyClip : Clip {
    bool read(Field& field) override {
        detail::require(Clip::read(field), "the tape ran out");
        return true;
    }
};

} // namespace

TEST_CASE("threads share a stream without changing it") {
    const VideoFormat format = short_format(System::pal, 200);
    Clip clip = encode_clip(format, 12, [&](std::int64_t n) { return make_pattern(Pattern::card, format, n); });
    const BandDecoderFactory make = [&] { return Decoder<Pal, ThreeTapComb<1250>>::make_bands(format); };
    const std::vector<Frame> expected = decode_clip(make(), clip);
    for (const int threads : {2, 3, 8}) {
        std::vector<Frame> frames;
        clip.next = 0;
        CHECK(decode_stream(clip, make, [&](const Frame& frame) { frames.push_back(frame); }, {.threads = threads}) ==
              12);
        const bool identical = frames == expected;
        CHECK(identical);
    }
}

TEST_CASE("a fault in the input or the sink ends a stream, after every whole frame") {
    const VideoFormat format = short_format(System::pal, 60);
    FaultyClip clip;
    static_cast<Clip&>(clip) = encode_still(format, 4, Frame({16, 16}));
    clip.fields.pop_back();
    const BandDecoderFactory make = [&] { return Decoder<Pal, ThreeTapComb<312>>::make_bands(format); };
    for (const int threads : {1, 2}) {
        int frames = 0;
        const FrameSink count = [&](const Frame&) { ++frames; };
        clip.next = 0;
        CHECK_THROWS_WITH(decode_stream(clip, make, count, {.threads = threads}), mentions("ran out"));
        CHECK(frames == 3);
        clip.next = 0;
        CHECK(decode_stream(clip, make, count, {1, 2, threads}) == 2);
        clip.next = 0;
        CHECK_THROWS_WITH(
            decode_stream(clip, make, [](const Frame&) { throw Error("disk full"); }, {.threads = threads}),
            mentions("disk full"));
    }
}
