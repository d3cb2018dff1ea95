#pragma once

// Its check is in this header.
#include <chromacomb/signal/field.hpp>
