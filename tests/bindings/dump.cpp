// dump-cpp file|memory PATH [NAME VALUE]...: writes every frame to standard output, and all that is said of them to
// standard error. dump.c does the same in C.
#include <chromacomb/video/named_options.hpp>
#include <chromacomb/video/open_video.hpp>

#include <cstdio>

using namespace chromacomb;

namespace {

std::vector<std::byte> contents_of(const std::string& path) {
    InputFile file(path);
    std::vector<std::byte> bytes(static_cast<std::size_t>(file.size().value_or(0)));
    file.read(bytes);
    return bytes;
}

} // namespace

int main(int argc, char** argv) {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    VideoOptions options{.pixels = Pixels::rgb48};
    for (std::size_t i = 2; i < arguments.size(); i += 2) {
        set_option(options, arguments.at(i), arguments.at(i + 1));
    }
    const bool is_in_memory = arguments.at(0) == "memory";
    const std::vector<std::byte> memory = is_in_memory ? contents_of(arguments.at(1)) : std::vector<std::byte>();
    Video video = open_video(is_in_memory ? VideoInput(std::span(memory)) : VideoInput(arguments.at(1)), options);
    try {
        video.decode(
            [](const VideoFrame& frame) { std::fwrite(frame.bytes().data(), 1, frame.bytes().size(), stdout); });
    } catch (const Error& error) {
        std::fprintf(stderr, "warning: %s\n", error.what());
    }
    for (const Message& message : video.messages()) {
        std::fprintf(stderr, "%s: %s\n", message.kind == Message::Kind::note ? "note" : "warning",
                     message.text.c_str());
    }
}
