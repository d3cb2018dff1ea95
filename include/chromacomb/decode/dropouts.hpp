#pragma once

#include <chromacomb/decode/dropouts/borrower.hpp>
#include <chromacomb/signal/dropout.hpp>
#include <chromacomb/signal/field.hpp>
#include <chromacomb/signal/measured_field.hpp>
#include <chromacomb/signal/windowed.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace chromacomb {

/// Fills dropouts from the undamaged lines of the same field, before separation. Chroma and fine detail come
/// from the nearest lines of matching carrier phase, two away in NTSC and four in PAL, and coarser luma from the
/// nearest lines of all. Lines outside the picture hold data, and are left alone.
///
/// No other line has the phase of SECAM's carrier, so there it fills in luma alone. The decoder finds that the carrier
/// is missing, and takes the colour from the lines around.
///
///     DropoutFiller filler(format);
///     filler.fill(field, dropouts);
class DropoutFiller {
public:
    explicit DropoutFiller(const VideoFormat& format) : format_(format) {}

    /// Dropouts may overlap, and may reach outside the field.
    void fill(Field& field, std::span<const Dropout> dropouts) {
        if (dropouts.empty()) {
            return;
        }
        detail::require_size(format_, field);
        const detail::Damage damage(format_, field.parity(), dropouts);
        for (const auto& [line, run] : damage.runs()) {
            fill_run(field, damage, line, run);
        }
    }

private:
    /// How far to each side the luma filter reads.
    static constexpr int margin = 12;

    /// In cycles a sample. That filter stops short of chroma's sidebands, or of SECAM's carrier.
    static constexpr double luma_cutoff = 0.07;
    static constexpr double secam_luma_cutoff = 0.15;
    static constexpr double window_beta = 4;

    using Donors = detail::Damage::Donors;

    [[nodiscard]] bool is_secam() const { return format_.spec().is_secam(); }

    [[nodiscard]] std::size_t index(int line, int x) const {
        return static_cast<std::size_t>(line * format_.width + x);
    }

    void fill_run(Field& field, const detail::Damage& damage, int line, Interval run) {
        const Interval read{run.begin - margin, run.end + margin};
        const std::optional<Donors> in_phase = damage.nearest_donors(line, read, format_.spec().line_period());
        const std::optional<Donors> nearest = damage.nearest_donors(line, read, 1);
        if (!in_phase || !nearest) {
            return;
        }
        const auto mean = [this](const std::vector<std::uint16_t>& plane, Donors donors, int x) {
            x = std::clamp(x, 0, format_.width - 1);
            return (plane[index(donors.first, x)] + plane[index(donors.second, x)]) / 2.0;
        };
        const auto put = [&](std::vector<std::uint16_t>& plane, int x, double value) {
            plane[index(line, x)] = static_cast<std::uint16_t>(std::lrint(std::clamp(value, 0.0, 65535.0)));
        };
        if (!field.chroma.empty()) {
            for (int x = run.begin; x < run.end; ++x) {
                put(field.samples, x, mean(field.samples, *nearest, x));
                put(field.chroma, x, is_secam() ? Field::chroma_zero : mean(field.chroma, *in_phase, x));
            }
            return;
        }
        const auto with_carrier = [&](int x) { return is_secam() ? 0 : mean(field.samples, *in_phase, x); };
        difference_.clear();
        for (int x = run.begin - margin; x < run.end + margin; ++x) {
            difference_.push_back(mean(field.samples, *nearest, x) - with_carrier(x));
        }
        for (int x = run.begin; x < run.end; ++x) {
            put(field.samples, x,
                std::inner_product(luma_filter_.begin(), luma_filter_.end(), difference_.begin() + (x - run.begin),
                                   with_carrier(x)));
        }
    }

    VideoFormat format_;
    design::Taps luma_filter_ =
        design::low_pass(2 * margin + 1, is_secam() ? secam_luma_cutoff : luma_cutoff, window_beta);
    std::vector<double> difference_;
};

/// The fields of a source with the dropouts that it lists filled in: from the fields around each where the picture is
/// still, and as `DropoutFiller` does elsewhere. It reads a few fields ahead.
///
///     DropoutConcealer source(open_capture("film.tbc"));
///     decode_stream(source, make_decoder, sink);
class DropoutConcealer final : public FieldSource {
public:
    explicit DropoutConcealer(std::unique_ptr<DropoutSource> source)
        : source_(std::move(source)), filler_(source_->format()), borrower_(source_->format()) {}

    [[nodiscard]] const VideoFormat& format() const override { return source_->format(); }
    [[nodiscard]] Fraction field_rate() const override { return source_->field_rate(); }

    bool read(Field& field) override {
        while (!ended_ && end_ <= next_ + after) {
            read_ahead();
        }
        if (next_ >= end_) {
            // The fields before a fault have all been given.
            if (fault_) {
                std::rethrow_exception(fault_);
            }
            return false;
        }
        detail::Borrower::Window window{};
        for (std::int64_t index = next_ - before; const detail::PatchedField*& other : window) {
            other = index >= 0 && index < end_ ? &slot(index) : nullptr;
            ++index;
        }
        field = slot(next_++).field;
        if (!format().spec().is_secam()) {
            borrower_.fill(window, field);
        }
        return true;
    }

    /// The fields that follow are the same as if it had read these.
    void skip_frames(std::int64_t count) override {
        next_ += 2 * std::clamp<std::int64_t>(count, 0, (longest_capture - next_) / 2);
        if (const std::int64_t frames = (next_ - before - end_) / 2; frames > 0 && !ended_) {
            source_->skip_frames(frames);
            end_ += 2 * frames;
        }
    }

private:
    static constexpr int before = detail::Borrower::fields_before;
    static constexpr int after = detail::Borrower::fields_after;
    static constexpr std::int64_t longest_capture = std::int64_t{1} << 62;

    detail::PatchedField& slot(std::int64_t index) { return fields_[static_cast<std::size_t>(index) % fields_.size()]; }

    void read_ahead() {
        auto& [field, damage] = slot(end_);
        try {
            ended_ = !source_->read(field);
            if (!ended_) {
                detail::require_size(format(), field);
                const std::span<const Dropout> dropouts = source_->dropouts();
                filler_.fill(field, dropouts);
                damage = detail::Damage(format(), field.parity(), dropouts);
                ++end_;
            }
        } catch (...) {
            ended_ = true;
            fault_ = std::current_exception();
        }
    }

    std::unique_ptr<DropoutSource> source_;
    DropoutFiller filler_;
    detail::Borrower borrower_;
    std::array<detail::PatchedField, before + 1 + after> fields_;
    std::int64_t next_ = 0; ///< To give.
    std::int64_t end_ = 0;  ///< To read.
    bool ended_ = false;
    std::exception_ptr fault_;
};

} // namespace chromacomb
