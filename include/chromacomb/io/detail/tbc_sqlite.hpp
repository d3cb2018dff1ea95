#pragma once

#include <chromacomb/io/detail/dropout_table.hpp>
#include <chromacomb/io/detail/tbc_metadata.hpp>

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace chromacomb::detail {

/// The metadata in an `x.tbc.db` file.
class SqliteTbcMetadata final : public TbcMetadata {
public:
    explicit SqliteTbcMetadata(InputFile& file) : reader_(file) {
        reader_.read([this](const Database& database) { read_capture(database); });
        while (reader_.read([this](const Database& database) { return read_more_fields(database); })) {
        }
        if (reader_.has_journal()) {
            // Nothing tells how many fields were never committed.
            fields_unlisted = limits::fields;
        }
    }

    void read_dropouts(std::int64_t index, std::vector<Dropout>& list) override {
        list.clear();
        if (dropouts_) {
            for (const DropoutTable::Row& row : dropouts_->rows_of(first_id_ + index)) {
                add_tbc_dropout(list, row.values[0], row.values[1], row.values[2]);
            }
        }
    }

    std::vector<FieldNotes> read_notes() override {
        std::vector<FieldNotes> notes(is_first.size());
        read_into(notes, "field_record", std::array{"audio_samples", "pad", "file_loc"},
                  [](FieldNotes& field, const auto& values) {
                      field.sound_samples = to_sample_count(values[0]);
                      field.is_padding = values[1].value_or(0) > 0;
                      field.rf_place = to_rf_place(values[2]);
                  });
        read_into(notes, "vbi", std::array{"vbi0", "vbi1", "vbi2"}, [](FieldNotes& field, const auto& values) {
            std::transform(values.begin(), values.end(), field.vbi.begin(), to_vbi_code);
        });
        return notes;
    }

private:
    /// The fields read under one lock, which takes a few hundredths of a second.
    static constexpr std::int64_t batch_fields = 100'000;

    void read_capture(const Database& database) {
        Statement row = database.prepare("SELECT * FROM capture ORDER BY capture_id LIMIT 1");
        require(row.step(), "its capture table is empty");
        capture_id_ = row.integer(row.column("capture_id"));
        parameters.system = row.text(row.column("system"));
        parameters.is_tape = row.text(row.column("decoder")) == "vhs-decode";
        parameters.saved_decoder = row.text(row.column("chroma_decoder"));
        for (const TbcParameterName& name : tbc_parameter_names) {
            parameters.*name.member = row.number(row.column(name.sqlite));
        }
        take_optional(row, tbc_setting_names);
        if (database.has_table("pcm_audio_parameters")) {
            Statement sound = database.prepare("SELECT * FROM pcm_audio_parameters");
            if (sound.step()) {
                take_optional(sound, tbc_sound_names);
            }
        }
        if (database.has_table("drop_outs")) {
            const DropoutTable::Names names{"drop_outs", "capture_id", "field_id", "field_line, startx, endx"};
            dropouts_.emplace(reader_, names, capture_id_);
        }
    }

    void take_optional(const Statement& row, std::span<const TbcParameterName> names) {
        for (const TbcParameterName& name : names) {
            parameters.*name.member = row.number_if_any(row.column(name.sqlite));
        }
    }

    /// Returns false once it has read the last.
    bool read_more_fields(const Database& database) {
        Statement row = database.prepare("SELECT field_id, is_first_field FROM field_record "
                                         "WHERE capture_id = ? AND field_id >= ? ORDER BY field_id LIMIT ?");
        const std::int64_t held = std::ssize(is_first);
        const std::int64_t from = held == 0 ? std::numeric_limits<std::int64_t>::min() : first_id_ + held;
        for (row.with(capture_id_, from, batch_fields); row.step();) {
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
        return std::ssize(is_first) == held + batch_fields;
    }

    /// Calls `take(field, values)` with the `columns` of each row of `table`. The table or a column may be absent.
    template <std::size_t Count, class Take>
    void read_into(std::vector<FieldNotes>& notes, const std::string& table, std::array<const char*, Count> columns,
                   Take take) {
        const std::string query =
            "SELECT field_id, * FROM " + table + " WHERE capture_id = ? AND field_id BETWEEN ? AND ?";
        for (std::int64_t from = 0; from < std::ssize(notes); from += batch_fields) {
            reader_.read([&](const Database& database) {
                if (!database.has_table(table)) {
                    return;
                }
                Statement row = database.prepare(query.c_str());
                std::array<int, Count> places{};
                std::transform(columns.begin(), columns.end(), places.begin(),
                               [&](const char* name) { return row.column(name); });
                for (row.with(capture_id_, first_id_ + from, first_id_ + from + batch_fields - 1); row.step();) {
                    std::array<std::optional<double>, Count> values;
                    std::transform(places.begin(), places.end(), values.begin(),
                                   [&](int place) { return row.number_if_any(place); });
                    if (const auto index = static_cast<std::size_t>(row.integer(0) - first_id_); index < notes.size()) {
                        take(notes[index], values);
                    }
                }
            });
        }
    }

    DatabaseReader reader_;
    std::int64_t capture_id_ = 0;
    std::int64_t first_id_ = 0;
    std::optional<DropoutTable> dropouts_;
};

} // namespace chromacomb::detail
