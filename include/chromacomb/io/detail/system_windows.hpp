#pragma once

// It is empty on other systems.
#ifdef _WIN32

#include <chromacomb/io/detail/file_status.hpp>

#ifndef NOMINMAX
#define NOMINMAX
#endif
#ifndef WIN32_LEAN_AND_MEAN
#define WIN32_LEAN_AND_MEAN
#endif
#include <windows.h>

#include <fcntl.h>
#include <io.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <system_error>

// The calls of system_posix.hpp, on Windows. Paths are UTF-8 whatever the code page, and every stream is binary.
namespace chromacomb::detail::os {

inline constexpr const char* folder_separators = "/\\";

inline std::wstring widen(const std::string& text) {
    std::wstring wide(text.size(), 0);
    const auto size = static_cast<int>(text.size());
    wide.resize(static_cast<std::size_t>(MultiByteToWideChar(CP_UTF8, 0, text.data(), size, wide.data(), size)));
    return wide;
}

inline std::filesystem::path native_path(const std::string& path) { return widen(path); }

inline std::string text_of(const std::filesystem::path& path) {
    const std::wstring& wide = path.native();
    std::string text(3 * wide.size(), 0);
    text.resize(
        static_cast<std::size_t>(WideCharToMultiByte(CP_UTF8, 0, wide.data(), static_cast<int>(wide.size()),
                                                     text.data(), static_cast<int>(text.size()), nullptr, nullptr)));
    return text;
}

/// Sets `errno` from the system's last error.
inline void note_failure() {
    const DWORD code = GetLastError();
    const std::error_condition cause = std::system_category().default_error_condition(static_cast<int>(code));
    errno = code == ERROR_NO_DATA || code == ERROR_BROKEN_PIPE ? EPIPE
            : code == ERROR_SHARING_VIOLATION                  ? EBUSY
            : cause.category() == std::generic_category()      ? cause.value()
                                                               : EIO;
}

// NOLINTNEXTLINE(performance-no-int-to-ptr): the runtime gives handles as integers
inline HANDLE handle_of(int file) { return reinterpret_cast<HANDLE>(_get_osfhandle(file)); }

inline int number_of(StandardStream stream) { return static_cast<int>(stream); }
inline int duplicate(StandardStream stream) { return _dup(number_of(stream)); }

/// `_isatty` would take NUL for one.
inline bool is_terminal(StandardStream stream) {
    DWORD mode = 0;
    return GetConsoleMode(handle_of(number_of(stream)), &mode) != 0;
}

/// As on POSIX, others may read, write, rename and delete the file meanwhile. They cannot rename another over it.
inline HANDLE open_handle(const std::string& path, DWORD access, DWORD disposition) {
    return CreateFileW(widen(path).c_str(), access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                       disposition, disposition == OPEN_EXISTING ? FILE_FLAG_BACKUP_SEMANTICS : FILE_ATTRIBUTE_NORMAL,
                       nullptr);
}

inline int descriptor_for(HANDLE handle) {
    if (handle == INVALID_HANDLE_VALUE) {
        note_failure();
        return -1;
    }
    return _open_osfhandle(reinterpret_cast<std::intptr_t>(handle), _O_BINARY | _O_NOINHERIT);
}

inline int open_to_read(const std::string& path) {
    return descriptor_for(open_handle(path, GENERIC_READ, OPEN_EXISTING));
}
inline int open_to_write(const std::string& path) {
    return descriptor_for(open_handle(path, GENERIC_WRITE, OPEN_EXISTING));
}
inline int create(const std::string& path) { return descriptor_for(open_handle(path, GENERIC_WRITE, CREATE_NEW)); }
inline bool close(int file) { return _close(file) == 0; }

inline FileStatus status_from(HANDLE handle) {
    using Kind = FileStatus::Kind;
    BY_HANDLE_FILE_INFORMATION file{};
    if (handle == INVALID_HANDLE_VALUE) {
        return {};
    }
    if (GetFileType(handle) != FILE_TYPE_DISK || GetFileInformationByHandle(handle, &file) == 0) {
        return {Kind::stream};
    }
    const auto join = [](DWORD high, DWORD low) { return std::uint64_t{high} << 32 | low; };
    return {(file.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0 ? Kind::folder : Kind::regular,
            static_cast<std::int64_t>(join(file.nFileSizeHigh, file.nFileSizeLow)),
            {file.dwVolumeSerialNumber, join(file.nFileIndexHigh, file.nFileIndexLow)}};
}

inline FileStatus status_of(int file) { return status_from(handle_of(file)); }

inline FileStatus status_of(const std::string& path) {
    // Opening a named pipe would use up its connection.
    if (path.starts_with(R"(\\.\pipe\)")) {
        return {FileStatus::Kind::stream};
    }
    const HANDLE handle = open_handle(path, 0, OPEN_EXISTING);
    const FileStatus status = status_from(handle);
    if (handle != INVALID_HANDLE_VALUE) {
        CloseHandle(handle);
    }
    return status;
}

inline DWORD one_call_of(std::size_t bytes) { return static_cast<DWORD>(std::min<std::size_t>(bytes, 1U << 30)); }

inline std::int64_t read(int file, std::span<std::byte> bytes) {
    DWORD count = 0;
    if (ReadFile(handle_of(file), bytes.data(), one_call_of(bytes.size()), &count, nullptr) != 0) {
        return count;
    }
    // This is how a pipe ends.
    note_failure();
    return errno == EPIPE ? 0 : -1;
}

inline std::int64_t write(int file, std::span<const std::byte> bytes) {
    DWORD count = 0;
    if (WriteFile(handle_of(file), bytes.data(), one_call_of(bytes.size()), &count, nullptr) != 0) {
        return count;
    }
    note_failure();
    return -1;
}

inline constinit std::atomic<bool> have_streams_ended = false;
/// The streams on which a read may be waiting.
inline constinit std::array<std::atomic<HANDLE>, 16> awaited_streams{};

inline void end_streams() {
    have_streams_ended = true;
    // A read that has passed its check may not have begun yet, so one cancellation is not always enough.
    constexpr int most_tries = 20;
    constexpr DWORD milliseconds_between_tries = 10;
    for (auto& slot : awaited_streams) {
        for (int tries = 0; tries < most_tries; ++tries) {
            if (const HANDLE stream = slot) {
                CancelIoEx(stream, nullptr);
                Sleep(milliseconds_between_tries);
            }
        }
    }
}

inline std::int64_t read_stream(int file, std::span<std::byte> bytes) {
    const auto slot = std::find_if(awaited_streams.begin(), awaited_streams.end(), [&](std::atomic<HANDLE>& candidate) {
        HANDLE vacant = nullptr;
        return candidate.compare_exchange_strong(vacant, handle_of(file));
    });
    const std::int64_t count = have_streams_ended ? 0 : read(file, bytes);
    if (slot != awaited_streams.end()) {
        *slot = nullptr;
    }
    return count < 0 && have_streams_ended ? 0 : count;
}

inline std::int64_t position_in(int file) { return _telli64(file); }
inline bool seek(int file, std::int64_t position) { return _lseeki64(file, position, SEEK_SET) >= 0; }

/// Only a pipe's maker can set its size.
inline void widen_pipe(int /*file*/) {}

inline bool is_writable(const std::string& path) { return _waccess(widen(path).c_str(), 2) == 0; }

/// A new file takes its folder's.
inline void copy_permissions(const FileStatus& /*from*/, int /*file*/) {}

inline void remove(const char* path) { DeleteFileW(widen(path).c_str()); }

inline bool rename(const std::string& from, const std::string& to) {
    const bool is_done = MoveFileExW(widen(from).c_str(), widen(to).c_str(), MOVEFILE_REPLACE_EXISTING) != 0;
    if (!is_done) {
        note_failure();
    }
    return is_done;
}

} // namespace chromacomb::detail::os

#endif
