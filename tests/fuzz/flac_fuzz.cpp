#include "../support/flac.hpp"
#include "fuzz.hpp"

#include <chromacomb/io/flac_reader.hpp>

namespace {

std::vector<std::string> flac_seeds() {
    std::vector<std::int32_t> samples(400);
    for (std::size_t i = 0; i < samples.size(); ++i) {
        samples[i] = static_cast<std::int32_t>(i * i % 97) - 40;
    }
    return {testing::flac_of(samples, {.bits = 8, .block = 192}),
            testing::flac_of(samples, {.claimed_length = 100, .block = 64}),
            std::string("ID3\3\0\0\0\0\0\2ab", 12) + testing::flac_of(samples, {.bits = 24, .block = 256}),
            testing::flac_of(samples, {.is_ogg = true, .block = 128})};
}

void run_flac(std::string_view input) {
    using namespace chromacomb;
    FlacReader flac(InputFile(fuzz::save("capture.flac", input)));
    // Far enough for a search through the file.
    flac.seek(input.size() % 4 == 0 ? 1'100'000 : 0);
    std::array<std::byte, 4096> block{};
    // A few bytes of FLAC can rightly stand for very many samples.
    for (int blocks = 0; blocks < 256; ++blocks) {
        const std::size_t count = flac.read(block);
        fuzz::expect(count % bytes_per_sample(flac.format()) == 0, "samples come whole");
        if (count < block.size()) {
            fuzz::expect(flac.read(block) == 0, "a short read is the end");
            break;
        }
    }
}

fuzz::Target flac_target() { return {"flac", flac_seeds, run_flac}; }

} // namespace
