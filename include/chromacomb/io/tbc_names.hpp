#pragma once

#include <chromacomb/io/capture_files.hpp>
#include <chromacomb/io/detail/descriptor.hpp>
#include <chromacomb/io/input_files.hpp>

#include <string>
#include <string_view>

namespace chromacomb {

/// The chroma file that pairs with a tape's luma: `x_chroma.tbc` for `x.tbc`, and `x.tbcc` for `x.tbcy`.
inline std::string tbc_chroma_path(const std::string& luma_path, const InputFiles& files = {}) {
    if (const auto stem = detail::without_ending(luma_path, {".tbc"})) {
        return *stem + "_chroma.tbc";
    }
    // A name with no convention of its own takes the suffix, and so does a `.tbcy` that was written that way.
    const std::string suffixed = luma_path + "_chroma";
    const auto stem = detail::without_ending(luma_path, {".tbcy"});
    return stem && !files.has(suffixed) ? *stem + ".tbcc" : suffixed;
}

/// The metadata beside a TBC file, or an empty string. SQLite comes before JSON, and the files of a pair may share
/// that of `x.tbc`.
inline std::string find_tbc_metadata(const std::string& path, const InputFiles& files = {}) {
    const auto stem = detail::tbc_stem(path);
    for (const std::string& samples : {path, stem ? *stem + ".tbc" : path}) {
        for (const char* ending : {".db", ".json"}) {
            if (path != "-" && files.has(samples + ending)) {
                return samples + ending;
            }
        }
    }
    return {};
}

} // namespace chromacomb
