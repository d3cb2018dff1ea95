#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <utility>

namespace chromacomb {

/// Bytes that your program supplies in place of a file: from memory, an archive or a browser. Only the parts that are
/// needed are asked for.
struct SuppliedFile {
    /// Fills some of `bytes` from `offset` on, and returns how many: 0 only at the end.
    using ReadAt = std::function<std::size_t(std::int64_t offset, std::span<std::byte> bytes)>;

    std::string name;                 ///< Such as "film.tbc". It tells the kind of file, and pairs it with others.
    std::optional<std::int64_t> size; ///< In bytes. With none it is like a pipe, and is read once, in order.
    ReadAt read;                      ///< Unless a video has one thread, any thread may call it, and several at once.

    /// The memory must outlast whatever reads it.
    static SuppliedFile in_memory(std::string name, std::span<const std::byte> memory) {
        return {std::move(name), std::ssize(memory), [memory](std::int64_t offset, std::span<std::byte> bytes) {
                    const auto rest = memory.subspan(std::min(static_cast<std::size_t>(offset), memory.size()));
                    const std::size_t count = std::min(bytes.size(), rest.size());
                    std::copy_n(rest.begin(), count, bytes.begin());
                    return count;
                }};
    }
};

} // namespace chromacomb
