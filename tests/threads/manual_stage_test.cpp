#include "support/catch.hpp"
#include "support/noisy.hpp"

#include <chromacomb/decode/decode_stream.hpp>
#include <chromacomb/decode/decoder.hpp>
#include <chromacomb/restore/restorer.hpp>
#include <chromacomb/stream/comb.hpp>

namespace manual_stage {

using namespace testing;

// The example in docs/stages.md. tests/cli/manual.sh checks that the two are the same text.
struct ReplaceBlankFields {
    static constexpr std::string_view name = "blank-fields";
    static constexpr int reach = 2;

    // Keeps the field from a frame earlier, if this one is all of one code.
    static std::optional<Field> measure(const Around<Field>& fields) {
        const std::vector<std::uint16_t>& codes = fields.own().samples;
        const bool is_blank = std::equal(codes.begin() + 1, codes.end(), codes.begin());
        return is_blank && fields[-2] != nullptr ? std::optional(*fields[-2]) : std::nullopt;
    }

    static bool mend(Field& field, const std::optional<Field>& earlier) {
        if (earlier) {
            field = *earlier;
        }
        return earlier.has_value();
    }
};

TEST_CASE("the manual's stage mends its fault, with the same bytes on any number of threads") {
    using Mine = Staged<Before<ReplaceBlankFields, restore::RemoveTones>, Decoder<Ntsc, ThreeTapComb<1>>,
                        After<restore::Denoise, restore::GuideChroma>>;
    VideoFormat format = short_format(System::ntsc, 100);
    format.active = {500, 620};
    const Frame picture = panned(format, 0, 0);
    Clip clip = with_noise(encode_still(format, 6, picture), 0.01);
    std::fill(clip.fields[7].samples.begin(), clip.fields[7].samples.end(), 0);

    std::vector<std::vector<Frame>> runs;
    for (int threads = 1; threads <= 4; ++threads) {
        clip.next = 0;
        decode_stream(
            clip, [&] { return Mine::make_bands(format, unpadded()); },
            [&frames = runs.emplace_back()](const Frame& frame) { frames.push_back(frame); }, {.threads = threads});
        CHECK((runs.back() == runs.front()));
    }
    CHECK(rms_error(runs[0][3], picture, inside(picture)).y < 0.02);
}

} // namespace manual_stage
