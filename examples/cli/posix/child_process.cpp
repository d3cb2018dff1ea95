#include "child_process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <system_error>

extern char** environ; // NOLINT(readability-redundant-declaration): not every system declares it.

namespace cli {
namespace {

constinit std::atomic<pid_t> running_child = 0;
constinit std::atomic<bool> is_child_abandoned = false;

/// Waits for the child, if there is one, and returns its status.
int reap_child() {
    int status = 0;
    if (const pid_t child = running_child) {
        while (::waitpid(child, &status, 0) < 0 && errno == EINTR) {
        }
        running_child = 0;
    }
    return status;
}

void kill_child() {
    if (const pid_t child = running_child) {
        ::kill(-child, SIGKILL);
    }
    reap_child();
}

} // namespace

std::array<int, 2> ChildProcess::make_pipe() {
    std::array<int, 2> ends{};
    if (::pipe(ends.data()) != 0) {
        throw std::system_error(errno, std::generic_category());
    }
    for (const int end : ends) {
        ::fcntl(end, F_SETFD, FD_CLOEXEC);
    }
    return ends;
}

std::error_code ChildProcess::spawn(const std::vector<std::string>& arguments, int input, int errors) {
    // If this is inherited as ignored, the system discards the child's status.
    std::signal(SIGCHLD, SIG_DFL);
    std::vector<std::string> words = arguments;
    std::vector<char*> pointers;
    pointers.reserve(words.size() + 1);
    for (std::string& word : words) {
        pointers.push_back(word.data());
    }
    pointers.push_back(nullptr);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO);
    // In a group of its own, it hears of Ctrl-C only from this process, which can also end a wrapper's children.
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    pid_t child = 0;
    const int result = posix_spawnp(&child, pointers.front(), &actions, &attributes, pointers.data(), environ);
    running_child = result == 0 ? child : 0;
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return {result, std::generic_category()};
}

std::size_t ChildProcess::read_some(int descriptor, std::span<char> block) {
    ssize_t count = 0;
    while ((count = ::read(descriptor, block.data(), block.size())) < 0 && errno == EINTR) {
    }
    return count > 0 ? static_cast<std::size_t>(count) : 0;
}

void ChildProcess::close_end(int descriptor) { ::close(descriptor); }

ChildProcess::~ChildProcess() {
    kill_child();
    if (collector_.joinable()) {
        collector_.join();
    }
}

ChildProcess::Outcome ChildProcess::wait() {
    const int status = reap_child();
    // A signal handler on another thread is ending the process, and the child's death is not to be reported.
    while (is_child_abandoned) {
        ::pause();
    }
    collector_.join();
    if (WIFSIGNALED(status)) {
        return {"signal " + std::to_string(WTERMSIG(status)), errors_};
    }
    return {WEXITSTATUS(status) == 0 ? "" : "exit status " + std::to_string(WEXITSTATUS(status)), errors_};
}

void ChildProcess::abandon() {
    is_child_abandoned = true;
    kill_child();
}

} // namespace cli
