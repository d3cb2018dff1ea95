#pragma once

// Moved.
#include <chromacomb/restore/detail/picture_store.hpp>
