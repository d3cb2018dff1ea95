#pragma once

#include <chromacomb/io/detail/json_stream.hpp>
#include <chromacomb/io/detail/number_text.hpp>
#include <chromacomb/io/detail/tbc_metadata.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace chromacomb::detail {

/// The number that the JSON value `text` stands for, where `true` is 1. `name` is for the message.
inline std::optional<double> json_number(std::string_view text, std::string_view name) {
    if (text == "null") {
        return std::nullopt;
    }
    if (text == "true" || text == "false") {
        return text == "true" ? 1 : 0;
    }
    const std::optional<double> number = parse_number<double>(text);
    if (!number || !std::isfinite(*number)) {
        throw Error(std::string(name) + " is " + excerpt(text) + ", not a number");
    }
    return number;
}

/// The metadata in an `x.tbc.json` file. Opening reads the file once; dropouts come from a second reading that
/// keeps pace with the decode.
class JsonTbcMetadata final : public TbcMetadata {
public:
    explicit JsonTbcMetadata(InputFile file) : path_(file.path()), can_read_again_(file.can_reopen()) {
        JsonStream stream(std::move(file));
        stream.skip();
        require(!stream.at_end(), "it is empty");
        require(stream.Peek() == '{', "it is neither SQLite nor a JSON object");
        Outline outline{*this, stream};
        stream.parse_value(outline);
        // A crash can leave zeros at the end, and DOS leaves Ctrl-Z.
        stream.skip({"\0\x1a", 2});
        require(stream.at_end(), "it has more text after the end of the JSON");
        require(outline.saw_parameters, "it has no videoParameters");
        if (parameters.system.empty() && outline.is_source_pal) {
            parameters.system = *outline.is_source_pal != 0 ? "PAL" : "NTSC";
        }
    }

    void read_dropouts(std::int64_t index, std::vector<Dropout>& list) override {
        require(can_read_again_, "dropouts cannot be read from a pipe");
        if (!cursor_ || index < next_index_ - std::ssize(recent_)) {
            cursor_.emplace(InputFile(path_));
            cursor_->skip_to(fields_position_);
            next_index_ = 0;
        }
        for (; next_index_ <= index; ++next_index_) {
            DropoutColumns& columns = recent(next_index_);
            columns.clear();
            cursor_->skip(",");
            cursor_->parse_value(columns, field_depth);
        }
        const auto& [lines, begins, ends] = recent(index).columns;
        if (begins.size() != lines.size() || ends.size() != lines.size()) {
            throw Error("the dropout lists of field " + std::to_string(index + 1) + " differ in length");
        }
        list.clear();
        for (std::size_t i = 0; i < lines.size(); ++i) {
            add_tbc_dropout(list, lines[i], begins[i], ends[i]);
        }
    }

private:
    /// A field's object lies within the document and its `fields` array.
    static constexpr int field_depth = 2;

    /// Takes the parameters and each field's parity from the whole document.
    struct Outline {
        enum class Section { other, parameters, fields };

        JsonTbcMetadata& metadata;
        const JsonStream& stream;
        Section section = Section::other;
        std::string parameter{};
        bool at_parity = false;
        std::optional<bool> parity{};
        bool saw_parameters = false;
        std::optional<double> is_source_pal{};

        void key(int depth, std::string_view text) {
            if (depth == 1) {
                section = text == "fields"            ? Section::fields
                          : text == "videoParameters" ? Section::parameters
                                                      : Section::other;
            } else if (section == Section::parameters && depth == 2) {
                saw_parameters = true;
                parameter = text;
            }
            at_parity = depth == field_depth + 1 && section == Section::fields && text == "isFirstField";
        }

        void value(int depth, std::string_view text) {
            if (section == Section::parameters && depth == 2) {
                set_parameter(text);
            } else if (section == Section::fields) {
                require(depth > field_depth, "its fields are not a list of objects");
                if (std::exchange(at_parity, false)) {
                    const std::optional<double> number = json_number(text, "isFirstField");
                    parity = number ? std::optional(*number != 0) : std::nullopt;
                }
            }
        }

        void open(int depth, bool is_array) {
            if (section != Section::fields || depth > field_depth) {
                return;
            }
            require(is_array == (depth == 1), "its fields are not a list of objects");
            if (is_array) {
                require(metadata.fields_position_ == 0, "it has two lists of fields");
                metadata.fields_position_ = stream.Tell();
            }
        }

        void close(int depth) {
            if (section == Section::fields && depth == field_depth) {
                metadata.add_field(std::exchange(parity, std::nullopt));
            }
        }

        void set_parameter(std::string_view text) {
            if (parameter == "system" && text != "null") {
                metadata.parameters.system = text;
            } else if (parameter == "isSourcePal") {
                is_source_pal = json_number(text, parameter);
            }
            for (const TbcParameterName& name : tbc_parameter_names) {
                if (parameter == name.json) {
                    metadata.parameters.*name.member = json_number(text, parameter);
                }
            }
        }
    };

    /// Takes the three lists in `dropOuts` from one field's object.
    struct DropoutColumns {
        static constexpr std::array<std::string_view, 3> names{"fieldLine", "startx", "endx"};

        std::array<std::vector<double>, 3> columns;
        bool in_dropouts = false;
        std::size_t column = names.size();

        void clear() {
            for (auto& values : columns) {
                values.clear();
            }
        }

        void key(int depth, std::string_view text) {
            if (depth == field_depth + 1) {
                in_dropouts = text == "dropOuts";
            }
            column = in_dropouts ? static_cast<std::size_t>(std::find(names.begin(), names.end(), text) - names.begin())
                                 : names.size();
        }

        void value(int depth, std::string_view text) {
            if (column < names.size() && depth == field_depth + 3) {
                require_room_for_dropout(columns[column].size());
                columns[column].push_back(json_number(text, names[column]).value_or(0));
            }
        }

        static void open(int, bool) {}
        static void close(int) {}
    };

    DropoutColumns& recent(std::int64_t index) { return recent_[static_cast<std::size_t>(index) % recent_.size()]; }

    std::string path_;
    bool can_read_again_;
    std::size_t fields_position_ = 0;
    std::optional<JsonStream> cursor_;
    std::int64_t next_index_ = 0;
    std::array<DropoutColumns, 2> recent_; // Pairing may ask again for the last two fields.
};

} // namespace chromacomb::detail
