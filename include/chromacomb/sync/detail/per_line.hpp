#pragma once

#include <chromacomb/sync/synced_line.hpp>

#include <vector>

namespace chromacomb::detail {

/// The longest field, and the lines for which a receiver waits for the next field sync.
inline constexpr std::size_t most_lines_held = 384;

inline void require_lines(FieldLines lines, Interval wanted) {
    if (lines.empty() || lines.size() > most_lines_held) {
        fail("a field has %zu lines, but must have 1 to %zu", lines.size(), most_lines_held);
    }
    require_within(wanted, 0, lines.count(), "wanted lines");
}

/// A value for each line that can be held.
template <class T>
class PerLine {
public:
    T& operator[](int line) { return values_[static_cast<std::size_t>(line)]; }
    const T& operator[](int line) const { return values_[static_cast<std::size_t>(line)]; }
    std::span<T> of(Interval lines) { return {values_.data() + lines.begin, values_.data() + lines.end}; }

private:
    std::vector<T> values_ = std::vector<T>(most_lines_held);
};

} // namespace chromacomb::detail
