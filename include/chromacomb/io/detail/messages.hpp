#pragma once

#include <chromacomb/signal/error.hpp>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <string>
#include <string_view>
#include <system_error>

namespace chromacomb::detail {

/// `text` with its control characters replaced, so that a message stays on one line and moves no cursor.
inline std::string printable(std::string_view text) {
    std::string result(text);
    std::replace_if(
        result.begin(), result.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; }, '?');
    return result;
}

inline std::string in_quotes(std::string_view text) { return std::string("'").append(printable(text)).append("'"); }

/// The start of some text from a file, in quotes.
inline std::string excerpt(std::string_view text) {
    constexpr std::size_t longest = 40;
    return text.size() <= longest ? in_quotes(text) : in_quotes(std::string(text.substr(0, longest)) + "...");
}

/// "1 field", "2 fields".
inline std::string counted(std::int64_t count, const std::string& noun) {
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

/// Reports a failed system call: "cannot open 'x': No such file or directory".
[[noreturn]] inline void throw_system_error(const char* verb, const std::string& name, int code = errno) {
    throw Error(std::string("cannot ") + verb + " " + name + ": " + std::generic_category().message(code));
}

/// Runs `work`, and starts the message of any `Error` from it with `subject`.
template <class Work>
decltype(auto) blaming(const std::string& subject, Work&& work) {
    try {
        return work();
    } catch (const Error& error) {
        throw Error(subject + ": " + error.what());
    }
}

} // namespace chromacomb::detail
