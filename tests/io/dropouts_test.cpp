#include "support/catch.hpp"
#include "support/clips.hpp"
#include "support/signals.hpp"

#include <chromacomb/decode/dropouts.hpp>

using namespace testing;

namespace {

void damage(Field& field, const VideoFormat& format, std::span<const Dropout> dropouts) {
    for (const auto& [line, samples] : dropouts) {
        for (std::vector<std::uint16_t>* plane : {&field.samples, &field.chroma}) {
            if (!plane->empty()) {
                std::fill_n(plane->begin() + line * format.width + samples.begin, samples.size(), 65535);
            }
        }
    }
}

} // namespace

TEST_CASE("dropouts in saturated colour are filled at the right carrier phase") {
    const bool separate_chroma = GENERATE(false, true);
    for (const System system : all_systems) {
        CAPTURE(spec_of(system).name, separate_chroma);
        const VideoFormat format = short_format(system);
        const Clip clip =
            encode_still(format, 1, make_pattern(Pattern::bars, format), {.separate_chroma = separate_chroma});
        // A lone dropout, a whole line with its burst, and a scratch that spoils the nearest lines in phase too.
        std::vector<Dropout> dropouts{{106, {301, 602}}, {111, {0, format.width}}};
        for (int line = 118; line < 123; ++line) {
            dropouts.push_back({line, {200 + line, 400}});
        }
        for (const Field& clean : clip.fields) {
            Field field = clean;
            damage(field, format, dropouts);
            DropoutFiller(format).fill(field, dropouts);
            // A little chroma passes the luma filter at the edges of bars; a wrong phase would give 50% or more.
            // In 625 lines the carrier drifts by 2.3° in four lines, or 4% of chroma, unless both sides cancel it.
            const double limit = format.levels.range() * (format.spec().lines_per_frame == 625 ? 0.04 : 0.02);
            CHECK(largest_difference(field.samples, clean.samples) < limit);
            CHECK(largest_difference(field.chroma, clean.chroma) < limit);
        }
    }
}

TEST_CASE("a dropout's luma comes from the nearest lines") {
    const VideoFormat format = short_format(System::pal);
    // A light stripe three lines high, which the lines in phase, four away, miss.
    const Frame stripe = paint_frame(format, [](int, int y) { return Yuv{y >= 28 && y < 34 ? 0.7 : 0.3, 0.1, -0.2}; });
    const Field clean = encode_still(format, 1, stripe).fields[0];
    const std::array dropouts{Dropout{115, {400, 600}}};
    Field field = clean;
    damage(field, format, dropouts);
    DropoutFiller(format).fill(field, dropouts);
    CHECK(largest_difference(field.samples, clean.samples) < 0.002 * format.levels.range());
}

TEST_CASE("filling changes only listed samples of the picture, whatever is listed") {
    const VideoFormat format = VideoFormat::of(System::ntsc);
    std::mt19937 random(5);
    Field before;
    before.samples.resize(format.samples_per_field());
    std::generate(before.samples.begin(), before.samples.end(), std::ref(random));
    const auto any = [&](int limit) { return static_cast<int>(random() % static_cast<unsigned>(limit + 200)) - 100; };
    std::vector<Dropout> dropouts(400);
    std::generate(dropouts.begin(), dropouts.end(), [&] { return Dropout{any(263), {any(910), any(910)}}; });

    Field field = before;
    DropoutFiller(format).fill(field, dropouts);
    CHECK((field.samples != before.samples));
    for (const auto& [line, samples] : dropouts) {
        for (int x = std::max(samples.begin, 0); line >= 20 && line < 263 && x < std::min(samples.end, 910); ++x) {
            field.samples[static_cast<std::size_t>(line * 910 + x)] =
                before.samples[static_cast<std::size_t>(line * 910 + x)];
        }
    }
    CHECK((field.samples == before.samples));
}
