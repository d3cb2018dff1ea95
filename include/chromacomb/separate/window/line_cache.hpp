#pragma once

#include <chromacomb/signal/line_store.hpp>
#include <chromacomb/signal/recent_lines.hpp>
#include <chromacomb/signal/standard.hpp>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace chromacomb {

/// Where a line of a `LineWindow` comes from.
struct LinePlace {
    int field_offset = 0;         ///< In fields after the current one.
    int line = 0;                 ///< The stored line of that field.
    std::int64_t field_index = 0; ///< That field's place in the capture.
    bool is_real = true;          ///< False for a stand-in.
};

/// Keeps one derived line for each line of a window, so that a separator computes it once and uses it for
/// every output line that needs it.
///
///     const float* band = cache.get(in.place(d), [&](std::span<float> out) { band_pass(in.line(d), out); });
template <class T>
class LineCache {
public:
    /// A separator that reaches into other fields may use this many lines above and below in each.
    static constexpr int lines_around = 7;

    /// For a separator that reads `reach` lines and `field_reach` fields to each side, on lines `width` long.
    LineCache(int reach, int field_reach, int width)
        : field_reach_(field_reach),
          ring_(static_cast<int>(
              std::bit_ceil(2U * static_cast<unsigned>(field_reach > 0 ? lines_around : std::max(reach, 3)) + 1))),
          lines_({(2 * field_reach + 1) * ring_, width}) {}

    /// The line kept for `place`. If there is none, `fill(std::span<T>)` makes it first.
    template <class Fill>
    const T* get(const LinePlace& place, Fill&& fill) {
        const int slot = (place.field_offset + field_reach_) * ring_ + (place.line & (ring_ - 1));
        return lines_.get(slot, place.field_index * keys_in_field + place.line, fill).data();
    }

private:
    static constexpr int keys_in_field = 1024; ///< More than any field has lines.

    int field_reach_;
    int ring_;
    RecentLines<LineStore<T>> lines_;
};

} // namespace chromacomb
