#pragma once

#include <chromacomb/io/capture.hpp>
#include <chromacomb/io/detail/sqlite_reader.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace chromacomb::detail {

/// A table of dropouts, looked up by field or frame number. Rows come a batch at a time, so that memory stays small
/// and the database is not locked between batches.
class DropoutTable {
public:
    /// The names in the schema. They are always literals.
    struct Names {
        std::string table;
        std::string owner;  ///< The column that says which capture a row belongs to.
        std::string number; ///< The column of field or frame numbers.
        std::string values; ///< Three more columns, of which any may be NULL.
    };

    struct Row {
        std::int64_t number;
        std::array<double, 3> values;
    };

    DropoutTable(DatabaseReader& reader, Names names, std::int64_t owner)
        : reader_(reader), names_(std::move(names)), owner_(owner) {}

    /// They are valid until the next call.
    std::span<const Row> rows_of(std::int64_t number) {
        if (number < begin_ || number >= end_) {
            reader_.read([&](const Database& database) { load(database, number); });
        }
        const auto before = [](const Row& a, const Row& b) { return a.number < b.number; };
        const auto [first, last] = std::equal_range(rows_.begin(), rows_.end(), Row{number, {}}, before);
        return {first, last};
    }

private:
    static constexpr int batch_numbers = 256;

    void load(const Database& database, std::int64_t first) {
        begin_ = end_ = first;
        if (fetch(database)) {
            return;
        }
        // With no index, every batch would search the whole table. A temporary table hides one of the same name.
        const auto& [table, owner, number, values] = names_;
        database.execute(("CREATE TEMP TABLE IF NOT EXISTS " + table + " AS SELECT " + owner + ", " + number + ", " +
                          values + " FROM main." + table + "; CREATE INDEX IF NOT EXISTS temp.by_number ON " + table +
                          " (" + owner + ", " + number + ")")
                             .c_str());
    }

    /// Reads the batch at `begin_`, and returns whether its rows were found without a long search.
    bool fetch(const Database& database) {
        const auto& [table, owner, number, values] = names_;
        Statement row = database.prepare(("SELECT " + number + ", " + values + " FROM " + table + " WHERE " + owner +
                                          " = ? AND " + number + " >= ? AND " + number + " < ? ORDER BY 1")
                                             .c_str());
        std::int64_t end = begin_ + batch_numbers;
        rows_.clear();
        for (row.with(owner_, begin_, end); row.step();) {
            const std::int64_t at = row.integer(0);
            try {
                require_room_for_dropout(rows_.size());
                rows_.push_back(
                    {at, {row.number(1).value_or(0), row.number(2).value_or(0), row.number(3).value_or(0)}});
            } catch (const Error&) {
                // A fault further on only ends the batch, and waits for its own turn.
                if (at <= begin_) {
                    throw;
                }
                end = at;
                break;
            }
        }
        end_ = end;
        // In SQLite's steps. A search by index takes about ten a row, and a scan of a long table far more.
        constexpr int steps_a_row = 100;
        constexpr int steps_to_start = 100'000;
        return row.work_done() < steps_a_row * std::ssize(rows_) + steps_to_start;
    }

    DatabaseReader& reader_;
    Names names_;
    std::int64_t owner_;
    std::int64_t begin_ = 0;
    std::int64_t end_ = 0;
    std::vector<Row> rows_;
};

} // namespace chromacomb::detail
