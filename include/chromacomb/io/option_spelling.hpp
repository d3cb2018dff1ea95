#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace chromacomb {

/// Words an option for a message that advises it, as the program's users would type it. `name` is a member of
/// `VideoOptions`, and `value` is empty unless a particular one is meant.
using OptionSpelling = std::string (*)(std::string_view name, std::string_view value);

/// For a command line: `--input-metadata`, `--system pal`.
inline std::string spell_as_flag(std::string_view name, std::string_view value) {
    std::string flag = std::string("--").append(name);
    std::replace(flag.begin(), flag.end(), '_', '-');
    return value.empty() ? flag : flag.append(" ").append(value);
}

/// For a programming language: `'input_metadata'`, `system="pal"`.
inline std::string spell_as_argument(std::string_view name, std::string_view value) {
    return value.empty() ? std::string("'").append(name).append("'")
                         : std::string(name).append("=\"").append(value).append("\"");
}

namespace detail {

/// `advice` with each `{name}` or `{name=value}` spelt. It must hold no text from a user or a file.
inline std::string spelt(OptionSpelling spell, std::string_view advice) {
    std::string text;
    for (std::size_t open = advice.find('{'); open != std::string_view::npos; open = advice.find('{')) {
        const std::size_t close = advice.find('}', open);
        const std::string_view option = advice.substr(open + 1, close - open - 1);
        const std::string_view name = option.substr(0, option.find('='));
        text.append(advice.substr(0, open))
            .append(spell(name, option.substr(std::min(name.size() + 1, option.size()))));
        advice.remove_prefix(close + 1);
    }
    return text.append(advice);
}

} // namespace detail
} // namespace chromacomb
