#pragma once

#include <chromacomb/kernel/isa.hpp>
#include <chromacomb/tape/settings.hpp>

#include <memory>

namespace cli {

/// `input`, with its chroma sent to tape and back, or replaced by what `recording` holds if that is set.
template <chromacomb::Isa>
std::unique_ptr<chromacomb::FieldSource> make_tape(chromacomb::FieldSource& input, chromacomb::ByteReader recording,
                                                   const chromacomb::TapeSettings& settings, bool in_integers);

} // namespace cli
