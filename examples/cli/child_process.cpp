#include "child_process.hpp"

#include <chrono>
#include <utility>

namespace cli {

ChildProcess::ChildProcess(const std::vector<std::string>& arguments, Role role) {
    const bool is_producer = role == Role::producer;
    const auto [child_input, own_input] = make_pipe();
    const auto [own_output, child_output] = make_pipe();
    const auto [own_errors, child_errors] = make_pipe();
    const std::error_code failure = spawn(arguments, child_input, is_producer ? child_output : -1, child_errors, id_);
    for (const int end : {child_input, child_output, child_errors, is_producer ? own_input : own_output}) {
        close_end(end);
    }
    if (failure) {
        close_end(is_producer ? own_output : own_input);
        close_end(own_errors);
        throw std::system_error(failure);
    }
    exchange_slot(0, id_);
    input_ = is_producer ? -1 : own_input;
    output_ = is_producer ? own_output : -1;
    collector_ = std::thread(&ChildProcess::collect_errors, this, own_errors);
}

ChildProcess::~ChildProcess() {
    if (output_ >= 0) {
        close_end(output_);
    }
    if (collector_.joinable()) {
        kill(id_);
        wait();
    }
}

std::size_t ChildProcess::read(std::span<char> bytes) const {
    std::size_t done = 0;
    for (std::size_t count = 1; count > 0 && done < bytes.size(); done += count) {
        count = read_some(output_, bytes.subspan(done));
    }
    return done;
}

ChildProcess::Outcome ChildProcess::wait() {
    Outcome outcome;
    reap(id_, &outcome.failure);
    exchange_slot(id_, 0);
    // A signal handler on another thread is ending the process, and the child's death is not to be reported.
    while (are_abandoned) {
        std::this_thread::sleep_for(std::chrono::seconds(1));
    }
    collector_.join();
    outcome.errors = std::move(errors_);
    return outcome;
}

void ChildProcess::abandon() {
    are_abandoned = true;
    for (const auto& slot : running) {
        if (const Id id = slot) {
            kill(id);
            reap(id, nullptr);
        }
    }
}

void ChildProcess::exchange_slot(Id from, Id to) {
    for (auto& slot : running) {
        if (Id expected = from; slot.compare_exchange_strong(expected, to)) {
            return;
        }
    }
}

void ChildProcess::collect_errors(int descriptor) {
    constexpr std::size_t bytes_kept_at_each_end = 1 << 15;
    constexpr std::size_t block_bytes = 4096;
    std::array<char, block_bytes> block{};
    while (const std::size_t count = read_some(descriptor, block)) {
        errors_.append(block.data(), count);
        if (errors_.size() > 2 * bytes_kept_at_each_end) {
            errors_.erase(bytes_kept_at_each_end, errors_.size() - 2 * bytes_kept_at_each_end);
        }
    }
    close_end(descriptor);
}

} // namespace cli
