#pragma once

#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/restore/field_stage.hpp>
#include <chromacomb/restore/framing_meter.hpp>

namespace chromacomb::restore {

/// The field stage that moves a field that is stored too high or low, and mends fields that are marked with the wrong
/// parity. Each of those takes the next one's picture, which has the parity of its mark, so frames keep their order in
/// time. A progressive source has no such neighbour, and is left alone.
class Reframe {
    /// The sum of the middle of each row, which sideways motion hardly changes.
    using Profile = std::vector<float>;

public:
    static constexpr std::string_view name = "framing";
    static constexpr int reach = 1;

    /// What `measure` hands to `mend`.
    class Reading {
        friend Reframe;

        std::optional<Framing> framing_;
        Profile profile_;
        /// A copy of a field with the wrong mark. Only the field before it reads this, and takes its memory.
        std::unique_ptr<Field> misplaced_;
    };

    explicit Reframe(const StageSetup& setup) : format_(setup.format), meter_(setup.format) {}

    Reading measure(const Field& field) {
        Reading reading;
        reading.framing_ = meter_.measure(field);
        if (reading.framing_) {
            reading.profile_ = profile_of(field);
            if (reading.framing_->is_first != field.is_first) {
                reading.misplaced_ = std::make_unique<Field>(field);
            }
        }
        return reading;
    }

    bool mend(Field& field, const Around<Reading>& readings) const {
        const Reading& own = readings.own();
        const Reading* next = readings[1];
        Field later = next != nullptr && next->misplaced_ ? std::move(*next->misplaced_) : Field();
        if (!own.framing_) {
            return false;
        }
        if (own.misplaced_) {
            if (later.samples.empty() || !next->framing_ || next->framing_->is_first != field.is_first) {
                return false;
            }
            later.is_first = field.is_first;
            field = std::move(later);
            raise(field, next->framing_->slip);
            return true;
        }
        if (own.framing_->slip == 0 || picture_objects(readings, *own.framing_)) {
            return false;
        }
        raise(field, own.framing_->slip);
        return true;
    }

private:
    [[nodiscard]] Profile profile_of(const Field& field) const {
        std::array<float, 256> middle{};
        const auto width = static_cast<std::size_t>(format_.width);
        Profile profile(static_cast<std::size_t>(format_.height));
        for (std::size_t first = (width + static_cast<std::size_t>(format_.spec().active.begin) - middle.size()) / 2;
             float& sum : profile) {
            kernel::from_codes<float>(field.samples.data() + first, 0, 1, middle, width);
            sum = kernel::sum(middle.data(), middle.size());
            first += width;
        }
        return profile;
    }

    /// Sync that was made anew can slip while the picture stays. The picture then matches the fields beside it
    /// clearly better where it is.
    [[nodiscard]] bool picture_objects(const Around<Reading>& readings, Framing framing) const {
        constexpr double clearly = 1.5;
        std::vector<std::pair<const Profile*, int>> others; // With how much lower each has the row above ours.
        for (const Reading* other : {readings[-1], readings[1]}) {
            if (other != nullptr && other->framing_) {
                const int lower = other->framing_->slip - (framing.is_first ? 1 : 0);
                // A progressive source has its rows at the same heights in every field.
                if (other->framing_->is_first == framing.is_first) {
                    return true;
                }
                others.emplace_back(&other->profile_, lower);
            }
        }
        const auto mismatch = [&](int slip) {
            double sum = 0;
            for (int row = 2 * FramingMeter::most_slip; row < format_.height - 2 * FramingMeter::most_slip; ++row) {
                float difference = 0;
                for (const auto& [profile, lower] : others) {
                    difference += profile->begin()[row + lower] + profile->begin()[row + lower + 1] -
                                  2 * readings.own().profile_.begin()[row + slip];
                }
                sum += std::abs(difference);
            }
            return sum;
        };
        return mismatch(framing.slip) > clearly * mismatch(0);
    }

    /// Rows that leave one end come in at the other, where any that should hold picture are listed as lost.
    void raise(Field& field, int rows) const {
        const int turn = chromacomb::detail::wrap(rows, format_.height);
        for (std::vector<std::uint16_t>* plane : {&field.samples, &field.chroma}) {
            if (!plane->empty()) {
                std::rotate(plane->begin(), plane->begin() + turn * format_.width, plane->end());
            }
        }
        for (Dropout& dropout : field.dropouts) {
            dropout.line = chromacomb::detail::wrap(dropout.line - rows, format_.height);
        }
        const Interval picture = lines_in(format_.spec().active_rows, field.parity());
        for (int row = picture.begin; row < picture.end; ++row) {
            if (row + rows < 0 || row + rows >= format_.height) {
                field.dropouts.push_back({row, {0, format_.width}});
            }
        }
    }

    VideoFormat format_;
    FramingMeter meter_;
};

} // namespace chromacomb::restore
