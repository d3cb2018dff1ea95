#pragma once

#include <chromacomb/io/output_file.hpp>
#include <chromacomb/signal/caption.hpp>

#include <array>
#include <cstdint>
#include <cstdio>
#include <string>

namespace chromacomb {

/// Writes closed captions as a Scenarist `.scc` file, with drop-frame times, which keep to the clock.
///
///     OutputFile file("film.scc");
///     SccWriter captions(file);
///     captions.write(frame_number, bytes);
///     file.commit();
class SccWriter {
public:
    /// `file` must outlast it.
    explicit SccWriter(OutputFile& file) : file_(file) { file_.write("Scenarist_SCC V1.0"); }

    /// Adds the first field's bytes of a frame, counted from 0. Frames must rise.
    void write(std::int64_t frame, CaptionBytes bytes) {
        if (bytes == idle_caption) {
            return;
        }
        // Some readers give a whole line one time, so each command that shows or clears text starts its own.
        const bool is_new_command = is_command(bytes) && bytes != last_;
        const bool runs_on = frame == next_frame_ && words_ < most_words && !is_new_command;
        last_ = bytes;
        words_ = runs_on ? words_ + 1 : 1;
        next_frame_ = frame + 1;
        std::array<char, 8> word{};
        std::snprintf(word.data(), word.size(), "%02x%02x", bytes[0], bytes[1]);
        file_.write((runs_on ? " " : "\n\n" + timecode(frame) + "\t") + word.data());
    }

    /// Ends the last line.
    void finish() { file_.write("\n"); }

private:
    /// On a line, which is about a second's worth.
    static constexpr int most_words = 32;

    /// One of CEA-608's miscellaneous control codes, for either service.
    static bool is_command(CaptionBytes bytes) { return (bytes[0] & 0x77) == 0x14 && (bytes[1] & 0x70) == 0x20; }

    /// SMPTE 12M: each minute but every tenth starts at frame 2.
    static std::string timecode(std::int64_t frame) {
        constexpr int in_ten_minutes = 17'982;
        constexpr int in_short_minute = 1798;
        const std::int64_t label =
            frame + 18 * (frame / in_ten_minutes) + 2 * ((frame % in_ten_minutes - 2) / in_short_minute);
        const auto two_digits = [](std::int64_t value) { return std::to_string(100 + value % 100).substr(1); };
        const std::int64_t seconds = label / 30;
        return two_digits(seconds / 3600) + ":" + two_digits(seconds / 60 % 60) + ":" + two_digits(seconds % 60) + ";" +
               two_digits(label % 30);
    }

    OutputFile& file_;
    std::int64_t next_frame_ = -1;
    int words_ = 0;
    CaptionBytes last_ = idle_caption;
};

} // namespace chromacomb
