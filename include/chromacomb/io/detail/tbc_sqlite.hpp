#pragma once

#include <chromacomb/io/detail/sqlite.hpp>
#include <chromacomb/io/detail/tbc_metadata.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace chromacomb::detail {

/// The metadata in an `x.tbc.db` file.
class SqliteTbcMetadata final : public TbcMetadata {
public:
    explicit SqliteTbcMetadata(InputFile& file) : database_(file) {
        read_capture();
        read_fields();
    }

    void read_dropouts(std::int64_t index, std::vector<Dropout>& list) override {
        list.clear();
        if (!dropouts_) {
            if (!database_.has_table("drop_outs")) {
                return;
            }
            Statement query = database_.prepare("SELECT field_id, field_line, startx, endx FROM drop_outs "
                                                "WHERE field_id >= ? AND capture_id = ? ORDER BY field_id");
            query.with(0, capture_id_);
            dropouts_.emplace(std::move(query));
        }
        dropouts_->for_each(first_id_ + index, [&](const Statement& row) {
            add_tbc_dropout(list, row.number(1).value_or(0), row.number(2).value_or(0), row.number(3).value_or(0));
        });
    }

private:
    void read_capture() {
        Statement row = database_.prepare("SELECT * FROM capture ORDER BY capture_id LIMIT 1");
        require(row.step(), "its capture table is empty");
        capture_id_ = row.integer(row.column("capture_id"));
        parameters.system = row.text(row.column("system"));
        for (const TbcParameterName& name : tbc_parameter_names) {
            parameters.*name.member = row.number(row.column(name.sqlite));
        }
    }

    void read_fields() {
        Statement row = database_.prepare(
            "SELECT field_id, is_first_field FROM field_record WHERE capture_id = ? ORDER BY field_id");
        for (row.with(capture_id_); row.step();) {
            if (is_first.empty() && row.integer(0) == 1) {
                first_id_ = 1;
            }
            if (const std::int64_t expected = first_id_ + std::ssize(is_first); row.integer(0) != expected) {
                throw Error("it has a record for field " + std::to_string(row.integer(0)) + " where that of field " +
                            std::to_string(expected) + " should be");
            }
            const std::optional<double> first = row.number(1);
            add_field(first ? std::optional(*first != 0) : std::nullopt);
        }
    }

    Database database_;
    std::int64_t capture_id_ = 0;
    std::int64_t first_id_ = 0;
    std::optional<RowCursor> dropouts_;
};

} // namespace chromacomb::detail
