#pragma once

#include <chromacomb/io/detail/json_stream.hpp>
#include <chromacomb/io/detail/number_text.hpp>
#include <chromacomb/io/detail/tbc_metadata.hpp>
#include <chromacomb/io/detail/unheld_file.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace chromacomb::detail {

/// The number that the JSON value `text` stands for, where `true` is 1, or nothing if it is no number.
inline std::optional<double> json_number_if_any(std::string_view text) {
    if (text == "true" || text == "false") {
        return text == "true" ? 1 : 0;
    }
    const std::optional<double> number = parse_number<double>(text);
    return number && std::isfinite(*number) ? number : std::nullopt;
}

/// The same for a value that must be a number or `null`. `name` is for the message.
inline std::optional<double> json_number(std::string_view text, std::string_view name) {
    const std::optional<double> number = json_number_if_any(text);
    if (!number && text != "null") {
        throw Error(std::string(name) + " is " + excerpt(text) + ", not a number");
    }
    return number;
}

/// One version of an `x.tbc.json` file. Opening reads it once; dropouts come from a second reading that keeps pace with
/// the decode.
class JsonTbcFile final : public TbcMetadata {
public:
    explicit JsonTbcFile(InputFile file) : can_read_again_(file.size().has_value()), stream_(std::move(file)) {
        fields_unlisted = fields_between_rewrites;
        stream_.skip();
        require(!stream_.at_end(), "it is empty");
        require(stream_.Peek() == '{', "it is neither SQLite nor a JSON object");
        Outline outline{*this, stream_};
        stream_.parse_value(outline);
        // A crash can leave zeros at the end, and DOS leaves Ctrl-Z.
        stream_.skip({"\0\x1a", 2});
        require(stream_.at_end(), "it has more text after the end of the JSON");
        require(outline.saw_parameters, "it has no videoParameters");
        if (parameters.system.empty() && outline.is_source_pal) {
            parameters.system = *outline.is_source_pal != 0 ? "PAL" : "NTSC";
        }
    }

