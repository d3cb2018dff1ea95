#pragma once

// This header has moved.
#include <chromacomb/video/recognise_secam.hpp>
