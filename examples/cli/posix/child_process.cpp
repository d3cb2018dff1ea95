#include "child_process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <system_error>

extern char** environ; // NOLINT(readability-redundant-declaration): not every system declares it.

namespace cli {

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

std::error_code ChildProcess::spawn(const std::vector<std::string>& arguments, int input, int output, int errors,
                                    Id& id) {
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
    if (output >= 0) {
        posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    }
    posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO);
    // In a group of its own, it hears of Ctrl-C only from this process, which can also end a wrapper's children.
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    pid_t child = 0;
    const int result = posix_spawnp(&child, pointers.front(), &actions, &attributes, pointers.data(), environ);
    id = child;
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

void ChildProcess::kill(Id id) { ::kill(-static_cast<pid_t>(id), SIGKILL); }

void ChildProcess::reap(Id id, std::string* failure) {
    int status = 0;
    while (::waitpid(static_cast<pid_t>(id), &status, 0) < 0 && errno == EINTR) {
    }
    if (failure != nullptr && WIFSIGNALED(status)) {
        *failure = "signal " + std::to_string(WTERMSIG(status));
    } else if (failure != nullptr && WEXITSTATUS(status) != 0) {
        *failure = "exit status " + std::to_string(WEXITSTATUS(status));
    }
}

} // namespace cli
