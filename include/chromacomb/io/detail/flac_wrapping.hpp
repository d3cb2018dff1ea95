#pragma once

#include <chromacomb/io/input_file.hpp>

#include <span>
#include <string>
#include <string_view>

// What lies around a FLAC stream, and libFLAC does not tell of.
namespace chromacomb::detail {

/// The length of the ID3v2 tag that `file` starts with, or 0. It consumes nothing.
inline std::size_t id3_length(InputFile& file) {
    constexpr std::size_t header = 10; // A footer is as long.
    constexpr std::size_t flags_at = 5;
    constexpr unsigned has_footer = 0x10;
    const std::string_view start = file.peek(header);
    if (start.size() < header || !start.starts_with("ID3")) {
        return 0;
    }
    std::size_t size = 0;
    for (const char digit : start.substr(flags_at + 1)) {
        size = size << 7 | (static_cast<unsigned char>(digit) & 0x7FU);
    }
    return header + size + ((static_cast<unsigned char>(start[flags_at]) & has_footer) != 0 ? header : 0);
}

/// Keeps the last bytes of an Ogg stream, to tell whether it was finished. See RFC 3533.
class OggTail {
public:
    /// A page's header, before the table of its segments' lengths.
    static constexpr std::size_t header = 27;

    void add(std::span<const unsigned char> bytes) {
        if (tail_.size() > 2 * longest_page) {
            tail_.erase(0, tail_.size() - longest_page);
        }
        tail_.append(bytes.begin(), bytes.end());
    }

    /// Whether they hold the whole of a page that ends a stream.
    [[nodiscard]] bool has_last_page() const {
        constexpr std::size_t flags_at = 5;
        constexpr unsigned is_last = 4;
        const auto byte_at = [this](std::size_t at) -> std::size_t {
            return at < tail_.size() ? static_cast<unsigned char>(tail_[at]) : 0;
        };
        for (std::size_t page = tail_.find("OggS"); page != std::string::npos; page = tail_.find("OggS", page + 1)) {
            const std::size_t segments = byte_at(page + header - 1);
            std::size_t end = page + header + segments;
            for (std::size_t segment = 0; segment < segments; ++segment) {
                end += byte_at(page + header + segment);
            }
            if ((byte_at(page + flags_at) & is_last) != 0 && end <= tail_.size()) {
                return true;
            }
        }
        return false;
    }

private:
    static constexpr std::size_t longest_page = 1 << 16;

    std::string tail_;
};

} // namespace chromacomb::detail
