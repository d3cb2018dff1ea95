#pragma once

#include <chromacomb/raw/detail/field_timer.hpp>

namespace chromacomb::detail {

/// Decides how many fields come out for each stretch between two boundaries, so that first and second fields
/// alternate, and the video keeps time with its sound through gaps, edits and false field syncs.
class FieldLedger {
public:
    /// A stretch that lasted `duration` fields ends at `next`. Gives 0 to drop it, 1 to deliver it, or 2 to add a black
    /// field after it. `is_first_due` says whether the output's next field is a first one.
    int fields_for(double duration, const FieldBoundary& next, bool is_first_due) {
        const double lag = lag_ + duration;
        const int fields = choose(lag, next, is_first_due);
        // A field that ends on time pays for itself whatever its length, since a source may change that.
        const bool is_ordinary = next.is_on_time && fields == 1;
        if (!is_ordinary) {
            lag_ = lag - fields;
        }
        return fields;
    }

private:
    /// In fields. Beyond the first, one more field is nearer to the true time than none. Beyond the second, the
    /// output is further ahead than keeping the order of fields can explain.
    static constexpr double behind = 0.5;
    static constexpr double far_ahead = -1.5;

    static int choose(double lag, const FieldBoundary& next, bool is_first_due) {
        const bool is_interlaced = next.is_first.has_value();
        if (!is_interlaced) {
            return lag > behind || next.is_on_time ? 1 : 0;
        }
        const bool needs_even_count = next.is_first == is_first_due;
        if (needs_even_count) {
            return lag > behind ? 2 : 0;
        }
        // In a storm of field syncs, keeping time matters more than the order.
        return lag < far_ahead && !next.is_on_time ? 0 : 1;
    }

    double lag_ = 0; ///< Fields by which the output lags the time that has passed.
};

} // namespace chromacomb::detail
