#pragma once

// The released name of this header.
#include <chromacomb/video/recognise_secam.hpp>
