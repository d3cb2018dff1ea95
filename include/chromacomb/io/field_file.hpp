#pragma once

#include <chromacomb/io/input_file.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace chromacomb::detail {

/// A file or pipe of fields of one size, read by index. A pipe can give again only the fields it was told to keep.
class FieldFile {
public:
    FieldFile(InputFile file, std::size_t samples_per_field)
        : file_(std::move(file)), samples_per_field_(samples_per_field) {}

    [[nodiscard]] const InputFile& file() const { return file_; }
    [[nodiscard]] std::int64_t bytes_per_field() const { return 2 * static_cast<std::int64_t>(samples_per_field_); }

    /// Returns false if the file ends before the field does. `keep` says that the field will be read again.
    bool read(std::int64_t index, std::vector<std::uint16_t>& samples, bool keep) {
        Kept& kept = kept_[static_cast<std::size_t>(index) % kept_.size()];
        if (kept.index == index) {
            samples = kept.samples;
            return true;
        }
        samples.resize(samples_per_field_);
        const std::span bytes = std::as_writable_bytes(std::span(samples));
        file_.seek(index * bytes_per_field());
        if (file_.read(bytes) != bytes.size()) {
            return false;
        }
        if (keep && !file_.size()) {
            kept = {index, samples};
        }
        return true;
    }

private:
    struct Kept {
        std::int64_t index = -1;
        std::vector<std::uint16_t> samples;
    };

    InputFile file_;
    std::size_t samples_per_field_;
    std::array<Kept, 2> kept_;
};

} // namespace chromacomb::detail
