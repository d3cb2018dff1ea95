#pragma once

#include <chromacomb/io/detail/descriptor.hpp>

// Every path in the library is a `std::string`. On Windows it is UTF-8, whatever the code page.
namespace chromacomb {

/// `path` as `std::filesystem` takes it.
inline std::filesystem::path native_path(const std::string& path) { return detail::os::native_path(path); }

/// The inverse of `native_path`.
inline std::string path_text(const std::filesystem::path& path) { return detail::os::text_of(path); }

/// Whether anything has this name. A broken link does not count.
inline bool path_exists(const std::string& path) { return detail::file_exists(path); }

/// Whether it is a plain file, which can be looked into without consuming it.
inline bool is_plain_file(const std::string& path) { return detail::os::status_of(path).is_regular(); }

#ifdef _WIN32
/// The system's handle for a file descriptor, which still owns it.
inline HANDLE native_handle(int descriptor) { return detail::os::handle_of(descriptor); }
#endif

/// Whether standard output is a terminal.
inline bool prints_to_terminal() { return detail::os::is_terminal(detail::StandardStream::output); }

} // namespace chromacomb
