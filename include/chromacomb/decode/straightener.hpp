#pragma once

#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/kernel/fir.hpp>
#include <chromacomb/signal/field.hpp>
#include <chromacomb/signal/windowed.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

namespace chromacomb {

/// The fields of a source, line-locked. A 625-line signal that is sampled without a break has 4/625 of a sample more
/// in each line than is stored, so its picture leans by 1.8 samples. This moves every line back under the frame's
/// first. Any other source passes through unchanged.
///
///     Straightener source(open_capture("film.composite"));
///     decode_stream(source, make_decoder, sink);
class Straightener final : public FieldSource {
public:
    explicit Straightener(std::unique_ptr<FieldSource> source)
        : source_(std::move(source)), format_(source_->format()) {
        if (!leans(format_)) {
            return;
        }
        format_.subcarrier_locked = false;
        const Spec& spec = format_.spec();
        const double drift = 4 * spec.cycles_per_line.value() - spec.samples_per_line();
        for (int line = 0; line < 2 * format_.height; ++line) {
            shifts_.push_back(shift_by(line * drift));
        }
        stored_.resize(static_cast<std::size_t>(format_.width) + taps);
        moved_.resize(static_cast<std::size_t>(format_.width));
    }

    /// Whether fields of this format need it.
    [[nodiscard]] static bool leans(const VideoFormat& format) { return format.second_field_shift() != 0; }

    [[nodiscard]] const VideoFormat& format() const override { return format_; }

    bool read(Field& field) override {
        if (!source_->read(field)) {
            return false;
        }
        for (std::vector<std::uint16_t>* plane : {&field.samples, &field.chroma}) {
            if (!shifts_.empty() && !plane->empty()) {
                straighten(*plane, field.parity());
            }
        }
        if (!shifts_.empty()) {
            move_dropouts(field);
        }
        return true;
    }

    void skip_frames(std::int64_t count) override { source_->skip_frames(count); }

private:
    /// Enough to stay within 0.1% of a true delay up to 6 MHz.
    static constexpr std::size_t taps = 16;

    /// Sample `x` of a line is drawn from those from `x + first` on.
    struct Shift {
        int first;
        std::array<float, taps> weights;
    };

    static Shift shift_by(double samples) {
        constexpr design::KaiserSinc all_pass{.cutoff = 0.5, .reach = taps / 2.0, .beta = 7};
        Shift shift{static_cast<int>(samples) + 1 - int{taps / 2}, {}};
        const design::Taps weights = design::normalised(design::sampled(taps, shift.first - samples, all_pass));
        std::transform(weights.begin(), weights.end(), shift.weights.begin(),
                       [](double weight) { return static_cast<float>(weight); });
        return shift;
    }

    [[nodiscard]] const Shift& shift_of(int parity, int line) const {
        return shifts_[static_cast<std::size_t>(parity * format_.height + line)];
    }

    /// A run that comes to lie between two samples takes in both.
    void move_dropouts(Field& field) const {
        for (auto& [line, samples] : field.dropouts) {
            if (line >= 0 && line < format_.height && samples.begin < samples.end) {
                const int rounded_up = shift_of(field.parity(), line).first + int{taps / 2};
                samples = {std::max(samples.begin, rounded_up) - rounded_up,
                           std::clamp(samples.end, 0, format_.width) - rounded_up + 1};
            }
        }
    }

    void straighten(std::vector<std::uint16_t>& plane, int parity) {
        const auto width = static_cast<std::size_t>(format_.width);
        detail::require_size(format_, plane.size());
        straight_.resize(plane.size());
        for (int line = 0; line < format_.height; ++line) {
            const Shift& shift = shift_of(parity, line);
            load(plane, line * format_.width + shift.first);
            std::array<kernel::Term<float>, taps> terms;
            for (std::size_t k = 0; k < taps; ++k) {
                terms[k] = {stored_.data() + k, shift.weights[k]};
            }
            kernel::weighted_sum<float>(terms, moved_);
            kernel::to_codes(moved_.data(), 0, 1, {straight_.data() + static_cast<std::size_t>(line) * width, width});
        }
        plane.swap(straight_);
    }

    /// Lines follow each other without a break, so only a field's two ends have samples missing.
    void load(const std::vector<std::uint16_t>& plane, int first) {
        const int last = static_cast<int>(plane.size()) - 1;
        if (first >= 0 && first + std::ssize(stored_) <= last) {
            kernel::from_codes<float>(plane.data() + first, 0, 1, stored_);
            return;
        }
        for (float& sample : stored_) {
            sample = plane[static_cast<std::size_t>(std::clamp(first++, 0, last))];
        }
    }

    std::unique_ptr<FieldSource> source_;
    VideoFormat format_;
    std::vector<Shift> shifts_; ///< For each stored line of a frame.
    std::vector<float> stored_;
    std::vector<float> moved_;
    std::vector<std::uint16_t> straight_;
};

} // namespace chromacomb
