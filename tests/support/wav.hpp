#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace testing {

struct WavShape {
    unsigned width = 2;  ///< Of a sample, in bytes.
    unsigned coding = 1; ///< 1 for integers, and 3 for floating point.
    unsigned channels = 1;
    unsigned rate = 40'000'000;
    bool is_extensible = false;
    bool is_rf64 = false;
    std::optional<std::uint32_t> claimed_size{};
};

/// The bytes of a WAV file, with a chunk of odd length before its samples, and `trailer` after them.
inline std::string wav_of(const std::string& samples, const WavShape& shape, const std::string& trailer = {}) {
    const auto number = [](std::uint64_t value, std::size_t size) {
        return std::string(reinterpret_cast<const char*>(&value), size);
    };
    const auto chunk = [&](const char* name, const std::string& body) {
        return name + number(body.size(), 4) + body + std::string(body.size() % 2, '\0');
    };
    const unsigned block = shape.width * shape.channels;
    std::string format = number(shape.is_extensible ? 0xFFFE : shape.coding, 2) + number(shape.channels, 2) +
                         number(shape.rate, 4) + number(std::uint64_t{shape.rate} * block, 4) + number(block, 2) +
                         number(std::uint64_t{8} * shape.width, 2);
    if (shape.is_extensible) {
        format += number(22, 2) + std::string(6, '\0') + number(shape.coding, 2) + std::string(14, '\0');
    }
    const std::string sizes = chunk("ds64", number(0, 8) + number(samples.size(), 8) + std::string(12, '\0'));
    const std::uint64_t size = shape.is_rf64 ? 0xFFFFFFFF : shape.claimed_size.value_or(samples.size());
    const std::string body = "WAVE" + (shape.is_rf64 ? sizes : "") + chunk("fmt ", format) + chunk("JUNK", "odd") +
                             "data" + number(size, 4) + samples + trailer;
    return chunk(shape.is_rf64 ? "RF64" : "RIFF", body).substr(0, 8 + body.size());
}

} // namespace testing
