#pragma once

#include <array>
#include <cstdint>

namespace chromacomb {

/// The two bytes of CEA-608 closed captions that a field carries, each with its bit of odd parity on top.
using CaptionBytes = std::array<std::uint8_t, 2>;

/// What is sent while there is nothing to say.
inline constexpr CaptionBytes idle_caption{0x80, 0x80};

} // namespace chromacomb
