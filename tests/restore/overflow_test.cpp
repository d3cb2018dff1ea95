#include "support/catch.hpp"
#include "support/mending.hpp"

#include <chromacomb/restore/stages/unwrap_chroma.hpp>

namespace overflow_test {

using namespace testing;

Clip bars(System system, double bandwidth) {
    const VideoFormat format = VideoFormat::of(system);
    return encode_still(format, 1, make_pattern(Pattern::bars, format),
                        {.chroma_bandwidth = bandwidth, .separate_chroma = true});
}

template <class Store>
Clip amplified(Clip clip, double gain, Store store) {
    for (Field& field : clip.fields) {
        for (std::uint16_t& code : field.chroma) {
            code = store(static_cast<int>((code - Field::chroma_zero) * gain) + Field::chroma_zero);
        }
    }
    return clip;
}

std::uint16_t wrapped(int code) { return static_cast<std::uint16_t>(code); }
std::uint16_t clipped(int code) { return static_cast<std::uint16_t>(std::clamp(code, 0, 65535)); }

TEST_CASE("chroma that wrapped round comes back to the code") {
    for (const auto& [system, gain] : {std::pair{System::pal, 2.1}, {System::ntsc, 3.0}}) {
        const Clip right = with_noise(bars(system, 0.5e6), 0, 0.005);
        Clip clip = amplified(right, gain, wrapped);
        REQUIRE(mend_clip<restore::UnwrapChroma>(clip) == 2);
        const Field& field = clip.fields[1];
        double worst = 0;
        for (std::size_t k = 0; k < field.chroma.size(); ++k) {
            worst = std::max(worst, std::abs(double{field.colour_gain} * (field.chroma[k] - Field::chroma_zero) -
                                             gain * (right.fields[1].chroma[k] - Field::chroma_zero)));
        }
        CHECK(worst <= 2);
    }
}

TEST_CASE("sharp, clipped or briefly spoilt chroma has not wrapped") {
    Clip clip = bars(System::pal, 3e6);
    CHECK(leaves_alone<restore::UnwrapChroma>(amplified(clip, 1.4, wrapped)));
    CHECK(leaves_alone<restore::UnwrapChroma>(amplified(bars(System::pal, 0.5e6), 2.5, clipped)));
    std::fill_n(clip.fields[0].chroma.begin() + 100 * clip.video.width, 2 * clip.video.width, 65535);
    CHECK(leaves_alone<restore::UnwrapChroma>(clip));
    CHECK(leaves_alone<restore::UnwrapChroma>(landscape_clip(System::pal, false)));
}

} // namespace overflow_test
