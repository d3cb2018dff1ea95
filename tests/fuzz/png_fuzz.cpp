#include "fuzz.hpp"

#include <chromacomb/io/png.hpp>

#include <zlib.h>

namespace {

std::string big_endian(std::size_t value) {
    return {static_cast<char>(value >> 24), static_cast<char>(value >> 16), static_cast<char>(value >> 8),
            static_cast<char>(value)};
}

std::string png_chunk(const std::string& type, std::string_view data) {
    const std::string body = type + std::string(data);
    return big_endian(data.size()) + body +
           big_endian(crc32(0, reinterpret_cast<const Bytef*>(body.data()), static_cast<uInt>(body.size())));
}

/// Checksums and compression would stop most mutations, so a PNG is built from the input: its width, height, depth,
/// colour type and interlace, a byte each; then bytes for its palette, its transparency and its rows.
std::string build_png(std::string_view input) {
    const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(input[i]); };
    const std::string header = big_endian(byte(0) == 255 ? 100'000 : byte(0)) + big_endian(byte(1)) +
                               std::string{input[2], input[3], 0, 0, input[4]};
    const std::string_view rest = input.substr(5);
    std::string rows(rest);
    rows.resize(std::max<std::size_t>(rows.size(), 2000));
    uLongf size = compressBound(rows.size());
    std::string packed(size, 0);
    compress2(reinterpret_cast<Bytef*>(packed.data()), &size, reinterpret_cast<const Bytef*>(rows.data()), rows.size(),
              0);
    return "\x89PNG\r\n\x1a\n" + png_chunk("IHDR", header) + png_chunk("PLTE", rest.substr(0, 12)) +
           png_chunk("tRNS", rest.substr(0, input.size() % 8)) + png_chunk("IDAT", packed.substr(0, size)) +
           png_chunk("IEND", "");
}

void run_png(std::string_view input) {
    const bool is_whole = input.starts_with("\x89") || input.size() < 5;
    const chromacomb::Frame frame =
        chromacomb::read_png(fuzz::save("x.png", is_whole ? std::string(input) : build_png(input)));
    fuzz::expect(!frame.values().empty(), "a picture has pixels");
}

std::vector<std::string> png_seeds() {
    std::vector<std::string> seeds;
    for (const auto& [depth, type] : {std::pair<char, char>{1, 0}, {16, 2}, {2, 3}, {8, 4}, {16, 6}}) {
        seeds.push_back(std::string{9, 5, depth, type, static_cast<char>(type % 2)} + std::string(12, 1));
    }
    seeds.push_back(build_png(seeds[1]));
    return seeds;
}

fuzz::Target png_target() { return {"png", png_seeds, run_png}; }

} // namespace
