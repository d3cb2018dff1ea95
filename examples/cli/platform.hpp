#pragma once

#include <string>
#include <string_view>
#include <vector>

// What the tool needs of the system beyond files. The folders posix/ and windows/ each define these, and
// `ChildProcess`.
namespace cli::platform {

/// The command line in UTF-8, with the program first.
std::vector<std::string> command_line(int count, char** words);

/// Readies the standard streams, and has Ctrl-C or the like call `hear`, which may be in a signal handler. If that
/// returns true, the process ends.
void prepare(bool (*hear)());

/// Ends the process as the last such signal would have, so that a script which runs it stops too.
void end_as_interrupted();

/// Whether standard error is a terminal that can erase a line.
bool shows_progress();

/// Writes to standard error. It is safe in `hear`.
void write_error(std::string_view text);

/// `argument` as one word for the system's usual command line.
std::string quoted(const std::string& argument);

} // namespace cli::platform
