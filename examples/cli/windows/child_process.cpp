#include "child_process.hpp"

#include "frame_output.hpp"
#include "platform.hpp"

#include <chromacomb/io/paths.hpp>

#include <array>
#include <deque>
#include <system_error>

namespace cli {
namespace {

struct Child {
    HANDLE process;
    HANDLE job;
};

/// A handler's thread may look at any of them, so they last as long as this process. There are only a few.
std::deque<Child> children;

// NOLINTNEXTLINE(performance-no-int-to-ptr): it was a pointer
const Child* as_child(std::intptr_t id) { return reinterpret_cast<const Child*>(id); }

/// It holds a child and all that the child starts. They end with this process, however that ends.
HANDLE make_job() {
    const HANDLE job = CreateJobObjectW(nullptr, nullptr);
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
    limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
    SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof(limits));
    return job;
}

HANDLE inheritable(int descriptor) {
    const HANDLE handle = chromacomb::native_handle(descriptor);
    SetHandleInformation(handle, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    return handle;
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

std::error_code ChildProcess::spawn(const std::vector<std::string>& arguments, int input, int output, int errors,
                                    Id& id) {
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
    start.hStdOutput = output >= 0 ? inheritable(output) : GetStdHandle(STD_OUTPUT_HANDLE);
    start.hStdError = inheritable(errors);
    PROCESS_INFORMATION child{};
    // In a group of its own, it hears of Ctrl-C only from this process.
    if (CreateProcessW(nullptr, wide.data(), nullptr, nullptr, TRUE, CREATE_NEW_PROCESS_GROUP | CREATE_SUSPENDED,
                       nullptr, nullptr, &start, &child) == 0) {
        return {static_cast<int>(GetLastError()), std::system_category()};
    }
    children.push_back({child.hProcess, make_job()});
    AssignProcessToJobObject(children.back().job, child.hProcess);
    id = reinterpret_cast<Id>(&children.back());
    ResumeThread(child.hThread);
    CloseHandle(child.hThread);
    return {};
}

std::size_t ChildProcess::read_some(int descriptor, std::span<char> block) {
    const int count = _read(descriptor, block.data(), static_cast<unsigned>(block.size()));
    return count > 0 ? static_cast<std::size_t>(count) : 0;
}

void ChildProcess::close_end(int descriptor) { _close(descriptor); }

void ChildProcess::kill(Id id) {
    const Child& child = *as_child(id);
    TerminateJobObject(child.job, 1);
    TerminateProcess(child.process, 1);
}

void ChildProcess::reap(Id id, std::string* failure) {
    DWORD status = 1;
    WaitForSingleObject(as_child(id)->process, INFINITE);
    GetExitCodeProcess(as_child(id)->process, &status);
    if (failure != nullptr && status != 0) {
        *failure = "exit status " + std::to_string(status);
    }
}

} // namespace cli
