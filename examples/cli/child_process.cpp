#include "child_process.hpp"

namespace cli {

ChildProcess::ChildProcess(const std::vector<std::string>& arguments) {
    const auto [child_input, own_input] = make_pipe();
    const auto [own_errors, child_errors] = make_pipe();
    const std::error_code failure = spawn(arguments, child_input, child_errors);
    close_end(child_input);
    close_end(child_errors);
    if (failure) {
        close_end(own_input);
        close_end(own_errors);
        throw std::system_error(failure);
    }
    input_ = own_input;
    collector_ = std::thread(&ChildProcess::collect_errors, this, own_errors);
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
