#pragma once

#include "command.hpp"

#include <chromacomb/io/frame_writer.hpp>

namespace cli {

struct SoundShape {
    int rate = 0;
    int channels = 0;
};

/// Writes frames and their sound as one stream in NUT, ffmpeg's own container. With a pipe for each, ffmpeg could wait
/// on one while this process waits on another.
class NutStream {
public:
    NutStream(const OpenStream& stream, const Presentation& presentation, std::vector<SoundShape> sounds);

    /// Adds a frame, and the interleaved samples of each sound that go with it.
    void write(const Frame422& frame, std::span<const std::vector<float>> sounds);

private:
    void write_headers(const Frame422& frame);
    void write_packet(std::size_t stream, std::int64_t duration, std::span<const std::byte> bytes);

    OutputFile file_;
    Presentation presentation_;
    std::vector<SoundShape> sounds_;
    std::vector<std::int64_t> times_; ///< Of each stream's next packet. The picture is stream 0.
};

} // namespace cli
