#pragma once

#include <chromacomb/restore/tile_reader.hpp>
#include <chromacomb/signal/measured_field.hpp>

namespace chromacomb::restore {

/// The whole frame that a picture stage is working on. If the stage `spans_frames`, it has the frames around it too.
struct Scene {
    int planes = 3;                               ///< Y', Cb and Cr, or Y' alone.
    std::array<PlaneSeries, 3> series{};          ///< For each plane.
    std::array<const MeasuredField*, 2> fields{}; ///< That the frame was decoded from.

    [[nodiscard]] const PlaneSeries& series_of(int plane) const { return series[static_cast<std::size_t>(plane)]; }

    /// The frame's own Y', Cb and Cr.
    [[nodiscard]] std::array<Plane, 3> own() const { return {series[0].own, series[1].own, series[2].own}; }
};

} // namespace chromacomb::restore