    void read_dropouts(std::int64_t index, std::vector<Dropout>& list) override {
        require(can_read_again_, "dropouts cannot be read from a pipe");
        if (index < next_index_ - std::ssize(recent_)) {
            stream_.return_to(fields_position_);
            next_index_ = 0;
        }
        for (; next_index_ <= index; ++next_index_) {
            DropoutColumns& columns = recent(next_index_);
            columns.clear();
            parse_field(columns);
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

    std::vector<FieldNotes> read_notes() override {
        require(can_read_again_, "the notes on its fields cannot be read from a pipe");
        stream_.return_to(fields_position_);
        next_index_ = past_every_field;
        std::vector<FieldNotes> notes(is_first.size());
        for (FieldNotes& field : notes) {
            NoteTaker taker{field};
            parse_field(taker);
        }
        return notes;
    }

private:
    /// ld-decode rewrites the file this often.
    static constexpr int fields_between_rewrites = 500;
    /// A field's object lies within the document and its `fields` array.
    static constexpr int field_depth = 2;
    static constexpr std::int64_t past_every_field = 2 * limits::fields;

    template <class Handler>
    void parse_field(Handler& handler) {
        stream_.skip(",");
        stream_.parse_value(handler, field_depth);
    }

    /// Takes the parameters and each field's parity from the whole document.
    struct Outline {
        enum class Section { other, parameters, sound, fields };

        JsonTbcFile& metadata;
        const JsonStream& stream;
        Section section = Section::other;
        std::string parameter{};
        bool at_parity = false;
        std::optional<bool> parity{};
        bool saw_parameters = false;
        std::optional<double> is_source_pal{};

        void key(int depth, std::string_view text) {
            if (depth == 1) {
                section = text == "fields"               ? Section::fields
                          : text == "videoParameters"    ? Section::parameters
                          : text == "pcmAudioParameters" ? Section::sound
                                                         : Section::other;
            } else if (depth == 2) {
                saw_parameters = saw_parameters || section == Section::parameters;
                parameter = text;
            }
            at_parity = depth == field_depth + 1 && section == Section::fields && text == "isFirstField";
        }

        void value(int depth, std::string_view text) {
            if (section == Section::parameters && depth == 2) {
                set_parameter(text);
            } else if (section == Section::sound && depth == 2) {
                set_optional(tbc_sound_names, text);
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
            } else if (parameter == "tapeFormat") {
                metadata.parameters.is_tape = !text.empty() && text != "null";
            } else if (parameter == "chromaDecoder" && text != "null") {
                metadata.parameters.saved_decoder = text;
            }
            set_optional(tbc_setting_names, text);
            for (const TbcParameterName& name : tbc_parameter_names) {
                if (parameter == name.json) {
                    metadata.parameters.*name.member = json_number(text, parameter);
                }
            }
        }

        void set_optional(std::span<const TbcParameterName> names, std::string_view text) {
            for (const TbcParameterName& name : names) {
                if (parameter == name.json) {
                    metadata.parameters.*name.member = json_number_if_any(text);
                }
            }
        }
    };

    /// Takes the notes from one field's object.
    struct NoteTaker {
        FieldNotes& notes;
        std::string name{};
        std::size_t codes = 0;

        void key(int /*depth*/, std::string_view text) { name = text; }

        void value(int depth, std::string_view text) {
            if (depth == field_depth + 1 && name == "audioSamples") {
                notes.sound_samples = to_sample_count(json_number_if_any(text));
            } else if (depth == field_depth + 1 && name == "fileLoc") {
                notes.rf_place = to_rf_place(json_number_if_any(text));
            } else if (depth == field_depth + 1 && name == "pad") {
                notes.is_padding = json_number_if_any(text).value_or(0) > 0;
            } else if (depth == field_depth + 3 && name == "vbiData" && codes < notes.vbi.size()) {
                notes.vbi[codes++] = to_vbi_code(json_number_if_any(text));
            }
        }

        static void open(int, bool) {}
        static void close(int) {}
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

    bool can_read_again_;
    JsonStream stream_;
    std::size_t fields_position_ = 0;
    std::int64_t next_index_ = past_every_field; // Whose object the stream stands before.
    std::array<DropoutColumns, 2> recent_;       // Pairing may ask again for the last two fields.
};

/// The metadata in an `x.tbc.json` file, which a capture in progress replaces with longer ones. The file is not held
/// open. Its fields are those that it listed at first, and their details come from whichever version is there.
class JsonTbcMetadata final : public TbcMetadata {
public:
    explicit JsonTbcMetadata(InputFile file) {
        if (file.can_reopen() && !file.is_supplied()) {
            path_ = os::text_of(std::filesystem::absolute(os::native_path(file.path())));
            const InputFile closed_here = std::move(file);
        } else {
            version_ = std::make_unique<JsonTbcFile>(std::move(file));
        }
        with_latest([this](const JsonTbcFile& version) {
            parameters = version.parameters;
            is_first = version.is_first;
            fields_unlisted = version.fields_unlisted;
        });
    }

    void read_dropouts(std::int64_t index, std::vector<Dropout>& list) override {
        with_latest([&](JsonTbcFile& version) { version.read_dropouts(index, list); });
    }

    std::vector<FieldNotes> read_notes() override {
        std::vector<FieldNotes> notes;
        with_latest([&](JsonTbcFile& version) { notes = version.read_notes(); });
        notes.resize(is_first.size());
        return notes;
    }

private:
    template <class Use>
    void with_latest(Use use) {
        constexpr int most_tries = 5;
        for (int tries = 1;; ++tries) {
            try {
                if (!version_) {
                    version_ = std::make_unique<JsonTbcFile>(open_unheld(path_));
                }
                require(version_->is_first.size() >= is_first.size(), "it has been replaced by one with fewer fields");
                use(*version_);
                return;
            } catch (const FileReplaced&) {
                version_.reset();
                if (tries == most_tries) {
                    throw;
                }
            }
        }
    }

    std::string path_; ///< Empty for a pipe or a supplied file, which nobody replaces.
    std::unique_ptr<JsonTbcFile> version_;
};

} // namespace chromacomb::detail
