#pragma once

#include <chromacomb/sync/detail/per_line.hpp>
#include <chromacomb/sync/detail/sample_buffer.hpp>

namespace chromacomb::detail {

using ReceivedLine = SyncedLine;

} // namespace chromacomb::detail
