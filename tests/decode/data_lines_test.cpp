#include "stream/contract.hpp"
#include "support/data_lines.hpp"

#include <chromacomb/decode/data_lines.hpp>

namespace testing::data_lines {

static Wear random_wear(std::mt19937& random) {
    const auto between = [&](double low, double high) { return std::uniform_real_distribution(low, high)(random); };
    return {between(-0.8, 0.8), between(0.7, 1.2), between(-0.1, 0.1), between(0, 0.04), between(0.05, 0.25)};
}

TEST_CASE("a slicer finds each message however its stream is split, and takes nothing from the heap") {
    DataSlicer slicer({.element_samples = 3.3, .lead = "1100110011110", .elements = 5, .least_swing = 0.2});
    const std::string elements = "0000"
                                 "1100110011110"
                                 "10011"
                                 "000000"
                                 "1100110011110"
                                 "01101"
                                 "0000";
    std::vector<float> in(static_cast<std::size_t>(3.3 * static_cast<double>(elements.size())));
    for (std::size_t i = 0; i < in.size(); ++i) {
        in[i] = elements[static_cast<std::size_t>(static_cast<double>(i) / 3.3)] == '1' ? 0.9F : 0.4F;
    }
    const std::vector<float> whole = process(slicer, in);
    std::string found;
    for (const float value : whole) {
        found += value > 0.3F ? '1' : value < -0.3F ? '0' : '?';
    }
    CHECK(found == "1001101101");

    const std::size_t allocations_before = allocations();
    slicer.reset();
    std::size_t written = 0;
    for_random_blocks(in.size(), 9, [&](std::size_t done, std::size_t count) {
        written += slicer.process(std::span(in).subspan(done, count), std::span(in).subspan(written));
    });
    const std::size_t allocations_after = allocations();
    CHECK(allocations_after == allocations_before);
    in.resize(written);
    CHECK(in == whole);
    CHECK_THROWS_WITH(DataSlicer({3, "111", 5, 0.2}), mentions("both 0 and 1"));
}

TEST_CASE("captions are read through noise, a narrow band, and errors of time and level") {
    const VideoFormat format = VideoFormat::of(GENERATE(System::ntsc, System::pal_m));
    CaptionReader reader(format);
    Field field = blank_field(format);
    std::mt19937 random(21);
    for (unsigned trial = 0; trial < 200; ++trial) {
        const CaptionBytes bytes{static_cast<std::uint8_t>(random()), static_cast<std::uint8_t>(random())};
        draw(
            field, format, 21, [&](double time) { return caption_at(bytes, time); }, random_wear(random), trial);
        CAPTURE(trial);
        REQUIRE(reader.read(field) == bytes);
    }
}

TEST_CASE("the widescreen signal is read likewise, and refused if its parity is wrong") {
    const VideoFormat format = VideoFormat::of(GENERATE(System::pal, System::pal_n));
    WidescreenReader reader(format);
    Field field = blank_field(format);
    std::mt19937 random(23);
    for (unsigned trial = 0; trial < 200; ++trial) {
        const unsigned bits = random() & 0x3fff;
        draw(
            field, format, 23, [&](double time) { return widescreen_at(bits, time); }, random_wear(random), trial);
        const std::optional<WidescreenSignal> signal = reader.read(field);
        CAPTURE(trial);
        REQUIRE(signal.has_value() == (std::popcount(bits & 15) % 2 == 1));
        REQUIRE((!signal || signal->bits == bits));
    }
}

TEST_CASE("snow and tones are taken for no data") {
    const VideoFormat ntsc = VideoFormat::of(System::ntsc);
    const VideoFormat pal = VideoFormat::of(System::pal);
    CaptionReader captions(ntsc);
    WidescreenReader widescreen(pal);
    Field short_field = blank_field(ntsc);
    Field tall_field = blank_field(pal);
    for (unsigned trial = 0; trial < 200; ++trial) {
        const bool is_snow = trial % 2 == 0;
        const auto tone = [&](double time) { return is_snow ? 0.5 : 0.3 + 0.3 * std::sin(time * (1 + trial / 30.0)); };
        const Wear wear{.noise = is_snow ? 0.2 : 0.01};
        draw(short_field, ntsc, 21, tone, wear, trial);
        draw(tall_field, pal, 23, tone, wear, trial);
        CAPTURE(trial);
        REQUIRE(!captions.read(short_field));
        REQUIRE(!widescreen.read(tall_field));
    }
}

} // namespace testing::data_lines
