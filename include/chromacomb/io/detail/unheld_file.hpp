#pragma once

#include <chromacomb/io/input_file.hpp>

#include <filesystem>
#include <memory>
#include <string>
#include <utility>

namespace chromacomb::detail {

/// Another file has taken the name of one that was being read.
class FileReplaced : public Error {
public:
    FileReplaced() : Error("it keeps being replaced while it is read") {}
};

/// The file that has this name now, open only during each read. Windows lets nobody replace a file that is open,
/// however it is shared. Once it has been replaced, a read throws `FileReplaced`.
inline InputFile open_unheld(const std::string& path) {
    const auto open = [path] {
        Descriptor file(os::open_to_read(path));
        if (!file.is_open()) {
            throw_system_error("open", in_quotes(path));
        }
        return file;
    };
    const FileStatus first = os::status_of(open().get());
    const auto read = [=](std::int64_t offset, std::span<std::byte> bytes) {
        const Descriptor file = open();
        if (const FileStatus now = os::status_of(file.get());
            now.identity != first.identity || now.size != first.size) {
            throw FileReplaced();
        }
        const std::int64_t count = os::seek(file.get(), offset) ? os::read(file.get(), bytes) : -1;
        if (count < 0) {
            throw_system_error("read", in_quotes(path));
        }
        return static_cast<std::size_t>(count);
    };
    return InputFile(std::make_shared<const SuppliedFile>(SuppliedFile{path, first.size, read}));
}

} // namespace chromacomb::detail
