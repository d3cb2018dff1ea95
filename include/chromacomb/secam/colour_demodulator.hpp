#pragma once

#include <chromacomb/kernel/fm_colour.hpp>
#include <chromacomb/secam/carrier_separator.hpp>
#include <chromacomb/secam/tail_remover.hpp>

namespace chromacomb::secam {

/// From a line's carrier to its colour difference, at a quarter of the sample rate. It takes and fills
/// working lines, such as a `LineStore` holds.
class ColourDemodulator {
public:
    /// Working lines cover `columns` of a stored line.
    explicit ColourDemodulator(Interval columns)
        : porch_((porch_end - detail::checked(columns).begin) / 4),
          ending_{(detail::last_clear_sample - columns.begin) / 4,
                  (std::min(carrier_gone, columns.end) - columns.begin) / 4},
          scratch_(scratch_count, columns.size() / 4) {}

    /// What `demodulate` gives for each unit of V on a red line, or of U on a blue one.
    static constexpr double per_unit(bool is_red) { return channel(is_red).per_unit / quarter_rate; }

    /// Measures a line's deviation, and marks the clicks and gaps in it.
    void judge(const CarrierSeparator::Carrier& carrier, const Carriers& carriers, bool is_red,
               kernel::Deviation<float> out) {
        require_length(carrier.frequency.size());
        const double centre = bell_centre + carriers.offset();
        const auto amplitude = static_cast<float>(carriers.amplitude);
        const float power = amplitude * amplitude;
        const float rest = cycles(carriers.rest(is_red) - centre);
        kernel::find_carrier(carrier.power_before_bell, {present.none * power, present.full * power},
                             scratch_[presence]);
        kernel::judge_deviation(carrier.frequency, scratch_[presence].data(), carrier.amplitude,
                                {rest,
                                 rest + middle_of(is_red),
                                 swing + cycles(overshoot),
                                 {strong.none * amplitude, strong.full * amplitude},
                                 {swing + cycles(sure_click), swing + cycles(possible_click)}},
                                out);
        // The porch is grey by definition, and the carrier's start there would leave a tail in the picture.
        std::fill_n(out.value, porch_, 0.0F);
        std::fill_n(out.trust, porch_, 1.0F);
    }

    /// `above` and `below` are the nearest lines of the same colour, or have no trust.
    void demodulate(kernel::Deviation<const float> own, kernel::Deviation<const float> above,
                    kernel::Deviation<const float> below, bool is_red, std::span<float> out) {
        require_length(out.size());
        const std::span<float> deviation = scratch_[concealed];
        const bool has_clicks =
            kernel::find_below({own.trust, out.size()}, 0, 1) < std::min<std::size_t>(ending_.begin, out.size());
        if (has_clicks) {
            kernel::conceal_clicks(own, above, below, deviation);
        } else {
            std::copy_n(own.value, out.size(), deviation.data());
        }
        de_emphasise(deviation, out);
        if (kernel::find_clipping(deviation.data(), middle_of(is_red),
                                  {swing - cycles(possibly_clipped), swing - cycles(surely_clipped)},
                                  scratch_[clipped])) {
            kernel::unclip(scratch_[clipped].data(), out.data(), overshoot_growth, deviation);
            de_emphasise(deviation, out);
        }
        if (has_clicks) {
            kernel::add_distrust(own.trust, scratch_[clipped]);
        }
        tails_.remove(scratch_[clipped], out);
        // The carrier's frequency means nothing as it ends.
        if (ending_.size() > 0) {
            std::fill(out.begin() + ending_.begin, out.begin() + ending_.end, out.begin()[ending_.begin - 1]);
        }
    }

private:
    enum Scratch { presence, concealed, clipped, scratch_count };

    static constexpr int porch_end = 172;                           ///< In stored samples, which is 9.7 µs after sync.
    static constexpr int carrier_gone = Secam::spec.active.end + 8; ///< Where the filters have stopped ringing.

    // The rest are tuned on hacktv's signals and our own, with simulated noise, dropouts and tape bandwidth.
    static constexpr kernel::Ramp present{0.03F, 0.2F}; ///< Power before the bell, as a share of the field's.
    static constexpr kernel::Ramp strong{0.15F, 0.35F}; ///< Amplitude after it, likewise.

    /// In hertz beyond the limits of the carrier's range: how far it is followed, and where it is taken for a click.
    static constexpr double overshoot = 50e3;
    static constexpr double possible_click = 200e3;
    static constexpr double sure_click = 500e3;

    /// In hertz inside those limits.
    static constexpr double possibly_clipped = 120e3;
    static constexpr double surely_clipped = 20e3;

    /// The share of the colour's remaining way that an encoder clipped off, for each sample of clipping still to come.
    static constexpr float overshoot_growth = 0.25F;

    /// Half of the range, in cycles a sample.
    static constexpr auto swing = static_cast<float>((highest_frequency - lowest_frequency) / 2 / quarter_rate);

    static constexpr float cycles(double hertz) { return static_cast<float>(hertz / quarter_rate); }

    /// The deviation that lies halfway between the limits.
    static constexpr float middle_of(bool is_red) {
        return cycles((lowest_frequency + highest_frequency) / 2 - channel(is_red).rest);
    }

    void require_length(std::size_t length) {
        chromacomb::detail::require(length == scratch_[presence].size(),
                                    "a line of colour must be a quarter of its columns");
    }

    void de_emphasise(std::span<const float> in, std::span<float> out) {
        de_emphasis_.reset();
        de_emphasis_.process(in, out);
    }

    int porch_; ///< These two are at a quarter of the rate.
    Interval ending_;
    LineStore<float> scratch_;
    TailRemover tails_;
    Recursive de_emphasis_{pre_emphasis(quarter_rate).inverse()};
};

} // namespace chromacomb::secam
