#pragma once

#include <chromacomb/io/input_file.hpp>
#include <chromacomb/io/limits.hpp>

#include <sqlite3.h>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace chromacomb::detail {

inline bool is_sqlite(InputFile& file) { return file.peek(15) == "SQLite format 3"; }

/// The last failure of a connection.
struct SqliteError : Error {
    explicit SqliteError(sqlite3* database)
        : Error(printable(sqlite3_errmsg(database))), code(sqlite3_errcode(database)) {}

    int code;
};

/// A prepared SQLite statement. Values are bound, never pasted into its text.
class Statement {
public:
    Statement(sqlite3* database, const char* sql) {
        sqlite3_stmt* statement = nullptr;
        if (sqlite3_prepare_v2(database, sql, -1, &statement, nullptr) != SQLITE_OK) {
            throw SqliteError(database);
        }
        statement_.reset(statement);
    }

    /// Starts again, with `values` for the parameters.
    template <class... Values>
    Statement& with(const Values&... values) {
        sqlite3_reset(get());
        int index = 0;
        (bind(++index, values), ...);
        return *this;
    }

    /// Moves to the next row, and returns false if there is none.
    bool step() {
        const int result = sqlite3_step(get());
        if (result != SQLITE_ROW && result != SQLITE_DONE) {
            throw SqliteError(sqlite3_db_handle(get()));
        }
        return result == SQLITE_ROW;
    }

    [[nodiscard]] std::int64_t integer(int column) const { return sqlite3_column_int64(get(), column); }

    /// Nothing for NULL or for a column that is absent.
    [[nodiscard]] std::optional<double> number(int column) const {
        const int type = column < 0 ? SQLITE_NULL : sqlite3_column_type(get(), column);
        if (type == SQLITE_TEXT || type == SQLITE_BLOB) {
            throw Error(printable(sqlite3_column_name(get(), column)) + " is " + excerpt(text(column)) +
                        ", not a number");
        }
        return type == SQLITE_NULL ? std::nullopt : std::optional(sqlite3_column_double(get(), column));
    }

    /// The same, but nothing for a value that is no number.
    [[nodiscard]] std::optional<double> number_if_any(int column) const {
        const int type = column < 0 ? SQLITE_NULL : sqlite3_column_type(get(), column);
        return type == SQLITE_INTEGER || type == SQLITE_FLOAT ? number(column) : std::nullopt;
    }

    [[nodiscard]] std::string text(int column) const {
        const unsigned char* value = column < 0 ? nullptr : sqlite3_column_text(get(), column);
        return value != nullptr ? reinterpret_cast<const char*>(value) : "";
    }

    /// The index of the column called `name`, or -1.
    [[nodiscard]] int column(std::string_view name) const {
        int index = sqlite3_column_count(get()) - 1;
        while (index >= 0 && name != sqlite3_column_name(get(), index)) {
            --index;
        }
        return index;
    }

    /// The instructions that it has run, which are about ten for each row that it looked at.
    [[nodiscard]] std::int64_t work_done() const {
        return static_cast<unsigned>(sqlite3_stmt_status(get(), SQLITE_STMTSTATUS_VM_STEP, 0));
    }

private:
    [[nodiscard]] sqlite3_stmt* get() const { return statement_.get(); }

    void bind(int index, int value) { sqlite3_bind_int(get(), index, value); }
    void bind(int index, std::int64_t value) { sqlite3_bind_int64(get(), index, value); }
    void bind(int index, double value) { sqlite3_bind_double(get(), index, value); }
    void bind(int index, std::string_view value) {
        sqlite3_bind_text(get(), index, value.data(), static_cast<int>(value.size()), SQLITE_TRANSIENT);
    }

    std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_{nullptr, sqlite3_finalize};
};

/// An SQLite file. Its schema is not trusted: views and virtual tables, which could compute without end,
/// are off.
class Database {
public:
    /// Opens for reading.
    explicit Database(InputFile& file)
        : Database(file.is_supplied() ? ":memory:" : uri_for_reading(file), SQLITE_OPEN_READONLY) {
        if (file.is_supplied()) {
            load(file);
        }
    }

