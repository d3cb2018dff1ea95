// libFuzzer's entry points. FUZZ_TARGET names the target, and FUZZ_SEEDS a folder to put its seeds in.
#include "fuzz.hpp"

#include <chromacomb/signal/error.hpp>

#include <algorithm>
#include <cstdint>

namespace {
fuzz::Target chosen;
}

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
    const char* name = std::getenv("FUZZ_TARGET");
    for (const fuzz::Target& target : fuzz::all_targets()) {
        if (name != nullptr && target.name == name) {
            chosen = target;
        }
    }
    fuzz::expect(chosen.run != nullptr, "FUZZ_TARGET names a target");
    if (const char* folder = std::getenv("FUZZ_SEEDS")) {
        for (int number = 0; const std::string& seed : chosen.seeds()) {
            // A seed that is refused would leave the code behind the checks unexplored.
            chosen.run(seed);
            fuzz::save(std::string(folder) + "/seed-" + std::to_string(number++), seed);
        }
    }
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        chosen.run({reinterpret_cast<const char*>(data), size});
    } catch (const chromacomb::Error& error) {
        const std::string_view message = error.what();
        fuzz::expect(!message.empty() && message.size() < 1000 && message.find('\n') == std::string_view::npos,
                     "an error is one line");
    }
    return 0;
}
