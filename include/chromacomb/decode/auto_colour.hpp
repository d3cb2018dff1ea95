#pragma once

#include <chromacomb/decode/burst.hpp>
#include <chromacomb/decode/detail/hybrid_splitter.hpp>

namespace chromacomb {

/// The gain that brings a burst at `level`, as a share of the standard's, back to that height.
constexpr float colour_gain_for(double level) {
    constexpr double most = 8; // 18 dB either way.
    return level > 0 ? static_cast<float>(std::clamp(1 / level, 1 / most, most)) : 1;
}

/// Automatic colour gain, as a television has it: a cable, tuner or deck weakens burst and chroma alike, so each
/// field's `colour_gain` is set from its bursts. A `Receiver` does this itself.
///
///     AutoColour source(open_capture("tape.tbc"));
class AutoColour final : public FieldSource {
public:
    explicit AutoColour(std::unique_ptr<FieldSource> source)
        : source_(std::move(source)), meter_(format()), splitter_(detail::HybridSplitter::if_needed_for(format())) {}

    [[nodiscard]] const VideoFormat& format() const override { return source_->format(); }
    [[nodiscard]] Fraction field_rate() const override { return source_->field_rate(); }

    void skip_frames(std::int64_t count) override {
        source_->skip_frames(count);
        index_ += 2 * count;
    }

    bool read(Field& field) override {
        field.chroma.clear();
        if (!source_->read(field)) {
            return false;
        }
        detail::require_size(format(), field);
        if (splitter_) {
            splitter_->split(field, index_++);
        }
        meter_.measure(field, carrier_);
        field.colour_gain = colour_gain_for(meter_.level(field, carrier_));
        return true;
    }

private:
    std::unique_ptr<FieldSource> source_;
    BurstMeter meter_;
    std::unique_ptr<detail::HybridSplitter> splitter_;
    FieldCarrier carrier_;
    std::int64_t index_ = 0;
};

} // namespace chromacomb
