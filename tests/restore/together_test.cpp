#include "support/catch.hpp"
#include "support/crooked.hpp"
#include "support/mending.hpp"

#include <chromacomb/decode/decode_stream.hpp>
#include <chromacomb/presets/dispatched.hpp>
#include <chromacomb/restore/mend_tally.hpp>

namespace faults_together {

using namespace testing;
using namespace testing::crooked;

constexpr int frames = 3;

/// A ghost, torn lines, flicker, a bounce, a streak and noise. A copy has new sync, which is neither torn nor flickers.
Clip worn(Clip clip, bool is_copy) {
    const VideoFormat format = clip.video;
    for (int index = 0; Field & field : clip.fields) {
        const std::vector<std::uint16_t> sent = field.samples;
        const double flicker = index++ % 2 == 0 ? 0.015 : -0.015;
        add_to_samples(field, format, [&](int line, int x) {
            const int now = line * format.width + x;
            const double ghost = 0.12 * (sent.data()[std::max(now - 40, 0)] - sent.data()[now]) / format.levels.range();
            return is_copy ? (line > 19 && format.active.contains(x) ? flicker : 0) : ghost + flicker;
        });
    }
    clip = delayed(clip, tears, is_copy ? Interval{format.burst.end + 6, format.width - 5} : Interval{0, format.width});
    add_to_samples(clip.fields[2], format,
                   [](int line, int x) { return line == 90 && x >= 400 ? 0.5 * std::exp((400 - x) / 50.0) : 0; });
    for (std::vector<std::uint16_t>* plane : {&clip.fields[3].samples, &clip.fields[3].chroma}) {
        std::rotate(plane->begin(), plane->end() - (plane->empty() || is_copy ? 0 : 2 * format.width), plane->end());
    }
    return with_noise(clip, 0.008, 0.008);
}

std::vector<Frame> decoded(std::string_view preset, Clip clip, StreamOptions range,
                           const std::shared_ptr<MendTally>& tally = nullptr) {
    clip.video.active_rows = {110, 190};
    DecoderSettings settings = unpadded();
    settings.finds_dropouts = true;
    settings.mend_listener = tally;
    std::vector<Frame> all;
    decode_stream(
        clip, [&] { return dispatched::make_preset(preset, clip.video, settings); },
        [&](const Frame& frame) { all.push_back(frame); }, range);
    return all;
}

TEST_CASE("restore mends a tape's faults together, and its ranges join on any threads") {
    const bool is_copy = GENERATE(false, true);
    CAPTURE(is_copy);
    const Clip right = filmed(
        VideoFormat::of(System::ntsc), true, [](int x, int y, int frame) { return scene(x + 3 * frame, y); }, frames);
    const Clip clip = worn(right, is_copy);
    const auto tally = std::make_shared<MendTally>();
    const std::vector<Frame> whole = decoded("restore", clip, {0, frames, 1}, tally);
    REQUIRE(whole.size() == frames);

    const Frame source = decoded("ntsc2d", right, {1, 1, 1})[0];
    const auto error = [&](const Frame& frame) { return rms_error(frame, source, inside(source, 32, 8)).y; };
    CHECK(error(whole[1]) < 0.4 * error(decoded("ntsc2d", clip, {1, 1, 1})[0]));

    const std::vector<MendTally::Count> counts = tally->counts();
    const auto has_mended = [&](std::string_view name) {
        return std::any_of(counts.begin(), counts.end(), [&](const auto& count) { return count.stage == name; });
    };
    CHECK(has_mended("timing"));
    CHECK(has_mended("levels"));
    CHECK(has_mended("dropouts"));
    CHECK(has_mended("echoes") == !is_copy);
    CHECK(has_mended("framing") == !is_copy);
    CHECK_FALSE(has_mended("overflow"));

    const std::vector<Frame> part = decoded("restore", clip, {1, 1, 5});
    REQUIRE(part.size() == 1);
    CHECK((part[0] == whole[1]));
}

} // namespace faults_together
