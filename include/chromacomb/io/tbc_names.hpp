#pragma once

#include <chromacomb/io/detail/descriptor.hpp>

#include <string>
#include <string_view>

namespace chromacomb {

/// The chroma file that pairs with a tape's luma: `x_chroma.tbc` for `x.tbc`.
inline std::string tbc_chroma_path(const std::string& luma_path) {
    constexpr std::string_view extension = ".tbc";
    const std::size_t stem = luma_path.size() - (luma_path.ends_with(extension) ? extension.size() : 0);
    return luma_path.substr(0, stem) + "_chroma" + luma_path.substr(stem);
}

/// The metadata beside a TBC file, or an empty string. SQLite comes before JSON, and a chroma file may share
/// its luma's.
inline std::string find_tbc_metadata(const std::string& path) {
    constexpr std::string_view chroma_ending = "_chroma.tbc";
    const std::string luma_path =
        path.ends_with(chroma_ending) ? path.substr(0, path.size() - chroma_ending.size()) + ".tbc" : path;
    for (const std::string& name : {path + ".db", path + ".json", luma_path + ".db", luma_path + ".json"}) {
        if (path != "-" && detail::file_exists(name)) {
            return name;
        }
    }
    return {};
}

} // namespace chromacomb