    static Database for_writing(const std::string& path) { return {uri_of(path), SQLITE_OPEN_READWRITE}; }

    /// Where the file lies, past any link. Its journals are beside that.
    [[nodiscard]] std::string path() const { return sqlite3_db_filename(database_.get(), "main"); }

    [[nodiscard]] Statement prepare(const char* sql) const { return {database_.get(), sql}; }

    void execute(const char* sql) const {
        if (sqlite3_exec(database_.get(), sql, nullptr, nullptr, nullptr) != SQLITE_OK) {
            throw SqliteError(database_.get());
        }
    }

    [[nodiscard]] bool has_table(std::string_view name) const {
        return prepare("SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ?").with(name).step();
    }

private:
    /// The two bytes of the header before this are 1 for a rollback journal, and 2 for a write-ahead log.
    static constexpr std::size_t journal_mode_end = 20;
    /// The program that is making the capture may hold the lock for a moment.
    static constexpr int patience_in_milliseconds = 5000;

    /// Every character is escaped, since SQLite gives names such as ":memory:" and "x?y" a meaning of their own.
    static std::string uri_of(const std::string& path) {
        constexpr std::string_view digits = "0123456789abcdef";
        // SQLite takes a Windows drive letter after a slash.
        const std::filesystem::path whole = std::filesystem::absolute(os::native_path(path));
        const std::string text = os::text_of(whole);
        std::string uri = text.size() > 1 && text[1] == ':' && whole.has_root_name() ? "file:/" : "file:";
        for (const unsigned char c : text) {
            uri += {'%', digits[c / 16], digits[c % 16]};
        }
        return uri;
    }

    static std::string uri_for_reading(InputFile& file) {
        require(file.can_reopen(), "SQLite cannot be read from a pipe");
        // Even to read a closed database in write-ahead mode, SQLite makes files beside it, which fails on an
        // archive that is read-only.
        const std::string path = os::text_of(std::filesystem::weakly_canonical(os::native_path(file.path())));
        const bool is_closed_log = file.peek(journal_mode_end).ends_with("\2\2") && !file_exists(path + "-wal");
        // Otherwise it would rebuild the index of a log that a killed writer left.
        return uri_of(path) + (is_closed_log ? "?immutable=1" : "?readonly_shm=1");
    }

    /// Takes a copy of the whole file.
    void load(InputFile& file) {
        require(file.size().has_value(), "SQLite cannot be read from a pipe");
        const std::int64_t size = file.size().value_or(0);
        std::unique_ptr<unsigned char, void (*)(void*)> copy(
            static_cast<unsigned char*>(sqlite3_malloc64(static_cast<sqlite3_uint64>(size))), sqlite3_free);
        require(copy != nullptr, size == 0 ? "it is empty" : "it is too large to hold in memory");
        const auto bytes = std::span(copy.get(), static_cast<std::size_t>(size));
        require(file.read(std::as_writable_bytes(bytes)) == bytes.size(), "it ends before its stated size");
        if (bytes.size() >= journal_mode_end) {
            // SQLite refuses write-ahead mode in memory.
            bytes[journal_mode_end - 2] = bytes[journal_mode_end - 1] = 1;
        }
        const int result = sqlite3_deserialize(database_.get(), "main", copy.release(), size, size,
                                               SQLITE_DESERIALIZE_FREEONCLOSE | SQLITE_DESERIALIZE_READONLY);
        require(result == SQLITE_OK, sqlite3_errstr(result));
    }

    Database(const std::string& uri, int access) {
        sqlite3* database = nullptr;
        const int result =
            sqlite3_open_v2(uri.c_str(), &database, access | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX, nullptr);
        database_.reset(database);
        require(result == SQLITE_OK, sqlite3_errstr(result));
        sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
        sqlite3_db_config(database, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, nullptr);
        sqlite3_drop_modules(database, nullptr);
        sqlite3_limit(database, SQLITE_LIMIT_LENGTH, static_cast<int>(limits::value_bytes));
        sqlite3_busy_timeout(database, patience_in_milliseconds);
    }

    std::unique_ptr<sqlite3, int (*)(sqlite3*)> database_{nullptr, sqlite3_close_v2};
};

} // namespace chromacomb::detail
