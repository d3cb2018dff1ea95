#pragma once

#include <chromacomb/io/detail/sqlite.hpp>

#include <filesystem>
#include <random>
#include <string>
#include <system_error>
#include <utility>

namespace chromacomb::detail {

/// A new folder among the temporary files, which goes with all that it holds.
class TemporaryFolder {
public:
    TemporaryFolder() {
        namespace fs = std::filesystem;
        std::random_device random;
        do {
            path_ = fs::temp_directory_path() / ("chromacomb-" + std::to_string(random()));
        } while (!fs::create_directory(path_));
        fs::permissions(path_, fs::perms::owner_all);
    }
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;
    ~TemporaryFolder() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
};

/// Reads what has been committed to a database that another program may be writing, or may have died writing.
/// It changes none of the database's files, and holds a lock only during a call of `read`.
class DatabaseReader {
public:
    explicit DatabaseReader(InputFile& file) : database_(file), path_(file.is_supplied() ? "" : database_.path()) {}

    /// Whether a writer is at work, or was stopped.
    [[nodiscard]] bool has_journal() const {
        return !path_.empty() && (file_exists(path_ + "-journal") || file_exists(path_ + "-wal"));
    }

    /// Calls `work(database)`, and again if a journal had first to be played back. No `Statement` may outlive the
    /// call, since one that has rows left keeps a writer out.
    template <class Work>
    decltype(auto) read(Work&& work) {
        try {
            return work(std::as_const(database_));
        } catch (const SqliteError& error) {
            if ((error.code != SQLITE_READONLY && error.code != SQLITE_CANTOPEN) || !has_journal()) {
                throw;
            }
        }
        database_ = recovered_copy();
        return work(std::as_const(database_));
    }

private:
    /// Playing a journal back writes to the database, so that is done to a copy. The copy loses its name at once,
    /// and so is not left behind however the process ends. Windows allows that only once it is closed.
    [[nodiscard]] Database recovered_copy() {
        namespace fs = std::filesystem;
        try {
            auto folder = std::make_unique<TemporaryFolder>();
            const std::string copy = os::text_of(folder->path() / "copy");
            // The journal goes first: it also suits a database that another program has since recovered.
            for (const char* ending : {"-journal", "-wal", ""}) {
                if (file_exists(path_ + ending)) {
                    fs::copy_file(os::native_path(path_ + ending), os::native_path(copy + ending));
                    fs::permissions(os::native_path(copy + ending), fs::perms::owner_read | fs::perms::owner_write);
                }
            }
            Database database = Database::for_writing(copy);
            database.execute("PRAGMA synchronous = OFF; PRAGMA journal_mode = OFF; SELECT count(*) FROM sqlite_master");
#ifdef _WIN32
            copy_folder_ = std::move(folder);
#endif
            return database;
        } catch (const fs::filesystem_error& error) {
            throw Error("its writer left a journal, and no temporary copy can be made to recover it in: " +
                        error.code().message());
        }
    }

    std::unique_ptr<TemporaryFolder> copy_folder_;
    Database database_;
    std::string path_; ///< Empty if it is not on the disk.
};

} // namespace chromacomb::detail
