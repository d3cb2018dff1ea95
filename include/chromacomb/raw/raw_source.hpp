#pragma once

#include <chromacomb/raw/receiver.hpp>
#include <chromacomb/released/burst_lock.hpp> // kept for released programs
#include <chromacomb/released/detect.hpp>     // kept for released programs

namespace chromacomb {

/// A `Receiver` that reads its own input, as a `FieldSource`. It ends at the last whole field.
///
///     RawSource source([&](std::span<std::byte> bytes) { return file.read(bytes); }, {RawFormat::s16, 28636363});
///     decode_stream(source, [&] { return make_preset("pal2d", source.format()); }, sink);
class RawSource final : public RawFields {
public:
    /// Reads until it finds sync, and throws an `Error` if there is none.
    RawSource(ByteReader read_bytes, const RawSettings& settings)
        : read_bytes_(std::move(read_bytes)), stored_as_(settings.format), receiver_(settings),
          block_(block_samples * bytes_per_sample(settings.format)) {
        for (double samples = 0; !receiver_.is_locked(); samples += block_samples) {
            if (has_ended_ || samples > (settings.patience + time_to_lock) * settings.sample_rate) {
                give_up(has_ended_ ? "the signal"
                                   : "the first " + std::to_string(std::llround(settings.patience)) + " s");
            }
            feed();
        }
    }

    [[nodiscard]] const VideoFormat& format() const override { return receiver_.format(); }
    [[nodiscard]] Fraction field_rate() const override { return receiver_.field_rate(); }

    /// It can be a field or two ahead of `read`.
    [[nodiscard]] const RawStatus& status() const override { return receiver_.status(); }

    bool read(Field& field) override {
        while (waiting_ == 0 && !has_ended_) {
            feed();
        }
        if (waiting_ == 0) {
            detail::require(status().fields >= 2, "the signal ends before its first whole frame");
            return false;
        }
        std::swap(field, queue_.front());
        pop();
        return true;
    }

    /// The locks still follow every field, so what comes after is exactly what a whole decode gives.
    void skip_frames(std::int64_t count) override {
        std::int64_t fields = 2 * std::clamp<std::int64_t>(count, 0, std::numeric_limits<std::int64_t>::max() / 2);
        for (; fields > 0 && waiting_ > 0; --fields) {
            pop();
        }
        receiver_.skip_fields(fields);
    }

private:
    static constexpr std::size_t block_samples = 32768;
    /// In seconds: a little more than one search of the receiver's.
    static constexpr double time_to_lock = 0.05;

    [[noreturn]] void give_up(const std::string& where) const {
        throw Error(receiver_.has_seen_lines()
                        ? "no field sync in " + where + ": it has lines, but no whole field of about 525 or 625"
                        : "no sync in " + where + ": check the sample format and rate");
    }

    /// Fields that have been read stay behind the waiting ones, to lend their memory.
    void pop() {
        std::rotate(queue_.begin(), queue_.begin() + 1, queue_.begin() + static_cast<std::ptrdiff_t>(waiting_--));
    }

    void keep(Field& field) {
        queue_.resize(std::max(queue_.size(), waiting_ + 1));
        std::swap(queue_[waiting_++], field);
    }

    void feed() {
        const std::size_t count = detail::read_samples(read_bytes_, stored_as_, block_);
        const auto sink = [this](Field& field) { keep(field); };
        visit_raw_format(stored_as_, [&]<class Sample>(Sample) {
            receiver_.push(std::span(reinterpret_cast<const Sample*>(block_.data()), count), sink);
        });
        has_ended_ = count < block_samples;
        if (has_ended_) {
            receiver_.finish(sink);
        }
    }

    ByteReader read_bytes_;
    RawFormat stored_as_;
    Receiver receiver_;
    AlignedVector<std::byte> block_;
    std::vector<Field> queue_;
    std::size_t waiting_ = 0;
    bool has_ended_ = false;
};

} // namespace chromacomb
