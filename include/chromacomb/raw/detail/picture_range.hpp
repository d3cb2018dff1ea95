#pragma once

#include <chromacomb/raw/settings.hpp>
#include <chromacomb/sync/detail/tolerances.hpp>
#include <chromacomb/sync/synced_line.hpp>

namespace chromacomb::detail {

/// The gain control. It places black and white by the depth of sync, or where the settings say. Levels that are given
/// by hand keep their height above the first field's blanking, so the clamp still works.
class PictureRange {
public:
    /// The signal has the sync depth and set-up of `levels`, and a `polarity` of 1 or -1.
    PictureRange(const Spec& levels, const RawSettings& settings, double polarity)
        : levels_(&levels), given_black_(settings.black), given_white_(settings.white), polarity_(polarity) {}

    /// The mean of the last field, in the signal's units with sync at the bottom.
    [[nodiscard]] double blanking() const { return blanking_; }

    /// Above blanking.
    [[nodiscard]] double black() const { return black_; }
    [[nodiscard]] double white() const { return white_; }

    /// The amplitude that a standard burst has.
    [[nodiscard]] double standard_burst() const {
        return levels_->burst_amplitude * (white_ - black_) / (1 - set_up());
    }

    /// Takes a clamped field, and the `depth` of its sync. Throws an `Error` if the given levels are upside down.
    void measure(FieldLines lines, double depth) {
        blanking_ = 0;
        for (const SyncedLine& line : lines) {
            blanking_ += line.blanking / lines.count();
        }
        const double first_blanking = first_blanking_.value_or(blanking_);
        first_blanking_ = first_blanking;
        const auto height_of = [&](double value) { return polarity_ * value - first_blanking; };
        const auto value_at = [&](double height) { return polarity_ * (first_blanking + height); };
        white_ = given_white_ ? height_of(*given_white_) : std::max(depth, least_depth) / levels_->sync_depth;
        black_ = given_black_ ? height_of(*given_black_) : set_up() * white_;
        if (!(white_ > black_ && white_ > 0)) {
            fail("white at %g must lie %s black at %g, and blanking at %g", value_at(white_),
                 polarity_ > 0 ? "above" : "below, in this inverted signal,", value_at(black_), value_at(0));
        }
    }

private:
    /// The share of blanking to white that lies below black.
    [[nodiscard]] double set_up() const {
        const Levels& codes = levels_->levels;
        return static_cast<double>(codes.black - codes.blanking) / (codes.white - codes.blanking);
    }

    const Spec* levels_;
    std::optional<double> given_black_;
    std::optional<double> given_white_;
    double polarity_;
    std::optional<double> first_blanking_;
    double blanking_ = 0;
    double black_ = 0;
    double white_ = 1;
};

} // namespace chromacomb::detail
