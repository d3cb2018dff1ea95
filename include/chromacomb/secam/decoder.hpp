#pragma once

// This header has moved.
#include <chromacomb/decode/secam_decoder.hpp>
