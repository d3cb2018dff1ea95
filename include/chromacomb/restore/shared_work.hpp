#pragma once

// Moved.
#include <chromacomb/restore/detail/shared_work.hpp>
