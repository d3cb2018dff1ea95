#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <limits>
#include <utility>
#include <vector>

namespace chromacomb::detail {

/// Chooses the two stored fields of each frame, as ld-chroma-decoder does. Frame `n` takes the earliest first field
/// at or after stored field `2n`, and the field after it, whatever that is marked. A fault in the sequence thus
/// drops or repeats a field but never moves later frames, which keeps the picture in step with the sound.
/// Reversed, frame `n` takes the earliest first field after `2n`, and the field before it.
class FieldPairing {
public:
    /// Pairs the fields whose parities `is_first` lists.
    FieldPairing(std::vector<bool> is_first, bool reversed) : is_first_(std::move(is_first)), lead_(reversed ? 1 : 0) {
        std::int64_t last = std::ssize(is_first_) - 2 + lead_;
        while (last >= 0 && !is_first_at(last)) {
            --last;
        }
        frames_ = last < lead_ ? 0 : (last - lead_) / 2 + 1;
    }

    /// Pairs an alternating sequence with no known end, which starts on a first field.
    explicit FieldPairing(bool reversed) : lead_(reversed ? 1 : 0) {}

    [[nodiscard]] std::int64_t frames() const { return frames_; }

    /// Whether the earlier field of each frame holds its even rows.
    [[nodiscard]] bool starts_with_first() const { return lead_ == 0; }

    /// The stored index of the earlier field of `frame`. The later one follows it.
    std::int64_t earlier_field(std::int64_t frame) {
        const std::int64_t from = 2 * frame + lead_;
        // The last search may cover this one; without that, a long run of second fields would take quadratic time.
        if (from < searched_from_ || from > found_) {
            searched_from_ = found_ = from;
            while (!is_first_at(found_)) {
                ++found_;
            }
        }
        return found_ - lead_;
    }

private:
    [[nodiscard]] bool is_first_at(std::int64_t index) const {
        return index < std::ssize(is_first_) ? is_first_[static_cast<std::size_t>(index)] : index % 2 == 0;
    }

    std::vector<bool> is_first_;
    std::int64_t lead_;
    std::int64_t frames_ = std::numeric_limits<std::int32_t>::max();
    std::int64_t searched_from_ = 0;
    std::int64_t found_ = -1;
};

} // namespace chromacomb::detail
