#pragma once

// The released name of this header.
#include <chromacomb/released/field_lock.hpp>
