#pragma once

#include <chromacomb/signal/sync.hpp>
#include <chromacomb/sync/trend.hpp>

namespace chromacomb {

/// The pulse at the start of a line. Times are in samples, and levels in the signal's units with sync at the bottom.
struct FoundPulse {
    SyncPulse kind = SyncPulse::none; ///< A broad pulse starts as a line pulse does, and is called one.
    double edge = 0;                  ///< The leading one.
    double tip = 0;
    double front_porch = 0;
    double back_porch = 0;
    double edge_noise = 0;   ///< The variance that noise gives the time of an edge.
    double end = unmeasured; ///< The trailing edge. `SyncMeter` measures it on ordinary lines.

    [[nodiscard]] double depth() const { return std::min(front_porch, back_porch) - tip; }
};

} // namespace chromacomb
