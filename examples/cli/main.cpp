#include "command.hpp"
#include "console.hpp"
#include "huge_pages.hpp"
#include "interruption.hpp"

#include <chromacomb/io/paths.hpp>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <new>

namespace cli {

template <class... Kinds>
struct CommandList {
    static auto make() { return std::array{make_command<Kinds>()...}; }
};

// clang-format off
using AllCommands = CommandList<
    class Decode,
    class Export,
    class Encode,
    class Info,
    class Tape,
    class Response,
    class Compare>;
// clang-format on

namespace {

void run(const std::vector<std::string>& words) {
    const std::filesystem::path program = native_path(words.empty() ? "" : words.front()).filename();
    std::vector<std::string> arguments(words.begin() + (words.empty() ? 0 : 1), words.end());
    if (program == "ld-chroma-decoder" || program == "ld-chroma-decoder.exe") {
        console.imitates_ld_tools = true;
        arguments.insert(arguments.begin(), "decode");
    }
    const auto commands = AllCommands::make();
    if (Command* command = parse_arguments(commands, std::move(arguments))) {
        command->run();
    }
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
        throw_system_error("write", "standard output");
    }
}

} // namespace
} // namespace cli

int main(int argc, char** argv) {
    cli::prefer_huge_pages();
    cli::platform::prepare([] { return cli::interruption.hear(); });
    int status = EXIT_FAILURE;
    try {
        cli::run(cli::platform::command_line(argc, argv));
        status = EXIT_SUCCESS;
    } catch (const std::bad_alloc&) {
        cli::console.fail("out of memory");
    } catch (const std::exception& error) {
        cli::console.fail(error.what());
    }
    if (cli::interruption.is_heard()) {
        cli::platform::end_as_interrupted();
    }
    return status;
}
