#pragma once

#include "support/catch.hpp"

#include <chromacomb/io/open_capture.hpp>
#include <chromacomb/io/tbc_writer.hpp>

#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>
#include <thread>
#include <vector>

namespace testing {

using namespace chromacomb;

/// A folder for one test. Its name has the characters that trouble shells, SQL and URIs.
class Scratch {
public:
    Scratch() : folder_((std::filesystem::temp_directory_path() / "caf\xc3\xa9 'a?b#c%20 XXXXXX").string()) {
        REQUIRE(::mkdtemp(folder_.data()) != nullptr);
    }
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch() { std::filesystem::remove_all(folder_); }

    std::string operator/(const std::string& name) const { return folder_ + "/" + name; }

    std::string save(const std::string& name, std::string_view bytes) const {
        std::filesystem::remove(*this / name);
        std::ofstream(*this / name, std::ios::binary) << bytes;
        return *this / name;
    }

    [[nodiscard]] std::string load(const std::string& name) const {
        std::string bytes(std::filesystem::file_size(*this / name), 0);
        std::ifstream(*this / name, std::ios::binary).read(bytes.data(), std::ssize(bytes));
        return bytes;
    }

    /// Runs `sql` on a database, which is made if need be.
    void execute(const std::string& name, const std::string& sql) const {
        std::ofstream(*this / name, std::ios::app).flush();
        detail::Database::for_writing(*this / name).execute(("PRAGMA synchronous = OFF;" + sql).c_str());
    }

    [[nodiscard]] std::ptrdiff_t file_count() const {
        return std::distance(std::filesystem::directory_iterator(folder_), {});
    }

private:
    std::string folder_;
};

/// Offers `bytes` through a named pipe, which the test must open.
class Pipe {
public:
    Pipe(const std::string& name, std::string bytes) : path(name) {
        std::signal(SIGPIPE, SIG_IGN);
        REQUIRE(::mkfifo(name.c_str(), 0600) == 0);
        feeder_ = std::jthread([name, sent = std::move(bytes)] { std::ofstream(name, std::ios::binary) << sent; });
    }

    std::string path;

private:
    std::jthread feeder_;
};

/// Writes a TBC in which every sample of a field is its index. `parities` spells the fields, as in "1212".
inline std::string write_numbered_tbc(const std::string& path, std::string_view parities,
                                      const VideoFormat& format = VideoFormat::of(System::ntsc), bool pair = false) {
    TbcWriter writer(path, format, {.separate_chroma = pair});
    Field field;
    for (std::size_t i = 0; i < parities.size(); ++i) {
        field.samples.assign(format.samples_per_field(), static_cast<std::uint16_t>(i));
        field.chroma.assign(pair ? field.samples.size() : 0, static_cast<std::uint16_t>(100 + i));
        field.is_first = parities[i] == '1';
        writer.write(field);
    }
    writer.commit();
    return path;
}

/// The first sample of every field that is left, as digits, and then any error.
inline std::string numbers_read(FieldSource& source) {
    std::string numbers;
    try {
        for (Field field; source.read(field);) {
            numbers += std::to_string(field.samples[0]);
        }
    } catch (const Error& error) {
        numbers.append(" ").append(error.what());
    }
    return numbers;
}

/// ASCII `text` in units of `size` bytes.
inline std::string widened(std::string_view text, std::size_t size, bool big_endian) {
    std::string wide(text.size() * size, 0);
    for (std::size_t i = 0; i < text.size(); ++i) {
        wide[i * size + (big_endian ? size - 1 : 0)] = text[i];
    }
    return wide;
}

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
    REQUIRE(text.find(from) != std::string::npos);
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
        text.replace(at, from.size(), to);
    }
    return text;
}

/// `text`, which has a line break, as editors on other systems save it.
inline std::vector<std::string> saved_forms(const std::string& text) {
    using namespace std::string_literals;
    const std::string dos = replaced(text, "\n", "\r\n");
    return {dos,
            "\xef\xbb\xbf" + dos,
            "\xff\xfe" + widened(dos, 2, false),
            "\xfe\xff" + widened(text, 2, true),
            widened(text, 2, false),
            widened(text, 2, true),
            "\xff\xfe\0\0"s + widened(text, 4, false),
            "\0\0\xfe\xff"s + widened(text, 4, true)};
}

} // namespace testing
