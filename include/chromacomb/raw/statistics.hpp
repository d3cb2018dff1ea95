#pragma once

// The released name of this header.
#include <chromacomb/signal/statistics.hpp>
