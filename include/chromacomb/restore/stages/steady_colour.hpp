#pragma once

#include <chromacomb/kernel/quadrature.hpp>
#include <chromacomb/restore/colour_filler.hpp>
#include <chromacomb/restore/colour_flicker.hpp>
#include <chromacomb/restore/field_stage.hpp>

namespace chromacomb::restore {

/// The field stage that evens out hue and strength between heads and in bands, and fills a field that lost its colour.
class SteadyColour {
public:
    static constexpr std::string_view name = "colour-flicker";
    static constexpr int reach = 2;

    explicit SteadyColour(const StageSetup& setup)
        : format_(setup.format), meter_(format_), filler_(format_),
          lines_(2, chromacomb::detail::round_up(format_.width, line_granule)) {}

    ColourSketch measure(const Field& field) { return {format_, field, meter_}; }

    bool mend(Field& field, const Around<ColourSketch>& sketches) {
        if (filler_.fill(field, sketches)) {
            return true;
        }
        const std::vector<std::complex<float>> gains = measure_colour_flicker(format_, sketches);
        for (int line = sketches.own().lines().begin; const std::complex<float> gain : gains) {
            turn(field, line++, gain);
        }
        return !gains.empty();
    }

private:
    static constexpr int lead_in = 12; ///< Samples before the picture that a demodulator reads. The burst ends sooner.

    /// Multiplies a line's colour by `gain`, and leaves its burst.
    void turn(Field& field, int line, std::complex<float> gain) {
        const bool is_pair = !field.chroma.empty();
        const auto width = static_cast<std::size_t>(format_.width);
        const std::span codes =
            std::span(is_pair ? field.chroma : field.samples).subspan(static_cast<std::size_t>(line) * width, width);
        const int zero = field.colour_zero(format_.levels);
        kernel::from_codes(codes.data(), zero, 1, lines_[0].first(width));
        // In composite, the change passes through sin⁴ and sin³ of the frequency, which spare coarse luma.
        const float more = gain.real() - 1;
        const float ahead = gain.imag();
        const auto even =
            is_pair ? std::array{gain.real(), 0.0F, 0.0F} : std::array{1 + more * 6 / 16, -more / 4, more / 16};
        const auto odd = is_pair ? std::array{ahead / 2, 0.0F} : std::array{ahead * 3 / 8, -ahead / 8};
        kernel::join_quadrature<float>(lines_[0].data(), even, lines_[0].data(), odd, lines_[1]);
        const auto first = static_cast<std::size_t>(format_.spec().active.begin - lead_in);
        // The last samples' taps would reach past the line.
        kernel::to_codes(lines_[1].data() + first, zero, 1, codes.subspan(first, width - first - 4));
    }

    VideoFormat format_;
    BurstMeter meter_;
    ColourFiller filler_;
    LineStore<float> lines_;
};

} // namespace chromacomb::restore
