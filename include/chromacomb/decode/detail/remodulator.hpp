#pragma once

#include <chromacomb/decode/detail/burst_gate.hpp>
#include <chromacomb/kernel/carrier.hpp>
#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/kernel/heterodyne.hpp>
#include <chromacomb/signal/measured_field.hpp>
#include <chromacomb/signal/windowed.hpp>

namespace chromacomb::detail {

/// The carrier that a line of composite has, whatever the standard's may be.
struct SentCarrier {
    bool has_colour = false;
    double phase = 0; ///< θ at the line's sample 0, in radians.
    double step = 0;  ///< Its advance in each sample.
    float v_sign = 1;
};

/// Turns composite with any carrier into a Y/C pair with the standard's, which every comb can then decode. It
/// works in place, a line at a time: `take` a line, and `give` it once the lines that its comb may use are in.
class Remodulator {
public:
    explicit Remodulator(const VideoFormat& format)
        : format_(format), width_(round_up(format.width, line_granule)), held_(planes * ring, width_),
          out_(outputs, width_) {}

    /// `step` is as in `SentCarrier`, and the carrier makes `cycles` in a line.
    void tune(double step, double cycles, bool has_v_switch) {
        design_band(step);
        reach_ = has_v_switch ? 2 : 1;
        // Luma that is the same on the neighbours appears on them turned by their phase, and this depth cancels it.
        // As the turn nears none, no depth can, and the band-pass is left to itself.
        const double contrast = 1 - std::cos(full_turn * cycles * reach_);
        constexpr double depth_per_contrast = 0.9; // How the depth grows while the contrast is too low to cancel.
        constexpr double least_cancelled = 1.4;    // The lowest contrast that is cancelled in full.
        comb_.depth =
            static_cast<float>(std::min(depth_per_contrast * contrast, 1 / std::max(contrast, least_cancelled)));
    }

    /// How many lines above and below the comb uses.
    [[nodiscard]] int reach() const { return reach_; }

    void take(const Field& field, int line, const SentCarrier& sent) {
        const kernel::BasebandLine held = held_line(line);
        sent_[static_cast<std::size_t>(line % ring)] = sent;
        if (sent.has_colour) {
            kernel::from_codes<float>(&field.samples[start_of(line)], format_.levels.black, format_.levels.range(),
                                      {held.whole, stored_width()});
            kernel::oscillate(sent.phase, sent.step, {held.cos, width()}, {held.sin, width()});
            kernel::to_baseband(held, band_, width());
        }
    }

    /// Replaces `line` by its luma, and puts its colour on `carrier` in the chroma plane. That gets a clean burst at
    /// `burst_level`, as a share of the standard's, and then `gain`. Lines before `taken` have been taken.
    void give(Field& field, int line, int taken, LineCarrier carrier, double burst_level, float gain = 1) {
        const std::span chroma(&field.chroma[start_of(line)], stored_width());
        if (!sent_on(line).has_colour) {
            std::fill(chroma.begin(), chroma.end(), static_cast<std::uint16_t>(Field::chroma_zero));
            return;
        }
        const auto is_usable = [&](int other) {
            return other >= 0 && other < taken && sent_on(other).has_colour &&
                   sent_on(other).v_sign == sent_on(line).v_sign;
        };
        const int above = is_usable(line - reach_) ? line - reach_ : line;
        const int below = is_usable(line + reach_) ? line + reach_ : above;
        kernel::comb_baseband(held_line(above), held_line(line), held_line(below), comb_, out_[u].data(),
                              out_[v].data(), out_[luma]);
        kernel::to_codes(out_[luma].data(), format_.levels.black, format_.levels.range(),
                         {&field.samples[start_of(line)], stored_width()});

        draw_burst(sent_on(line).v_sign, burst_level);
        const LineCarrier scaled{gain * carrier.cos, gain * carrier.sin, carrier.v_sign * sent_on(line).v_sign};
        kernel::modulate(out_[u].data(), out_[v].data(), scaled, out_[luma]);
        kernel::to_codes(out_[luma].data(), Field::chroma_zero, format_.levels.range(), chroma);
    }

private:
    enum Output { luma, u, v, outputs };
    static constexpr int planes = 6;
    static constexpr int ring = 5;
    /// In hertz to each side of the carrier, 6 dB down.
    static constexpr double half_band = 1.45e6;

    [[nodiscard]] std::size_t width() const { return static_cast<std::size_t>(width_); }
    [[nodiscard]] std::size_t stored_width() const { return static_cast<std::size_t>(format_.width); }
    [[nodiscard]] std::size_t start_of(int line) const { return static_cast<std::size_t>(line) * stored_width(); }
    [[nodiscard]] const SentCarrier& sent_on(int line) const { return sent_[static_cast<std::size_t>(line % ring)]; }

    kernel::BasebandLine held_line(int line) {
        const auto plane = [&](int number) { return held_[line % ring * planes + number].data(); };
        return {plane(0), plane(1), plane(2), plane(3), plane(4), plane(5)};
    }

    /// Both filters have a gain of exactly one at the carrier and none at zero frequency, so flat colour leaves no
    /// dots.
    void design_band(double step) {
        constexpr std::size_t count = kernel::AnalyticTaps::reach + 1;
        constexpr double window_beta = 4;
        const double cutoff = half_band / format_.spec().sample_rate();
        std::array<double, count> window{};
        std::array<Phasor, count> taps{};
        double window_sum = 0;
        double at_zero = 0;
        for (std::size_t k = 0; k < count; ++k) {
            const auto distance = static_cast<double>(k);
            window[k] = (k == 0 ? 1 : 2) * design::kaiser(distance / count, window_beta);
            taps[k] = window[k] * design::sinc(2 * cutoff * distance) * std::polar(1.0, step * distance);
            window_sum += window[k];
            at_zero += taps[k].real();
        }
        double in_phase_gain = 0;
        double quadrature_gain = 0;
        for (std::size_t k = 0; k < count; ++k) {
            taps[k] -= window[k] * at_zero / window_sum;
            in_phase_gain += taps[k].real() * std::cos(step * static_cast<double>(k));
            quadrature_gain += taps[k].imag() * std::sin(step * static_cast<double>(k));
        }
        band_.in_phase[0] = static_cast<float>(taps[0].real() / in_phase_gain);
        for (std::size_t k = 1; k < count; ++k) {
            band_.in_phase[k] = static_cast<float>(taps[k].real() / in_phase_gain / 2);
            band_.quadrature[k - 1] = static_cast<float>(taps[k].imag() / quadrature_gain / 2);
        }
    }

    /// Replaces all that comes before the picture. `give` takes the switch off again.
    void draw_burst(float v_sign, double level) {
        const Spec& spec = format_.spec();
        const double height = level * standard_burst_height(format_) / format_.levels.range();
        const auto part = static_cast<float>(height * (spec.has_v_switch ? std::sqrt(0.5) : 1));
        const auto draw = [&](Output axis, float value) {
            float* line = out_[axis].data();
            std::fill(line, line + format_.burst.begin, 0.0F);
            std::fill(line + format_.burst.begin, line + format_.burst.end, value);
        };
        draw(u, -part);
        draw(v, spec.has_v_switch ? part * v_sign : 0);
    }

    VideoFormat format_;
    int width_;
    LineStore<float> held_;
    LineStore<float> out_;
    std::array<SentCarrier, ring> sent_{};
    kernel::AnalyticTaps band_;
    kernel::BasebandComb comb_;
    int reach_ = 1;
};

} // namespace chromacomb::detail
