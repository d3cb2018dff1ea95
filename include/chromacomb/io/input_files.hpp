#pragma once

#include <chromacomb/io/input_file.hpp>
#include <chromacomb/io/supplied_file.hpp>

#include <algorithm>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace chromacomb {

/// Where a reader looks for a capture's files: on the disk, or among those that your program supplies.
class InputFiles {
public:
    /// The disk.
    InputFiles() = default;

    /// These stand for a folder. A path that an option names is taken from the disk if it is not among them.
    explicit InputFiles(std::vector<SuppliedFile> files)
        : supplied_(std::make_shared<const std::vector<SuppliedFile>>(std::move(files))) {
        for (const SuppliedFile& file : *supplied_) {
            detail::require(!file.name.empty() && file.read && file.size.value_or(0) >= 0,
                            "a supplied file needs a name and a reader, and its size cannot be negative");
        }
    }

    /// Whether a search by name finds it.
    [[nodiscard]] bool has(const std::string& path) const {
        return supplied_ ? find(path) != nullptr : detail::file_exists(path);
    }

    /// Whether it can be looked into without consuming it, as a pipe cannot.
    [[nodiscard]] bool can_read_twice(const std::string& path) const {
        const SuppliedFile* file = find(path);
        return file != nullptr ? file->size.has_value() : path != "-" && detail::os::status_of(path).is_regular();
    }

    /// Throws an `Error` that names the cause if it cannot be opened.
    [[nodiscard]] InputFile open(const std::string& path) const {
        const SuppliedFile* file = find(path);
        return file != nullptr ? InputFile(std::shared_ptr<const SuppliedFile>(supplied_, file)) : InputFile(path);
    }

private:
    [[nodiscard]] const SuppliedFile* find(const std::string& path) const {
        if (!supplied_) {
            return nullptr;
        }
        const auto found = std::find_if(supplied_->begin(), supplied_->end(),
                                        [&](const SuppliedFile& file) { return file.name == path; });
        return found == supplied_->end() ? nullptr : &*found;
    }

    std::shared_ptr<const std::vector<SuppliedFile>> supplied_;
};

} // namespace chromacomb
