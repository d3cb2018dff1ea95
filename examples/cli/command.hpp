#pragma once

#include <chromacomb/io/messages.hpp>
#include <chromacomb/io/paths.hpp>
#include <chromacomb/video/named_options.hpp>

#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace cli {

using namespace chromacomb;
using namespace chromacomb::messages;

/// One flag or argument of a subcommand. Only parser.cpp knows CLI11, which is slow to compile.
struct Option {
    std::string names;      ///< "-l,--length", or "input" for an argument.
    std::string value_name; ///< Empty for a flag that takes no value.
    std::string help;
    std::string group;
    std::function<void(const std::string&)> set;
    bool required = false;
    bool repeats = false; ///< Each use counts. Otherwise the last one wins.
    bool explains_itself =
        false; ///< An error from `set` says what the value was meant to be, so needs no flag before it.
};

/// Collects a subcommand's options, and the variables that they set.
class Options {
public:
    /// Puts the options that follow under a heading in the help.
    void group(std::string heading) { group_ = std::move(heading); }

    void flag(std::string names, bool& target, std::string help) {
        list_.push_back(
            {std::move(names), "", std::move(help), group_, [&target](const std::string&) { target = true; }});
    }

    /// `target` is a number, a string, or an optional or a vector of one of those.
    template <class T>
    Option& value(std::string names, std::string value_name, T& target, std::string help) {
        Option& option = list_.emplace_back(Option{std::move(names), std::move(value_name), std::move(help), group_,
                                                   [&target](const std::string& text) { assign(target, text); }});
        option.repeats = requires { target.emplace_back(); };
        return option;
    }

    /// The library's options of one group that have flags.
    void named(NamedOption::Group group, VideoOptions& target) {
        for (const NamedOption& option : named_options()) {
            if (option.group != group || option.flags.empty()) {
                continue;
            }
            const auto set = [&option, &target](const std::string& text) {
                option.set(target, option.kind == NamedOption::Kind::toggle ? "true" : text);
            };
            list_.push_back({.names = std::string(option.flags),
                             .value_name = std::string(option.value_name),
                             .help = std::string(option.help),
                             .group = group_,
                             .set = set,
                             .explains_itself = option.kind == NamedOption::Kind::text});
        }
    }

    [[nodiscard]] const std::deque<Option>& list() const { return list_; }

    /// Text for the end of the help.
    std::string footer;

private:
    template <class T>
    static void assign(T& target, const std::string& text) {
        if constexpr (requires { target.emplace_back(); }) {
            parse_into(target.emplace_back(), text);
        } else {
            parse_into(target, text);
        }
    }

    std::deque<Option> list_;
    std::string group_ = "Options";
};

/// A subcommand. To add one, write a file in this folder that specialises `make_command`, and list it in main.cpp.
class Command {
public:
    Command(std::string command_name, std::string command_summary)
        : name(std::move(command_name)), summary(std::move(command_summary)) {}
    virtual ~Command() = default;

    virtual void declare(Options& options) = 0;

    /// Throws to fail.
    virtual void run() = 0;

    std::string name;
    std::string summary;
};

template <class Kind>
std::unique_ptr<Command> make_command();

/// Sets the options of the command that `arguments` choose, and returns it. Returns null after printing the help
/// or the version.
Command* parse_arguments(std::span<const std::unique_ptr<Command>> commands, std::vector<std::string> arguments);

} // namespace cli
