#pragma once

#include <chromacomb/io/detail/messages.hpp>
#include <chromacomb/raw/settings.hpp> // kept for released programs
#include <chromacomb/signal/raw_format.hpp>

namespace chromacomb {

/// The format that `name` spells, such as "s16". Throws an `Error` that lists them if there is none.
inline RawFormat parse_raw_format(std::string_view name) {
    const auto found = std::find(raw_format_names.begin(), raw_format_names.end(), name) - raw_format_names.begin();
    if (found == std::ssize(raw_format_names)) {
        throw Error("the sample format " + detail::excerpt(name) + " is not one of u8, s8, u16, s16, f32");
    }
    return static_cast<RawFormat>(found);
}

} // namespace chromacomb
