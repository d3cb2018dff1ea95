#include "platform.hpp"

#include <chromacomb/io/paths.hpp>

#include <shellapi.h>

#include <atomic>

namespace cli::platform {
namespace {

constinit std::atomic<bool (*)()> hearer = nullptr;

/// It runs on a thread of its own, for Ctrl-C, Ctrl-Break and a closed window.
BOOL WINAPI pass_on_event(DWORD event) {
    if (hearer.load()()) {
        end_as_interrupted();
    }
    if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT) {
        // Windows ends the process when this returns, and otherwise allows it a few seconds to save its work.
        Sleep(INFINITE);
    }
    return TRUE;
}

} // namespace

std::vector<std::string> command_line(int /*count*/, char** /*words*/) {
    // What `main` gets has been through the code page, and has lost any other characters.
    int count = 0;
    wchar_t** words = CommandLineToArgvW(GetCommandLineW(), &count);
    std::vector<std::string> line;
    line.reserve(static_cast<std::size_t>(count));
    for (int i = 0; i < count; ++i) {
        line.push_back(chromacomb::path_text(words[i]));
    }
    LocalFree(words);
    return line;
}

void prepare(bool (*hear)()) {
    hearer = hear;
    SetConsoleCtrlHandler(pass_on_event, TRUE);
    const HANDLE errors = GetStdHandle(STD_ERROR_HANDLE);
    if (DWORD mode = 0; GetConsoleMode(errors, &mode) != 0) {
        SetConsoleMode(errors, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
    }
}

void end_as_interrupted() { TerminateProcess(GetCurrentProcess(), STATUS_CONTROL_C_EXIT); }

bool shows_progress() {
    DWORD mode = 0;
    return GetConsoleMode(GetStdHandle(STD_ERROR_HANDLE), &mode) != 0 &&
           (mode & ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0;
}

void write_error(std::string_view text) {
    const HANDLE errors = GetStdHandle(STD_ERROR_HANDLE);
    const std::wstring wide = chromacomb::native_path(std::string(text)).native();
    // A console takes UTF-16, and a file or a pipe gets UTF-8.
    if (DWORD count = 0; WriteConsoleW(errors, wide.data(), static_cast<DWORD>(wide.size()), &count, nullptr) == 0) {
        WriteFile(errors, text.data(), static_cast<DWORD>(text.size()), &count, nullptr);
    }
}

std::string quoted(const std::string& argument) {
    if (!argument.empty() && argument.find_first_of(" \t\n\v\"&|<>^()") == std::string::npos) {
        return argument;
    }
    // Backslashes are doubled only before a quotation mark, as `CommandLineToArgvW` reads them.
    std::string text = "\"";
    std::size_t backslashes = 0;
    for (const char c : argument) {
        text.append(c == '"' ? backslashes + 1 : 0, '\\').push_back(c);
        backslashes = c == '\\' ? backslashes + 1 : 0;
    }
    return text.append(backslashes, '\\') + '"';
}

} // namespace cli::platform
