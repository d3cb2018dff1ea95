#pragma once

#include <chromacomb/kernel/arithmetic.hpp>
#include <chromacomb/kernel/fm.hpp>
#include <chromacomb/secam/filters.hpp>
#include <chromacomb/signal/line_store.hpp>
#include <chromacomb/signal/sync.hpp>

namespace chromacomb::secam {

/// Makes SECAM's chroma a line at a time, for `Encoder`. A capture's first line is red.
class Modulator {
public:
    /// The identification lines of the field interval are optional.
    Modulator(const VideoFormat& format, bool sends_identification)
        : sends_identification_(sends_identification),
          lines_(line_count, chromacomb::detail::round_up(format.width, line_granule)) {
        const Interval active = Secam::spec.active;
        for (int x = 0; x < format.width; ++x) {
            const auto place = static_cast<std::size_t>(x);
            const auto gate_until = [=](int end) {
                const double inside = std::min(x - carrier_start * sample_rate, static_cast<double>(end - x));
                return static_cast<float>(carrier_amplitude * std::clamp(0.5 + inside / gate_edge, 0.0, 1.0));
            };
            lines_[whole_gate][place] = gate_until(active.end + gate_edge);
            lines_[half_gate][place] = gate_until(active.end + gate_edge - format.width / 2);
            for (const bool is_red : {false, true}) {
                const Channel& own = channel(is_red);
                const double share = std::clamp((x - active.begin) / sample_rate / own.rise, 0.0, 1.0);
                lines_[is_red ? red_ramp : blue_ramp][place] =
                    static_cast<float>(share * own.identification / own.per_unit);
            }
        }
    }

    /// `u`, `v` and `chroma` are working lines of the whole width. `time` counts lines from the capture's start.
    void modulate(const float* u, const float* v, std::int64_t time, std::span<float> chroma) {
        chromacomb::detail::require(!chroma.empty() && chroma.size() <= lines_[whole_gate].size(),
                                    "a line of chroma must have its format's width");
        const Spec& spec = Secam::spec;
        const auto in_frame = static_cast<int>(time % spec.lines_per_frame);
        const int line = in_frame % spec.lines_per_field();
        const bool is_red = time % 2 == 0;
        const bool identifies = sends_identification_ && identification_lines.contains(line);
        if (!identifies && !colour_lines.contains(line)) {
            std::fill(chroma.begin(), chroma.end(), 0.0F);
            return;
        }
        const float* ramp = lines_[is_red ? red_ramp : blue_ramp].data();
        run(emphasis_, identifies ? ramp : is_red ? v : u, chroma);
        to_frequency(channel(is_red), chroma);

        // The carrier starts inverted on every third line, and again in every second field.
        chroma[0] += (time % 3 == 2) != (in_frame >= spec.lines_per_field()) ? 0.5F : 0.0F;
        run(integrator_, chroma.data(), chroma);
        kernel::modulate_phase(chroma.data(), chroma);
        run(anti_bell_, chroma.data(), chroma);
        const bool is_half = sync_pulse_at(spec, 2 * in_frame + 1) != SyncPulse::none;
        kernel::multiply<float>(chroma.data(), lines_[is_half ? half_gate : whole_gate].data(), chroma);
    }

private:
    enum Line { whole_gate, half_gate, red_ramp, blue_ramp, line_count };

    static constexpr int gate_edge = 6; ///< In samples.

    static void run(Recursive& filter, const float* in, std::span<float> out) {
        filter.reset();
        filter.process({in, out.size()}, out);
    }

    /// From a colour difference to cycles a sample, less the quarter that `modulate_phase` supplies.
    static void to_frequency(const Channel& own, std::span<float> line) {
        using kernel::FloatPack;
        const auto beyond_quarter = [](double hertz) {
            return FloatPack(static_cast<float>(hertz / sample_rate - 0.25));
        };
        const FloatPack gain(static_cast<float>(own.per_unit / sample_rate));
        const FloatPack rest = beyond_quarter(own.rest);
        const FloatPack lowest = beyond_quarter(lowest_frequency);
        const FloatPack highest = beyond_quarter(highest_frequency);
        kernel::for_each_whole_pack<float>(line.size(), [=](auto at) {
            at.store(line.data(), kernel::clamp(kernel::fma(at(line.data()), gain, rest), lowest, highest));
        });
    }

    bool sends_identification_;
    LineStore<float> lines_;
    Recursive emphasis_{pre_emphasis(sample_rate)};
    Recursive integrator_{TransferFunction{{0.5, 0.5}, {1, -1}}};
    Recursive anti_bell_{anti_bell(sample_rate)};
};

} // namespace chromacomb::secam
