#pragma once

#include <chromacomb/kernel/isa.hpp>
#include <chromacomb/signal/colour.hpp>

/// Encodes colour bars, decodes them, and returns the red one.
template <chromacomb::Isa>
chromacomb::Rgb decoded_red_bar();
