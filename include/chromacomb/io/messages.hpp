#pragma once

#include <chromacomb/io/detail/messages.hpp>
#include <chromacomb/io/detail/number_text.hpp>
#include <chromacomb/signal/decimals.hpp>

/// What the readers and writers word their one-line errors with, and read numbers by, for programs that add errors of
/// their own.
///
///     throw Error(messages::in_quotes(path) + " holds only " + messages::counted(frames, "frame"));
namespace chromacomb::messages {

// NOLINTBEGIN(misc-unused-using-decls)
using detail::blaming;
using detail::counted;
using detail::excerpt;
using detail::in_quotes;
using detail::parse_number;
using detail::printable;
using detail::require;
using detail::throw_system_error;
using detail::with_decimals;
// NOLINTEND(misc-unused-using-decls)

} // namespace chromacomb::messages
