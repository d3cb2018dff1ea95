#pragma once

#include <chromacomb/decode/detail/burst_filter.hpp>
#include <chromacomb/decode/detail/remodulator.hpp>
#include <chromacomb/signal/measured_field.hpp>

#include <memory>

namespace chromacomb::detail {

/// Turns a composite field of a hybrid standard, such as PAL-60, into the Y/C pair that decoders take.
class HybridSplitter {
public:
    /// Null for a standard that needs none.
    static std::unique_ptr<HybridSplitter> if_needed_for(const VideoFormat& format) {
        return format.spec().is_hybrid() ? std::make_unique<HybridSplitter>(format) : nullptr;
    }

    explicit HybridSplitter(const VideoFormat& format)
        : format_(format), lines_(lines_in(format.spec().active_rows, 1)),
          step_(full_turn * format.spec().carrier_frequency() / format.spec().sample_rate()),
          line_advance_(full_turn * format.spec().carrier_frequency() / format.spec().line_rate()),
          bursts_(static_cast<std::size_t>(lines_.size())), filter_(bursts_.size()), samples_(1, format.width),
          remodulator_(format) {
        // The gate keeps to the burst's flat middle, so that it gives its level too.
        constexpr double flat_share = 0.7; // Of the burst, clear of its rise and fall.
        gate_.tune(step_, flat_share * std::min(format.burst.size(), line_margin));
        remodulator_.tune(step_, line_advance_ / full_turn, format.spec().has_v_switch);
    }

    /// `index` is the field's place in its capture. A pair, or a field with no burst, stays as it is.
    void split(Field& field, std::int64_t index) {
        if (!field.chroma.empty()) {
            return;
        }
        const double advance = line_advance_ + follow_bursts(field);
        if (filter_.runs().empty()) {
            return;
        }
        const double level = filter_.amplitude();
        field.chroma.resize(field.samples.size());
        // Going by the field's own parity keeps the sequence right in a capture that starts on a second field.
        const std::int64_t first_line = lines_before_field(format_.spec(), index + (index + field.parity()) % 2);
        for (int line = 0; line < format_.height + remodulator_.reach(); ++line) {
            if (line < format_.height) {
                const int place = line - lines_.begin;
                const FilteredBurst burst = filter_[place];
                const double at_gate = std::arg(burst.direction) - full_turn / 4 + advance * place;
                remodulator_.take(field, line,
                                  {filter_.coloured().contains(std::clamp(place, 0, lines_.size() - 1)),
                                   at_gate - step_ * gate_centre(), step_, burst.v_sign});
            }
            if (const int done = line - remodulator_.reach(); done >= 0) {
                remodulator_.give(field, done, std::min(line + 1, format_.height),
                                  standard_carrier_on(format_.spec(), first_line + done), level);
            }
        }
    }

private:
    [[nodiscard]] double gate_centre() const { return (format_.burst.begin + format_.burst.end) / 2.0; }

    /// Returns how much further than the nominal carrier they advance in a line.
    double follow_bursts(const Field& field) {
        const auto height = static_cast<int>(std::ceil(standard_burst_height(format_)));
        const std::span<float> start = samples_[0].first(static_cast<std::size_t>(format_.burst.end));
        int line = lines_.begin;
        for (Phasor& burst : bursts_) {
            kernel::from_codes(field.samples.data() + std::ptrdiff_t{line++} * format_.width, format_.levels.black,
                               height, start);
            burst = gate_.at(start.data(), gate_centre());
        }
        remove_drift(bursts_, line_advance_);
        const double drift = drift_of(bursts_);
        remove_drift(bursts_, drift);
        filter_.filter(bursts_, format_.spec().has_v_switch);
        return drift;
    }

    VideoFormat format_;
    Interval lines_;
    double step_;
    double line_advance_;
    BurstGate gate_;
    std::vector<Phasor> bursts_;
    BurstFilter filter_;
    LineStore<float> samples_;
    Remodulator remodulator_;
};

} // namespace chromacomb::detail
