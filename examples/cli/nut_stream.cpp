#include "nut_stream.hpp"

#include <numeric>

// The names are those of the specification, "NUT Open Container Format".
namespace cli {
namespace {

constexpr std::uint64_t main_startcode = 0x4e4d7a561f5f04ad;
constexpr std::uint64_t stream_startcode = 0x4e5311405bf2f9db;
constexpr std::uint64_t syncpoint_startcode = 0x4e4be4adeeca4569;
/// A header that is longer than this has a checksum of its length.
constexpr std::size_t longest_short_header = 4096;

/// Numbers of seven bits a byte, with the highest first.
std::string nut_numbers(std::initializer_list<std::int64_t> values) {
    std::string bytes;
    for (const std::int64_t value : values) {
        for (int shift = 56; shift > 0; shift -= 7) {
            if (value >> shift != 0) {
                bytes += static_cast<char>(0x80 | (value >> shift & 0x7f));
            }
        }
        bytes += static_cast<char>(value & 0x7f);
    }
    return bytes;
}

std::string big_endian(std::uint64_t value, int size) {
    std::string bytes;
    while (size-- > 0) {
        bytes += static_cast<char>(value >> 8 * size);
    }
    return bytes;
}

std::string with_checksum(const std::string& bytes) {
    constexpr std::uint32_t polynomial = 0x04c11db7;
    std::uint32_t sum = 0;
    for (const char byte : bytes) {
        sum ^= std::uint32_t{static_cast<unsigned char>(byte)} << 24;
        for (int bit = 0; bit < 8; ++bit) {
            sum = sum << 1 ^ (sum >> 31 != 0 ? polynomial : 0);
        }
    }
    return bytes + big_endian(sum, 4);
}

std::string nut_header(std::uint64_t startcode, const std::string& contents) {
    const std::string body = with_checksum(contents);
    const std::string start = big_endian(startcode, 8) + nut_numbers({std::ssize(body)});
    return (body.size() > longest_short_header ? with_checksum(start) : start) + body;
}

std::string reduced(std::int64_t numerator, std::int64_t denominator) {
    const std::int64_t common = std::gcd(numerator, denominator);
    return nut_numbers({numerator / common, denominator / common});
}

/// Each stream has its own time base, and states every time in full.
std::string stream_header(std::int64_t stream, std::string_view fourcc, const std::string& details) {
    const std::int64_t stream_class = stream == 0 ? 0 : 1;
    constexpr std::int64_t max_pts_distance = 1 << 30;
    return nut_header(stream_startcode, nut_numbers({stream, stream_class, std::ssize(fourcc)}).append(fourcc) +
                                            nut_numbers({stream, 0, max_pts_distance, 0, 0, 0}) + details);
}

} // namespace

NutStream::NutStream(const OpenStream& stream, const Presentation& presentation, std::vector<SoundShape> sounds)
    : file_(stream), presentation_(presentation), sounds_(std::move(sounds)), times_(1 + sounds_.size()) {}

void NutStream::write(const Frame422& frame, std::span<const std::vector<float>> sounds) {
    if (times_.front() == 0) {
        write_headers(frame);
    }
    for (std::size_t i = 0; i < sounds.size(); ++i) {
        write_packet(1 + i, std::ssize(sounds[i]) / sounds_[i].channels, std::as_bytes(std::span(sounds[i])));
    }
    write_packet(0, 1, std::as_bytes(std::span(frame.values)));
}

void NutStream::write_headers(const Frame422& frame) {
    // Version 4 has the flag for a pipe, which spares ffmpeg a syncpoint to remember for every frame.
    constexpr std::int64_t version = 4;
    constexpr std::int64_t pipe_flag = 2;
    constexpr std::int64_t max_distance = 65'536;
    const std::int64_t streams = std::ssize(times_);
    std::string main = nut_numbers({version, 0, streams, max_distance, streams}) +
                       reduced(presentation_.frame_rate.denominator, presentation_.frame_rate.numerator);
    for (const SoundShape& sound : sounds_) {
        main += reduced(1, sound.rate);
    }
    // One entry covers every frame code: a key frame that states its stream, time and size, and has a checksum.
    constexpr std::int64_t frame_flags = 1 | 8 | 16 | 32 | 64;
    main += nut_numbers({frame_flags, 6, 0, 1, 0, 0, 0, 255}) + nut_numbers({0, pipe_flag});

    const Fraction aspect = presentation_.pixel_aspect;
    constexpr std::string_view yuv422p10 = "Y3\x0a\x0a";
    constexpr std::string_view float32 = "PFD\x20";
    std::string headers = std::string("nut/multimedia container") + '\0' + nut_header(main_startcode, main) +
                          stream_header(0, yuv422p10,
                                        nut_numbers({frame.width, frame.height}) +
                                            reduced(aspect.numerator, aspect.denominator) + nut_numbers({0}));
    for (std::int64_t stream = 1; const SoundShape& sound : sounds_) {
        headers += stream_header(stream++, float32, nut_numbers({sound.rate, 1, sound.channels}));
    }
    file_.write(headers + nut_header(syncpoint_startcode, nut_numbers({0, 0})));
}

void NutStream::write_packet(std::size_t stream, std::int64_t duration, std::span<const std::byte> bytes) {
    // The frame code is 0, and a whole time is told from a short one by adding 1.
    file_.write(
        with_checksum(nut_numbers({0, static_cast<std::int64_t>(stream), times_[stream] + 1, std::ssize(bytes)})));
    file_.write(bytes);
    times_[stream] += duration;
}

} // namespace cli
