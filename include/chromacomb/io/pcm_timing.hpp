#pragma once

#include <chromacomb/io/capture_notes.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

namespace chromacomb {

/// A stretch of a sound file, which runs to the start of the next. All three are counts of samples.
struct SoundPiece {
    std::int64_t start = 0;   ///< Its place in the file.
    std::int64_t skipped = 0; ///< How much of its beginning is left out.
    std::int64_t silence = 0; ///< How much silence goes before the rest.

    bool operator==(const SoundPiece&) const = default;
};

/// Which samples of a `.pcm` file go with each stored field.
///
///     const PcmTiming timing(capture.field_notes(), 44'100 / 50.0, samples_in_file);
///     for (const SoundPiece& piece : timing.follow(stored_fields_shown)) { /* ... */ }
class PcmTiming {
public:
    /// For a sound file of `file_samples`, beside a capture with these `fields`.
    PcmTiming(std::span<const FieldNotes> fields, double samples_per_field, std::int64_t file_samples)
        : per_field_(samples_per_field), file_samples_(file_samples) {
        // Some tools write a count of 0 for every field.
        const bool has_counts = std::any_of(
            fields.begin(), fields.end(), [](const FieldNotes& field) { return field.sound_samples.value_or(0) > 0; });
        const auto lay_out = [&](double uncounted_padding) {
            starts_.assign(1, 0);
            double end = 0;
            for (const FieldNotes& field : fields) {
                if (field.is_padding && field.sound_samples.value_or(0) == 0) {
                    end += uncounted_padding;
                } else {
                    end += has_counts && field.sound_samples ? *field.sound_samples : per_field_;
                }
                starts_.push_back(std::llround(end));
            }
            return misfit();
        };
        // Whether the file has silence for padding that has no count, only its length tells.
        const double misfit_with_silence = lay_out(per_field_);
        if (misfit_with_silence <= lay_out(0) && (!has_counts || misfit_with_silence < 1)) {
            lay_out(per_field_);
        }
    }

    /// How far the file's length is from what the notes add up to, in fields.
    [[nodiscard]] double misfit() const {
        return static_cast<double>(std::abs(file_samples_ - starts_.back())) / per_field_;
    }

    /// The pieces that keep the sound within half a field of these stored fields, shown one after another.
    /// There is only one unless fields were padded, dropped or repeated, or the counts drift.
    [[nodiscard]] std::vector<SoundPiece> follow(std::span<const std::int64_t> shown) const {
        std::vector<SoundPiece> pieces{{shown.empty() ? 0 : start_of(shown.front())}};
        std::int64_t lead = pieces.front().start; // Of the place in the file over the place in the result.
        for (std::size_t i = 1; i < shown.size(); ++i) {
            const std::int64_t reached = lead + std::llround(static_cast<double>(i) * per_field_);
            const std::int64_t wanted = start_of(shown[i]);
            const std::int64_t error = wanted - reached;
            if (static_cast<double>(std::abs(error)) <= per_field_ / 2) {
                continue;
            }
            if (const std::int64_t at = std::min(wanted, reached); at > pieces.back().start + pieces.back().skipped) {
                pieces.push_back({at});
            }
            (error > 0 ? pieces.back().skipped : pieces.back().silence) += std::abs(error);
            lead += error;
        }
        return pieces;
    }

private:
    [[nodiscard]] std::int64_t start_of(std::int64_t field) const {
        const std::int64_t known = std::clamp<std::int64_t>(field, 0, std::ssize(starts_) - 1);
        return starts_[static_cast<std::size_t>(known)] + std::llround(static_cast<double>(field - known) * per_field_);
    }

    double per_field_;
    std::int64_t file_samples_;
    std::vector<std::int64_t> starts_; ///< Of each field, and the end of the last.
};

} // namespace chromacomb
