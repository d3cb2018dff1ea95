#include "command.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <algorithm>

namespace cli {
namespace {

void add_option(CLI::App& app, const Option& option) {
    const auto set = [option](const CLI::results_t& values) {
        for (const std::string& text : values) {
            if (option.explains_itself) {
                option.set(text);
            } else {
                blaming(option.names.substr(option.names.rfind(',') + 1), [&] { option.set(text); });
            }
        }
        return true;
    };
    CLI::Option* added = app.add_option(option.names, set, option.help);
    added->group(option.group)->required(option.required)->type_name(option.value_name);
    added->multi_option_policy(option.repeats ? CLI::MultiOptionPolicy::TakeAll : CLI::MultiOptionPolicy::TakeLast);
    if (option.repeats && added->get_positional()) {
        added->expected(1, -1)->allow_extra_args();
    }
}

void add_command(CLI::App& parent, Command& command) {
    CLI::App& app = *parent.add_subcommand(command.name, command.summary);
    Options options;
    command.declare(options);
    app.set_help_flag("-h,--help,--help-all", "Show this help");
    app.set_version_flag("-v,--version", "chromacomb " CHROMACOMB_VERSION, "Show the version");
    app.footer(options.footer);
    for (const Option& option : options.list()) {
        if (option.value_name.empty()) {
            app.add_flag_callback(
                   option.names, [option] { option.set({}); }, option.help)
                ->group(option.group);
        } else {
            add_option(app, option);
        }
    }
}

} // namespace

Command* parse_arguments(std::span<const std::unique_ptr<Command>> commands, std::vector<std::string> arguments) {
    CLI::App app("Separates luma from chroma, and decodes PAL and NTSC.", "chromacomb");
    // On Windows it would take a path that starts with a slash for a flag.
    app.allow_windows_style_options(false);
    app.get_formatter()->column_width(36);
    app.set_help_flag("-h,--help", "Show this help; after a subcommand, show that subcommand's");
    app.set_version_flag("-v,--version", "chromacomb " CHROMACOMB_VERSION, "Show the version");
    app.require_subcommand(1);

    const std::string first = arguments.empty() ? "" : arguments.front();
    Command* chosen = nullptr;
    std::string names;
    for (const auto& command : commands) {
        names.append(names.empty() ? "" : ", ").append(command->name);
        if (command->name == first) {
            chosen = command.get();
            add_command(app, *chosen);
        } else {
            app.add_subcommand(command->name, command->summary);
        }
    }
    if (chosen == nullptr && first != "-h" && first != "--help" && first != "-v" && first != "--version") {
        throw Error((first.empty() ? "no subcommand" : "unknown subcommand " + in_quotes(first)) + "; choose from " +
                    names + ", or see --help");
    }

    try {
        std::reverse(arguments.begin(), arguments.end());
        app.parse(arguments);
    } catch (const CLI::Success& request) {
        app.exit(request);
        return nullptr;
    } catch (const CLI::ParseError& error) {
        throw Error(std::string(error.what()) + "; see --help");
    }
    return chosen;
}

} // namespace cli
