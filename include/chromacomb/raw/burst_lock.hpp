#pragma once

// The released name of this header.
#include <chromacomb/released/burst_lock.hpp>
