#pragma once

#include <chromacomb/decode/dropouts/borrower.hpp>
#include <chromacomb/decode/dropouts/filler.hpp>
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
