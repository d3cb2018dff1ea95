#include "fuzz.hpp"

#include <chromacomb/raw/raw_reader.hpp>
#include <chromacomb/released/sync_separator.hpp>

namespace {

/// A byte that picks the format and rate, then samples.
std::vector<std::string> sync_seeds() {
    std::string lines;
    for (const std::size_t pulse : {63, 31, 365, 63}) {
        lines += std::string(pulse, 10) + std::string(60, 60) + std::string(800 - pulse, 100);
    }
    return {'\0' + lines, '\x01' + lines, '\x67' + lines, '\xfe' + lines};
}

void run_sync(std::string_view input) {
    using namespace chromacomb;
    if (input.size() < 2) {
        return;
    }
    const auto choice = static_cast<unsigned char>(input.front());
    const auto format = static_cast<RawFormat>(choice % 5);
    const double rate = 13.5e6 + choice / 5 * 0.79e6; // NOLINT(bugprone-integer-division): 52 rates.
    SyncSeparator separator(rate);

    // The samples repeat, so that even a short input fills several of the separator's windows.
    std::string_view rest;
    const auto read_bytes = [&](std::span<std::byte> bytes) {
        for (std::size_t done = 0; done < bytes.size();) {
            rest = rest.empty() ? input.substr(1) : rest;
            const std::size_t count = rest.copy(reinterpret_cast<char*>(&bytes[done]), bytes.size() - done);
            rest.remove_prefix(count);
            done += count;
        }
        return bytes.size();
    };
    RawReader reader(read_bytes, format);
    std::vector<float> block(100 + input.size() % 3000);
    double last = -HUGE_VAL;
    for (std::size_t done = 0; static_cast<double>(done) < 2.1 * separator.latency(); done += block.size()) {
        reader.read(block);
        separator.push(block, [&](const Pulse& pulse) {
            fuzz::expect(pulse.start > last && pulse.start < static_cast<double>(done + block.size()),
                         "pulses come in order, from the samples so far");
            fuzz::expect(pulse.width > 0 && std::isfinite(pulse.porch - pulse.tip) && pulse.porch >= pulse.tip,
                         "a pulse has a width and a depth");
            last = pulse.start;
        });
    }
}

fuzz::Target sync_target() { return {"sync", sync_seeds, run_sync}; }

} // namespace
