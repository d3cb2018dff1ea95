#include "child_process.hpp"

#include "frame_output.hpp"
#include "platform.hpp"

#include <chromacomb/io/paths.hpp>

#include <array>
#include <atomic>
#include <system_error>

namespace cli {
namespace {

constinit std::atomic<HANDLE> running_child = nullptr;
constinit std::atomic<bool> is_child_abandoned = false;

/// Holds the child and all that it starts. They end with this process, however that ends.
HANDLE job() {
    static const HANDLE handle = [] {
        const HANDLE made = CreateJobObjectW(nullptr, nullptr);
        JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
        limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
        SetInformationJobObject(made, JobObjectExtendedLimitInformation, &limits, sizeof(limits));
        return made;
    }();
    return handle;
}

HANDLE inheritable(int descriptor) {
    const HANDLE handle = chromacomb::native_handle(descriptor);
    SetHandleInformation(handle, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    return handle;
}

void kill_child() {
    if (const HANDLE child = running_child) {
        TerminateJobObject(job(), 1);
        TerminateProcess(child, 1);
        WaitForSingleObject(child, INFINITE);
    }
}

} // namespace

std::array<int, 2> ChildProcess::make_pipe() {
    // Room for most of a frame, so that the two programs seldom wait for each other.
    constexpr unsigned pipe_bytes = 1 << 20;
    std::array<int, 2> ends{};
    if (_pipe(ends.data(), pipe_bytes, _O_BINARY | _O_NOINHERIT) != 0) {
        throw std::system_error(errno, std::generic_category());
    }
    return ends;
}

std::error_code ChildProcess::spawn(const std::vector<std::string>& arguments, int input, int errors) {
    // Windows would hand a batch file to its shell, which reads arguments as commands.
    const std::string& program = arguments.front();
    const std::string extension = extension_of(program.substr(0, program.find_last_not_of(". ") + 1));
    if (extension == ".bat" || extension == ".cmd") {
        return {ERROR_BAD_FORMAT, std::system_category()};
    }
    std::string line;
    for (const std::string& argument : arguments) {
        line += (line.empty() ? "" : " ") + platform::quoted(argument);
    }
    std::wstring wide = chromacomb::native_path(line).native();
    STARTUPINFOW start{};
    start.cb = sizeof(start);
    start.dwFlags = STARTF_USESTDHANDLES;
    start.hStdInput = inheritable(input);
    start.hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE);
    start.hStdError = inheritable(errors);
    PROCESS_INFORMATION child{};
    // In a group of its own, it hears of Ctrl-C only from this process.
    if (CreateProcessW(nullptr, wide.data(), nullptr, nullptr, TRUE, CREATE_NEW_PROCESS_GROUP | CREATE_SUSPENDED,
                       nullptr, nullptr, &start, &child) == 0) {
        return {static_cast<int>(GetLastError()), std::system_category()};
    }
    AssignProcessToJobObject(job(), child.hProcess);
    running_child = child.hProcess;
    ResumeThread(child.hThread);
    CloseHandle(child.hThread);
    return {};
}

std::size_t ChildProcess::read_some(int descriptor, std::span<char> block) {
    const int count = _read(descriptor, block.data(), static_cast<unsigned>(block.size()));
    return count > 0 ? static_cast<std::size_t>(count) : 0;
}

void ChildProcess::close_end(int descriptor) { _close(descriptor); }

ChildProcess::~ChildProcess() {
    kill_child();
    if (collector_.joinable()) {
        collector_.join();
    }
    CloseHandle(running_child.exchange(nullptr));
}

ChildProcess::Outcome ChildProcess::wait() {
    DWORD status = 1;
    WaitForSingleObject(running_child, INFINITE);
    GetExitCodeProcess(running_child, &status);
    // Another thread is ending the process, and the child's death is not to be reported.
    if (is_child_abandoned) {
        Sleep(INFINITE);
    }
    collector_.join();
    return {status == 0 ? "" : "exit status " + std::to_string(status), errors_};
}

void ChildProcess::abandon() {
    is_child_abandoned = true;
    kill_child();
}

} // namespace cli
