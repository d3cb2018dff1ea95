#include "../support/wav.hpp"
#include "fuzz.hpp"

#include <chromacomb/io/wav_reader.hpp>

namespace {

std::vector<std::string> wav_seeds() {
    const std::string samples = "These forty-eight bytes are samples of any width";
    return {testing::wav_of(samples, {.width = 1}, "LIST"), testing::wav_of(samples, {.claimed_size = 0}),
            testing::wav_of(samples, {.width = 3, .is_extensible = true}),
            testing::wav_of(samples, {.width = 8, .coding = 3, .is_rf64 = true})};
}

void run_wav(std::string_view input) {
    using namespace chromacomb;
    WavReader wav(InputFile(fuzz::save("capture.wav", input)));
    wav.seek(static_cast<std::int64_t>(input.size() % 3));
    std::array<std::byte, 64> block{};
    std::size_t samples = 0;
    for (std::size_t count = block.size(); count == block.size();) {
        count = wav.read(block);
        fuzz::expect(count % bytes_per_sample(wav.format()) == 0, "samples come whole");
        samples += count / bytes_per_sample(wav.format());
        fuzz::expect(samples < input.size(), "there are fewer samples than bytes");
    }
    fuzz::expect(wav.read(block) == 0, "a short read is the end");
}

fuzz::Target wav_target() { return {"wav", wav_seeds, run_wav}; }

} // namespace
