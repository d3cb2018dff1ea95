#include "support/catch.hpp"

#include <chromacomb/io/detail/sqlite_reader.hpp>
#include <chromacomb/io/output_file.hpp>
#include <chromacomb/io/paths.hpp>

TEST_CASE("Ctrl-C ends the tool's pipe, and keeps both its frames and the earlier output") {
    using namespace chromacomb;
    const detail::TemporaryFolder folder;
    const std::string output = path_text(folder.path() / "out.yuv");
    OutputFile earlier(output);
    earlier.write("earlier");
    earlier.commit();

    // The event goes to everything on a console, so this takes one of its own, and ignores it.
    FreeConsole();
    REQUIRE(AllocConsole() != 0);
    SetConsoleCtrlHandler(nullptr, FALSE);
    SetConsoleCtrlHandler([](DWORD) { return TRUE; }, TRUE);

    // The tool gets a few fields, and then waits for more.
    SECURITY_ATTRIBUTES inherited{sizeof(inherited), nullptr, TRUE};
    STARTUPINFOW start{};
    start.cb = sizeof(start);
    start.dwFlags = STARTF_USESTDHANDLES;
    HANDLE feed = nullptr;
    REQUIRE(CreatePipe(&start.hStdInput, &feed, &inherited, 0) != 0);
    std::wstring line =
        native_path("\"" CHROMACOMB_TOOL "\" decode -q --system ntsc -f mono - \"" + output + "\"").native();
    PROCESS_INFORMATION tool{};
    REQUIRE(CreateProcessW(nullptr, line.data(), nullptr, nullptr, TRUE, 0, nullptr, nullptr, &start, &tool) != 0);
    CloseHandle(start.hStdInput);
    const std::vector<char> fields(8'000'000, 60);
    DWORD status = 0;
    REQUIRE(WriteFile(feed, fields.data(), static_cast<DWORD>(fields.size()), &status, nullptr) != 0);
    CHECK(path_exists(output + ".partial"));

    CHECK(GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0) != 0);
    CHECK(WaitForSingleObject(tool.hProcess, 60'000) == WAIT_OBJECT_0);
    GetExitCodeProcess(tool.hProcess, &status);
    TerminateProcess(tool.hProcess, 1);
    CHECK(status == STATUS_CONTROL_C_EXIT);
    // The bytes hold eight whole frames, and the tool has read all but a pipe's worth.
    CHECK(InputFile(output + ".partial").size() == 8 * 760 * 488 * 6);
    CHECK(InputFile(output).peek(100) == "earlier");
}
