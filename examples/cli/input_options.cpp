#include "input_options.hpp"

#include "console.hpp"

#include <cmath>

namespace cli {
namespace {

/// The first long flag, except that the manual always writes `-f`.
std::string spell_as_own_flag(std::string_view name, std::string_view value) {
    const NamedOption* option = find_option(name);
    if (option == nullptr || option->flags.empty()) {
        return spell_as_flag(name, value);
    }
    const std::string_view flags = option->flags.substr(name == "decoder" ? 0 : option->flags.find("--"));
    return std::string(flags.substr(0, flags.find(','))).append(value.empty() ? "" : " ").append(value);
}

void print(const Message& message) {
    if (message.kind == Message::Kind::warning) {
        console.warn(message.text);
    } else {
        console.note(message.text);
    }
}

} // namespace

void InputOptions::declare(Options& options) {
    options.group("Input");
    options.value("input", "FILE", path, "A TBC, CVBS or raw capture, or - for standard input").required = true;
    options.named(NamedOption::Group::input, video);
    options.flag("--no-auto-colour", no_auto_colour, "Do not set a raw signal's saturation from its bursts");
}

VideoOptions InputOptions::for_opening() const {
    VideoOptions options = video;
    options.spelling = spell_as_own_flag;
    options.listener = print;
    if (no_auto_colour) {
        require(!video.auto_colour || !video.describes_raw(), "--auto-colour cannot go with --no-auto-colour");
        options.auto_colour = video.auto_colour.value_or(false);
    }
    return options;
}

void report_findings(const VideoSource& source) {
    if (const RawStatus* status = source.raw_status()) {
        console.trace("raw: first field at " + std::to_string(status->first_field_at) + " s, clock error " +
                      std::to_string(std::lround(status->clock_error * 1e6)) + " ppm");
    }
    for (const Message& message : source.findings()) {
        print(message);
    }
}

} // namespace cli
