#pragma once

// It held only internals. A released program may rely on what it included.
#include <chromacomb/restore/chroma_blur.hpp>
#include <chromacomb/restore/noise_meter.hpp>
#include <chromacomb/restore/shared_work.hpp>

#include <memory>
#include <optional>
