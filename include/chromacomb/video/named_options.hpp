#pragma once

#include <chromacomb/io/capture.hpp>
#include <chromacomb/io/detail/number_text.hpp>
#include <chromacomb/io/raw_format.hpp>
#include <chromacomb/video/options.hpp>

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>

namespace chromacomb {

/// A member of `VideoOptions`, for a program that takes options as text: a command line, or another language.
struct NamedOption {
    /// What its value is. A toggle takes "true", "false", "1" or "0".
    enum class Kind { toggle, integer, number, text };
    /// What it is about, for the headings of a help text.
    enum class Group { general, input, picture, some_decoders, frames };

    std::string_view name;       ///< The member's.
    Kind kind;                   ///< Of its value.
    Group group;                 ///< Where it belongs.
    std::string_view flags;      ///< The tool's, such as "-f,--decoder". Empty if the tool sets it some other way.
    std::string_view value_name; ///< Such as "FILE". Empty for a toggle.
    std::string_view help;       ///< One line.
    /// Throws an `Error` if `text` is not a value of its kind. Ranges are checked when a video is opened.
    void (*set)(VideoOptions& options, std::string_view text);
};

/// The layout that `name` spells. Throws an `Error` that lists them if there is none.
inline Pixels parse_pixels(std::string_view name) {
    const auto found = std::find(pixels_names.begin(), pixels_names.end(), name) - pixels_names.begin();
    if (found == std::ssize(pixels_names)) {
        throw Error("the pixel format " + detail::excerpt(name) +
                    " is not one of rgb48, yuv444, gray16, rgb24, rgba, yuv422p10, yuv_or_gray");
    }
    return static_cast<Pixels>(found);
}

/// Sets a number, a string, a `bool`, a `System` or `Pixels`, or an optional one, from `text`. Throws an `Error` if it
/// spells none.
template <class T>
void parse_into(T& target, std::string_view text) {
    if constexpr (std::is_same_v<T, std::string>) {
        target = text;
    } else if constexpr (std::is_same_v<T, bool>) {
        if (text != "true" && text != "false" && text != "1" && text != "0") {
            throw Error(detail::excerpt(text) + " is not true or false");
        }
        target = text == "true" || text == "1";
    } else if constexpr (std::is_arithmetic_v<T>) {
        const std::optional<T> number = detail::parse_number<T>(text);
        if (!number) {
            throw Error(detail::excerpt(text) + " is not a " + (std::is_integral_v<T> ? "whole " : "") +
                        "number within range");
        }
        target = *number;
    } else if constexpr (std::is_same_v<T, Pixels>) {
        target = parse_pixels(text);
    } else if constexpr (std::is_same_v<T, std::optional<System>>) {
        target = text.empty() ? std::nullopt : std::optional(parse_system(text));
    } else {
        typename T::value_type value{};
        parse_into(value, text);
        target = value;
    }
}

namespace detail {

template <class T>
constexpr NamedOption::Kind kind_of(T VideoOptions::* /*member*/) {
    const auto is = []<class Value>(Value) {
        return std::is_same_v<T, Value> || std::is_same_v<T, std::optional<Value>>;
    };
    using Kind = NamedOption::Kind;
    return is(false) ? Kind::toggle : is(0) || is(std::int64_t{}) ? Kind::integer : is(0.0) ? Kind::number : Kind::text;
}

template <auto Member>
constexpr NamedOption named(NamedOption::Group group, std::string_view name, std::string_view flags,
                            std::string_view value_name, std::string_view help) {
    const auto set = [](VideoOptions& options, std::string_view text) { parse_into(options.*Member, text); };
    return {name, kind_of(Member), group, flags, value_name, help, set};
}

/// One name covers `raw`, `flac` and `wav`.
inline void set_raw(VideoOptions& options, std::string_view text) {
    options.raw =
        text.empty() || text == "flac" || text == "wav" ? std::nullopt : std::optional(parse_raw_format(text));
    options.flac = text == "flac";
    options.wav = text == "wav";
}

/// Seconds, which minutes and hours may precede: "3723.5", "62:03.5" or "1:02:03.5".
inline void set_start_time(VideoOptions& options, std::string_view text) {
    double seconds = 0;
    std::string_view rest = text;
    for (int part = 0; part < 3; ++part) {
        const std::size_t colon = rest.find(':');
        const std::optional<double> number = parse_number<double>(rest.substr(0, colon));
        if (!number || rest.starts_with('-')) {
            break;
        }
        seconds = 60 * seconds + *number;
        if (colon == std::string_view::npos) {
            options.start_time = seconds;
            return;
        }
        rest.remove_prefix(colon + 1);
    }
    throw Error(excerpt(text) + " is not a time, such as 90.5 or 1:02:03");
}

} // namespace detail

/// Every option that can be set by name, in the order of the tool's help.
inline std::span<const NamedOption> named_options() {
    using detail::named;
    using O = VideoOptions;
    using enum NamedOption::Group;
    // clang-format off
    static constexpr std::array all{
        named<&O::decoder>(general, "decoder", "-f,--decoder", "NAME", "One of the decoders below (default best)"),
        named<&O::start>(general, "start", "", "FRAMES", "How many frames to leave out at the beginning"),
        NamedOption{"start_time", NamedOption::Kind::number, general, "--start-time", "TIME",
            "Go straight to this time, in seconds or as H:MM:SS, and count frames from there", detail::set_start_time},
        named<&O::length>(general, "length", "-l,--length", "FRAMES", "How many frames (default: all)"),
        named<&O::threads>(general, "threads", "", "N", "How many threads (default: one for each core)"),
        named<&O::saved_settings>(general, "saved_settings", "--saved-settings", "",
            "Use the settings that ld-analyse saved in the metadata, where no flag overrides them"),
        named<&O::saved_settings_if_any>(general, "saved_settings_if_any", "", "",
            "Likewise, with no warning if there are none"),

        named<&O::input_metadata>(input, "input_metadata", "--input-metadata,--input-json", "FILE",
            "SQLite or JSON metadata (default: the file beside the input)"),
        named<&O::system>(input, "system", "--system", "NAME",
            "pal, ntsc, ntsc-j, pal-m, pal-n, pal-60, ntsc-4.43 or secam, where no metadata says"),
        named<&O::chroma>(input, "chroma", "--chroma", "FILE",
            "The chroma of a Y/C pair (default: x_chroma.tbc or x.tbcc)"),
        named<&O::ignore_chroma_file>(input, "ignore_chroma_file", "--ignore-chroma-file", "",
            "Read the input alone, though a chroma file lies beside it"),
        named<&O::cvbs_encoding>(input, "cvbs_encoding", "--cvbs-encoding", "NAME",
            "For CVBS with no metadata, such as CVBS_U10_4FSC (default: detected)"),
        named<&O::reverse>(input, "reverse", "-r,--reverse", "",
            "Pair each first field with the second field before it"),
        named<&O::dropouts>(input, "dropouts", "--dropouts", "",
            "Conceal the dropouts that the metadata lists; restore finds others too"),
        named<&O::dropouts_if_any>(input, "dropouts_if_any", "", "", "Likewise, with no warning if it has no list"),
        named<&O::auto_colour>(input, "auto_colour", "--auto-colour", "",
            "Set each field's saturation from its bursts, as raw input does anyway"),
        NamedOption{"raw", NamedOption::Kind::text, input, "--raw", "FORMAT",
            "The input is raw composite samples: u8, s8, u16, s16, f32, flac or wav", detail::set_raw},
        named<&O::rate>(input, "rate", "--rate", "HZ", "The rate of raw samples, from 10000000 to 1000000000"),
        named<&O::levels>(input, "levels", "--levels", "SYSTEM",
            "A raw signal has this other system's sync depth and set-up"),
        named<&O::black>(input, "black", "--black", "VALUE",
            "The raw sample value of black (default: from the depth of sync)"),
        named<&O::white>(input, "white", "--white", "VALUE", "Likewise of white, for a source with shallow sync"),

        named<&O::black_and_white>(picture, "black_and_white", "-b,--blackandwhite", "",
            "Filter the chroma out, and leave it out"),
        named<&O::chroma_gain>(picture, "chroma_gain", "--chroma-gain", "GAIN", "Multiply the colour (default 1)"),
        named<&O::chroma_phase>(picture, "chroma_phase", "--chroma-phase", "DEGREES",
            "Turn the carrier, and so NTSC's hue (default 0)"),
        named<&O::chroma_shift_x>(picture, "chroma_shift_x", "--chroma-shift-x", "SAMPLES",
            "Move the colour right, from -32 to 32"),
        named<&O::chroma_shift_y>(picture, "chroma_shift_y", "--chroma-shift-y", "ROWS",
            "Move the colour down, from -16 to 16"),
        named<&O::luma_nr>(picture, "luma_nr", "--luma-nr", "LEVEL", "Luma noise reduction (default 0)"),
        named<&O::chroma_nr>(picture, "chroma_nr", "--chroma-nr", "LEVEL", "Chroma noise reduction (default 0)"),
        named<&O::pad>(picture, "pad", "--pad,--output-padding", "N",
            "Raise the width and height to multiples of this, from 1 to 32 (default 8)"),
        named<&O::first_row>(picture, "first_row", "--ffrl,--first_active_frame_line", "ROW",
            "The first frame row kept, from 0 (default 44 in 625 lines, 40 in 525)"),
        named<&O::end_row>(picture, "end_row", "--lfrl,--last_active_frame_line", "ROW",
            "The row after the last one kept (default 620 or 525)"),

        named<&O::simple_pal>(some_decoders, "simple_pal", "--simple-pal", "",
            "PAL: do not average colour between lines"),
        named<&O::adapt_threshold>(some_decoders, "adapt_threshold", "--adapt-threshold", "X",
            "ntsc3d: higher is more 3D (default 1)"),
        named<&O::chroma_weight>(some_decoders, "chroma_weight", "--chroma-weight", "X",
            "ntsc3d: higher is more 2D (default 1)"),
        named<&O::show_map>(some_decoders, "show_map", "-o,--oftest", "", "ntsc3d: show which comb is in use"),
        named<&O::transform_threshold>(some_decoders, "transform_threshold", "--transform-threshold", "X",
            "Transform: the likeness, from 0 to 1, that counts as chroma (default 0.4)"),
        named<&O::transform_thresholds>(some_decoders, "transform_thresholds", "--transform-thresholds", "FILE",
            "Transform: a threshold for each bin"),
        named<&O::show_spectra>(some_decoders, "show_spectra", "--show-ffts", "",
            "Transform: draw spectra over the picture"),
        named<&O::coefficients>(some_decoders, "coefficients", "--coefficients", "FILE",
            "best, best2d, restore: coefficients fitted to your material"),
        named<&O::strength>(some_decoders, "strength", "--strength", "X",
            "restore: scale the measured noise, from 0 to 4; higher is smoother (default 1)"),
        named<&O::skip>(some_decoders, "skip", "--skip", "STAGES",
            "restore: leave out these stages, such as timing,echoes; an unknown name lists them"),
        named<&O::noise_from_picture>(some_decoders, "noise_from_picture", "--noise-from-picture", "",
            "restore: measure noise in the picture alone, for a camera or replaced blanking"),

        named<&O::pixels>(frames, "pixels", "", "NAME", "yuv444, rgb48, gray16, yuv_or_gray, yuv422p10, rgb24 or rgba"),
        named<&O::progressive>(frames, "progressive", "--progressive", "",
            "Make a frame of each field, half as high, as a console needs"),
        named<&O::aspect>(frames, "aspect", "--aspect", "RATIO",
            "4:3 or 16:9 (default: as the metadata or the widescreen signal says)"),
        named<&O::bt601>(frames, "bt601", "--bt601", "", "Resample to 720 wide at 13.5 MHz")};
    // clang-format on
    return all;
}

/// The option called `name`, or null. It also answers to the tool's long flags, and hyphens count as underscores:
/// "first_row", "first-row", "ffrl".
inline const NamedOption* find_option(std::string_view name) {
    const auto as_flags = [](std::string_view text) {
        std::string flags = std::string(text).append(",");
        std::replace(flags.begin(), flags.end(), '_', '-');
        return flags;
    };
    const std::string wanted = as_flags(name);
    const bool is_one_word = name.find(',') == std::string_view::npos;
    for (const NamedOption& option : named_options()) {
        if (as_flags(option.name) == wanted ||
            (is_one_word && as_flags(option.flags).find("--" + wanted) != std::string::npos)) {
            return &option;
        }
    }
    return nullptr;
}

/// Sets the option that `find_option` finds. Throws an `Error` if there is none, or if `text` is not a value of it.
///
///     set_option(options, "luma_nr", "1.5");
inline void set_option(VideoOptions& options, std::string_view name, std::string_view text) {
    const NamedOption* option = find_option(name);
    if (option == nullptr) {
        throw Error("there is no option " + detail::excerpt(name));
    }
    if (option->kind == NamedOption::Kind::text) {
        // Such an error says what the text should have been.
        option->set(options, text);
    } else {
        detail::blaming(options.spelling(option->name, ""), [&] { option->set(options, text); });
    }
}

} // namespace chromacomb
