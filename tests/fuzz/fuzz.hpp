#pragma once

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>
#include <string_view>
#include <vector>

namespace fuzz {

/// What `NAME_target()` in `NAME_fuzz.cpp` returns. `run` may throw `chromacomb::Error`, and nothing else.
/// Both functions may make files in the current folder.
struct Target {
    std::string_view name;
    std::vector<std::string> (*seeds)();
    void (*run)(std::string_view input);
};

std::vector<Target> all_targets();

inline void expect(bool condition, const char* what) {
    if (!condition) {
        std::fprintf(stderr, "expected that %s\n", what);
        std::abort();
    }
}

inline std::string save(const std::string& path, std::string_view bytes) {
    // Some file systems flush a file that is cut short and written again, which is slow.
    std::remove(path.c_str());
    std::ofstream(path, std::ios::binary) << bytes;
    return path;
}

inline std::string load(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
}

} // namespace fuzz
