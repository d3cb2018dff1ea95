#include "ffmpeg_process.hpp"

#include "command.hpp"

#include <algorithm>

namespace cli {
namespace {

/// Removes and returns `text` up to `mark`, and removes the mark. With no mark, that is all of it.
std::string_view take_until(std::string_view& text, std::string_view mark) {
    const std::string_view part = text.substr(0, text.find(mark));
    text.remove_prefix(std::min(text.size(), part.size() + mark.size()));
    return part;
}

std::optional<double> take_number(std::string_view& text, std::string_view mark) {
    text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
    return parse_number<double>(take_until(text, mark));
}

/// From "00:02:01.79, ...".
std::optional<double> read_duration(std::string_view text) {
    const auto hours = take_number(text, ":");
    const auto minutes = take_number(text, ":");
    const auto seconds = take_number(text, ",");
    return hours && minutes && seconds ? std::optional(3600 * *hours + 60 * *minutes + *seconds) : std::nullopt;
}

/// From "... Audio: flac, 48000 Hz, stereo, s16, ...".
void read_stream(std::string_view text, SoundFacts& facts) {
    const std::string_view before = take_until(text, " Hz, ");
    facts.rate = parse_number<int>(before.substr(before.rfind(' ') + 1)).value_or(0);
    const std::string_view layout = take_until(text, ", ");
    if (layout.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.()-") == std::string_view::npos) {
        facts.layout = layout;
    }
    facts.fits_16_bits = text.starts_with("s16") || text.starts_with("u8");
}

} // namespace

std::unique_ptr<ChildProcess> start_ffmpeg(const Arguments& command, ChildProcess::Role role) {
    try {
        return std::make_unique<ChildProcess>(command, role);
    } catch (const std::system_error& error) {
        const bool is_missing = error.code() == std::errc::no_such_file_or_directory;
        throw Error(
            "cannot run " + in_quotes(command.front()) + ": " +
            (is_missing ? "it is not found; install ffmpeg, or give its path with --ffmpeg" : error.code().message()));
    }
}

std::vector<std::string> lines_of(const std::string& text) {
    std::vector<std::string> lines;
    for (std::size_t begin = 0; begin < text.size();) {
        const std::size_t end = std::min(text.find_first_of("\r\n", begin), text.size());
        if (end > begin) {
            lines.push_back(text.substr(begin, end - begin));
        }
        begin = end + 1;
    }
    return lines;
}

SoundFacts probe_sound(const std::string& program, const std::string& path) {
    std::string report;
    try {
        // With no output, ffmpeg describes its input and fails.
        ChildProcess ffmpeg({program, "-nostdin", "-hide_banner", "-i", as_file(path)}, ChildProcess::Role::producer);
        report = ffmpeg.wait().errors;
    } catch (const std::system_error&) {
        return {}; // A command can be printed where there is no ffmpeg.
    }
    SoundFacts facts;
    for (const std::string& line : lines_of(report)) {
        if (constexpr std::string_view label = "  Duration: "; line.starts_with(label)) {
            facts.seconds = read_duration(std::string_view(line).substr(label.size()));
        } else if (line.starts_with("  Stream #0:") && line.find(": Audio: ") != std::string::npos) {
            read_stream(line, facts);
            break;
        }
    }
    return facts;
}

double playable_seconds(const std::string& program, const std::string& path) {
    const auto ffmpeg = start_ffmpeg({program, "-nostdin", "-v", "error", "-i", as_file(path), "-map", "0:v:0", "-c",
                                      "copy", "-f", "framecrc", "pipe:1"},
                                     ChildProcess::Role::producer);
    double tick = 0;
    double ticks = 0;
    std::string held;
    std::array<char, 4096> block{};
    while (const std::size_t count = ffmpeg->read(block)) {
        held.append(block.data(), count);
        const std::size_t whole = held.rfind('\n') + 1;
        for (const std::string& line : lines_of(held.substr(0, whole))) {
            // After "#tb 0: 1/1000", each packet has "stream, decoding time, time, duration, ...".
            std::string_view rest = line;
            if (line.starts_with("#tb 0:")) {
                take_until(rest, ":");
                tick = take_number(rest, "/").value_or(0);
                tick /= std::max(1.0, take_number(rest, "/").value_or(1));
            } else if (take_until(rest, ",") == "0") {
                take_until(rest, ",");
                const double time = take_number(rest, ",").value_or(0);
                ticks = std::max(ticks, time + take_number(rest, ",").value_or(0));
            }
        }
        held.erase(0, whole);
    }
    return tick * ticks;
}

} // namespace cli
