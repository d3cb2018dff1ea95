#include "scratch.hpp"
#include "support/catch.hpp"
#include "support/wav.hpp"

#include <chromacomb/io/wav_reader.hpp>

namespace wav_reading {

using namespace chromacomb;
using namespace testing;

using Values = std::vector<double>;

/// Each value is cut to its `width` lowest bytes.
template <class Stored>
std::string bytes_of(const Values& values, std::size_t width = sizeof(Stored)) {
    std::string bytes;
    for (const double value : values) {
        const auto stored = static_cast<Stored>(value);
        bytes.append(reinterpret_cast<const char*>(&stored), width);
    }
    return bytes;
}

Values values_of(WavReader& wav) {
    Values values;
    visit_raw_format(wav.format(), [&]<class Stored>(Stored) {
        std::array<Stored, 3> block{};
        while (const std::size_t bytes = wav.read(std::as_writable_bytes(std::span(block)))) {
            values.insert(values.end(), block.data(), block.data() + bytes / sizeof(Stored));
        }
    });
    return values;
}

TEST_CASE("WAV and RF64 give back their samples in every coding, and nothing after them") {
    const Scratch folder;
    const bool is_extensible = GENERATE(false, true);
    const bool is_rf64 = GENERATE(false, true);
    const auto check = [&](const Values& values, const std::string& bytes, unsigned coding) {
        const WavShape shape{.width = static_cast<unsigned>(bytes.size() / values.size()),
                             .coding = coding,
                             .is_extensible = is_extensible,
                             .is_rf64 = is_rf64};
        const std::string path = folder.save("x.wav", wav_of(bytes, shape, "LIST and more"));
        WavReader wav{InputFile(path)};
        CHECK(wav.rate() == 40e6);
        CHECK(values_of(wav) == values);
        wav.seek(3);
        CHECK(values_of(wav) == Values(values.begin() + 3, values.end()));
        wav.seek(INT64_MAX);
        CHECK(values_of(wav).empty());
        CHECK_FALSE(wav.is_cut_short());
    };
    const Values narrow{0, 255, 128, 7};
    const Values wide{-32768, 32767, -1, 0, 5};
    const Values fine{-1.5, 0.25, 1e6, 0};
    check(narrow, bytes_of<std::uint8_t>(narrow), 1);
    for (const std::size_t width : {2U, 3U, 4U}) {
        check(wide, bytes_of<std::int32_t>(wide, width), 1);
    }
    check(fine, bytes_of<float>(fine), 3);
    check(fine, bytes_of<double>(fine), 3);
}

TEST_CASE("WAV with no true size lasts as long as its file, and one that is cut short says so") {
    const Scratch folder;
    const Values values{1, 2, 3, 4, 5};
    const std::uint32_t size = GENERATE(0U, 0xFFFFFFFFU, 0x7FFFF000U, 0x80000000U, 1000U);
    WavReader wav(
        InputFile(folder.save("x.wav", wav_of(bytes_of<std::int16_t>(values), {.rate = 28636, .claimed_size = size}))));
    CHECK(wav.rate() == 28'636'000);
    CHECK(values_of(wav) == values);
    CHECK(wav.is_cut_short() == (size == 1000));
}

TEST_CASE("WAV that is no capture says why") {
    const Scratch folder;
    const auto open = [&](const std::string& bytes) { WavReader wav(InputFile(folder.save("x.wav", bytes))); };
    CHECK_THROWS_WITH(open("RIFFxxxxAVI "), mentions("is not WAV"));
    CHECK_THROWS_WITH(open(wav_of("ab", {}).substr(0, 30)), mentions("damaged or cut short"));
    CHECK_THROWS_WITH(open(wav_of("abcd", {.channels = 2})), mentions("has 2 channels"));
    CHECK_THROWS_WITH(open(wav_of("ab", {.width = 1, .coding = 7})), mentions("neither integers"));
}

} // namespace wav_reading
