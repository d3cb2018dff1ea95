#include "scratch.hpp"
#include "support/catch.hpp"
#include "support/flac.hpp"

#include <chromacomb/io/flac_reader.hpp>

using namespace chromacomb;
using namespace testing;

namespace {

std::vector<std::int32_t> sawtooth(unsigned bits, std::size_t count = 30'000) {
    std::vector<std::int32_t> samples(count);
    for (std::size_t i = 0; i < samples.size(); ++i) {
        samples[i] = static_cast<std::int32_t>(i * 7919 % (1U << bits)) - (1 << (bits - 1));
    }
    return samples;
}

std::vector<std::int32_t> samples_of(FlacReader& flac) {
    std::vector<std::int32_t> samples;
    visit_raw_format(flac.format(), [&]<class Stored>(Stored) {
        std::array<Stored, 1000> block{};
        while (const std::size_t bytes = flac.read(std::as_writable_bytes(std::span(block)))) {
            samples.insert(samples.end(), block.data(), block.data() + bytes / sizeof(Stored));
        }
    });
    return samples;
}

} // namespace

TEST_CASE("FLAC gives back its samples at any depth, whatever length its header claims") {
    const Scratch folder;
    const auto [bits, is_ogg] =
        GENERATE(std::pair{8U, false}, std::pair{10U, false}, std::pair{16U, true}, std::pair{24U, false});
    const std::vector<std::int32_t> samples = sawtooth(bits);
    FlacReader flac(
        InputFile(folder.save("x.flac", flac_of(samples, {.bits = bits, .claimed_length = 5000, .is_ogg = is_ogg}))));
    CHECK(flac.rate() == 28'636'000);
    CHECK((samples_of(flac) == samples));
    CHECK(flac.faults() == 0);
}

TEST_CASE("damaged FLAC keeps the blocks before and after, and counts the fault") {
    const Scratch folder;
    const std::vector<std::int32_t> samples = sawtooth(16);
    std::string bytes = flac_of(samples, {});
    bytes.replace(bytes.size() / 2, 20, 20, 'x');
    FlacReader flac(InputFile(folder.save("x.flac", bytes)));
    const std::vector<std::int32_t> got = samples_of(flac);
    CHECK(flac.faults() > 0);
    REQUIRE(got.size() > 20'000);
    CHECK(std::equal(got.begin(), got.begin() + 10'000, samples.begin()));
    CHECK(std::equal(got.end() - 5000, got.end(), samples.end() - 5000));
}

TEST_CASE("a hole in FLAC leaves the later samples in their places, and a seek finds any of them") {
    const Scratch folder;
    const bool is_ogg = GENERATE(false, true);
    std::vector<std::int32_t> samples = sawtooth(16, 2'000'000);
    for (std::size_t i = 0; i < samples.size(); ++i) {
        samples[i] = samples[i] / 2 + static_cast<std::int32_t>(i >> 8); // So that no stretch repeats another.
    }
    std::string bytes = flac_of(samples, {.is_ogg = is_ogg, .block = 1024});
    bytes.replace(bytes.size() * 6 / 10, bytes.size() / 5, bytes.size() / 5, '\0');
    const std::string path = folder.save("x.flac", bytes);
    FlacReader whole{InputFile(path)};
    const std::vector<std::int32_t> got = samples_of(whole);
    CHECK(whole.faults() > 0);
    REQUIRE(got.size() == samples.size());
    CHECK(got[1'400'000] == 0);
    CHECK(std::equal(got.end() - 300'000, got.end(), samples.end() - 300'000));

    for (const std::int64_t target : {0, 5000, 1'100'001, 1'400'000, 1'800'123, 1'999'999, 3'000'000}) {
        INFO("from " << target);
        FlacReader flac{InputFile(path)};
        flac.seek(target);
        CHECK((samples_of(flac) ==
               std::vector(got.begin() + std::min<std::int64_t>(target, std::ssize(got)), got.end())));
        CHECK((flac.faults() > 0) == (target < 1'700'000));
    }
}

TEST_CASE("a seek in FLAC reads little of the file") {
    const std::string bytes = flac_of(sawtooth(16, 3'000'000), {});
    std::size_t fetched = 0;
    const auto read = [&](std::int64_t at, std::span<std::byte> out) {
        fetched += out.size();
        return bytes.copy(reinterpret_cast<char*>(out.data()), out.size(), static_cast<std::size_t>(at));
    };
    FlacReader flac(InputFile(std::make_shared<SuppliedFile>(SuppliedFile{"x.flac", std::ssize(bytes), read})));
    flac.seek(2'990'000);
    CHECK(samples_of(flac).size() == 10'000);
    CHECK(fetched < bytes.size() / 5);
    CHECK_THROWS_WITH(flac.seek(0), mentions("only forwards"));
}

TEST_CASE("FLAC that is cut short counts a fault, in Ogg too") {
    const Scratch folder;
    const std::string bytes = flac_of(sawtooth(16), {.is_ogg = GENERATE(false, true)});
    FlacReader flac(InputFile(folder.save("x.flac", bytes.substr(0, bytes.size() * 2 / 3))));
    CHECK(samples_of(flac).size() < 30'000);
    CHECK(flac.faults() > 0);
}

TEST_CASE("FLAC may follow an ID3 tag") {
    const Scratch folder;
    const std::string tag = std::string("ID3\3\0\0\0\0\1\2", 10) + std::string(130, 'x');
    FlacReader flac(InputFile(folder.save("x.flac", tag + flac_of(sawtooth(16), {.claimed_length = 5000}))));
    CHECK((samples_of(flac) == sawtooth(16)));
    CHECK(flac.faults() == 0);
}

TEST_CASE("FLAC that is no capture says why") {
    const Scratch folder;
    const auto open = [&](const std::string& bytes) { FlacReader flac(InputFile(folder.save("x.flac", bytes))); };
    CHECK_THROWS_WITH(open("RIFF"), mentions("is not FLAC"));
    CHECK_THROWS_WITH(open(flac_of(sawtooth(16), {}).substr(0, 20)), mentions("damaged or cut short"));
    CHECK_THROWS_WITH(open(flac_of(sawtooth(16), {.channels = 2})), mentions("has 2 channels"));
}
