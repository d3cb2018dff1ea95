#pragma once

#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/kernel/fm_sidebands.hpp>
#include <chromacomb/kernel/heterodyne.hpp>
#include <chromacomb/secam/detail/quarter_lines.hpp>
#include <chromacomb/secam/filters.hpp>
#include <chromacomb/separate/window/field_window.hpp>
#include <chromacomb/signal/field.hpp>
#include <chromacomb/signal/recent_lines.hpp>
#include <chromacomb/stream/discriminator.hpp>

namespace chromacomb::secam {

/// Rebuilds a line's carrier without the luma and noise that lay under it, and subtracts it from the line.
///
/// After the bell, SECAM's carrier has a steady amplitude. So ripple in the amplitude is luma, and shows how much of
/// the ripple in the phase is luma too. In flat colour nothing is taken but the carrier itself, and at an edge of
/// colour its sidebands go with it.
class CarrierSeparator {
public:
    /// A line's carrier at a quarter of the rate. Each is valid until the next line is separated.
    struct Carrier {
        std::span<const float> frequency; ///< In cycles a sample above the bell's centre, half a sample late.
        const float* power_before_bell;
        const float* amplitude; ///< After the bell, but as received.
    };

    /// Working lines cover `columns` of a stored line, which is a whole number of granules in each of four runs.
    CarrierSeparator(const VideoFormat& format, Interval columns)
        : format_(chromacomb::detail::validated(format)), columns_(detail::checked(columns)),
          count_(static_cast<std::size_t>(columns.size() / 4)),
          ending_(static_cast<std::size_t>(detail::last_clear_sample - columns.begin) / 4),
          lines_(line_count, columns.size() / 4),
          powers_(std::vector(judged_lines, Powers(2 * kernel::ripple_bands, columns.size() / 4))) {
        detail::require_625_lines(format);
        for (int index = first_ripple; kernel::Ripples & band : ripples_) {
            band = {lines_[index].data(), lines_[index + 1].data(), lines_[index + 2].data()};
            index += 3;
        }
        const design::Taps band = design::low_pass(2 * band_taps_.size() - 1, band_cutoff / sample_rate, band_beta);
        std::transform(band.end() - std::ssize(band_taps_), band.end(), band_taps_.begin(),
                       [](double tap) { return static_cast<float>(2 * tap); });
    }

    /// It points into its own lines, so it moves and is not copied.
    CarrierSeparator(CarrierSeparator&&) = default;
    CarrierSeparator& operator=(CarrierSeparator&&) = default;

    /// Turns to a field whose bell is centred on `centre` hertz.
    void start(const Field& field, double centre) {
        chromacomb::detail::require_size(format_, field);
        field_ = &field;
        powers_.forget();
        kernel::oscillate(0, 2 * std::numbers::pi * (centre / quarter_rate - 1), lines_[cosines], lines_[sines]);
    }

    /// `line` is one of `colour_lines`, and `coarse_luma` is at a quarter of the rate. It is quickest going down a
    /// field.
    Carrier separate(int line, std::span<float> luma, std::span<float> coarse_luma) {
        require_line(line, colour_lines, luma.size(), coarse_luma.size());
        // Looking only upwards lets each line go from codes to luma while it is in the first-level cache.
        std::array<kernel::RipplePowers, judged_lines> powers{};
        for (int up = judged_lines - 1; up > 0; --up) {
            const int other = std::max(line - up, colour_lines.begin);
            powers.begin()[up] =
                bands_of(powers_.get(other, [&](Powers& out) { analyse(other, luma, bands_of(out)); }));
        }
        powers[0] = bands_of(powers_.remake(line, [&](Powers& out) { analyse(line, luma, bands_of(out)); }));

        kernel::remove_ripples(pair<const float>(re), lines_[after_bell], ripples_, powers, rules,
                               pair<float>(clean_re));
        // The carrier's own end is a ripple in its amplitude, and is not luma.
        const std::size_t ending = std::min(ending_, count_);
        std::copy_n(lines_[re].data() + ending, count_ - ending, lines_[clean_re].data() + ending);
        std::copy_n(lines_[im].data() + ending, count_ - ending, lines_[clean_im].data() + ending);
        discriminate(clean_re);

        if (field_->chroma.empty()) {
            kernel::restore_sidebands(pair<const float>(clean_re), pole_, pair<const float>(cosines), pair<float>(re),
                                      count_);
            kernel::subtract_envelope(runs_, pair<const float>(re), carrier_taps_, runs_, coarse_luma);
            kernel::weave<4>(runs_.first, runs_.stride, count_, luma.data());
        } else {
            copy_luma(line, luma, coarse_luma);
        }
        return {lines_[frequency], lines_[before_bell].data(), lines_[after_bell].data()};
    }

    /// For a line with no carrier in its luma.
    void copy_luma(int line, std::span<float> luma, std::span<float> coarse_luma) {
        require_line(line, {0, format_.height}, luma.size(), coarse_luma.size());
        load(field_->samples, format_.levels.black, line, luma);
        const std::array<kernel::Term<float>, 4> mean{
            {{runs_[0], 0.25F}, {runs_[1], 0.25F}, {runs_[2], 0.25F}, {runs_[3], 0.25F}}};
        kernel::weighted_sum<float>(mean, coarse_luma);
    }

private:
    enum Line {
        cosines,
        sines,
        re,
        im,
        clean_re,
        clean_im,
        before_bell,
        after_bell,
        frequency,
        first_run,
        first_ripple = first_run + 4,
        line_count = first_ripple + 3 * kernel::ripple_bands
    };

    static constexpr int judged_lines = 5;

    /// The band that is taken down to a quarter of the rate, and the one that is brought back: where each is half
    /// down, in hertz from the carrier, and its Kaiser window.
    static constexpr double band_cutoff = 1.7e6;
    static constexpr double band_beta = 7;
    static constexpr double rebuilt_cutoff = 1.9e6;
    static constexpr double rebuilt_beta = 5;

    /// Tuned on photographs, as are the edges of the bands.
    static constexpr std::array<kernel::RippleRule, kernel::ripple_bands> rules{
        {{.pooling = 0, .parity = 0.8F, .leakage = 0.04F},
         {.pooling = 0.2F, .parity = 0.7F, .leakage = 0.01F},
         {.pooling = 0.55F, .parity = 0.5F, .leakage = 0}}};

    /// All that is kept of a line.
    using Powers = LineStore<float>;

    static kernel::RipplePowers bands_of(Powers& powers) {
        kernel::RipplePowers bands{};
        for (int index = 0; kernel::RipplePower & band : bands) {
            band = {powers[index].data(), powers[index + 1].data()};
            index += 2;
        }
        return bands;
    }

    void require_line(int line, Interval lines, std::size_t luma, std::size_t coarse_luma) const {
        chromacomb::detail::require(field_ != nullptr && lines.contains(line),
                                    "SECAM needs a field, and a line within it");
        chromacomb::detail::require(
            luma == 4 * count_ && coarse_luma == count_,
            "a line of luma must be as long as its columns, and a coarse one a quarter of that");
    }

    static kernel::RippleTaps ripple_taps() {
        constexpr std::size_t half = kernel::RippleTaps::reach;
        // The bands' edges, in hertz from the carrier. Luma has more power the lower it is, so far from the carrier
        // most of it is in the lower sideband.
        const std::array edges{0.12e6, 0.6e6, 1.1e6, quarter_rate / 2};
        const std::array lower_excess{0.1, 0.75, 0.7};
        constexpr double beta = 3.5;
        kernel::RippleTaps taps;
        for (std::size_t band = 0; band < kernel::ripple_bands; ++band) {
            const double low = edges[band] / quarter_rate;
            const double high = edges[band + 1] / quarter_rate;
            const design::Taps below = design::low_pass(2 * half + 1, low, beta);
            const design::Taps up_to = design::low_pass(2 * half + 1, high, beta);
            const design::Taps shifted = design::windowed(2 * half + 1, beta, [=](double k) {
                const double angle = 2 * std::numbers::pi * k;
                return k == 0 ? 0 : 2 * (std::cos(angle * low) - std::cos(angle * high)) / angle;
            });
            double outer_taps = 0;
            for (std::size_t k = half; k > 0; --k) {
                outer_taps += up_to[half + k] - below[half + k];
                taps.amplitude[band][k] = static_cast<float>(up_to[half + k] - below[half + k]);
                taps.phase[band][k - 1] = static_cast<float>(2 * std::numbers::pi * outer_taps);
                taps.lower[band][k - 1] = static_cast<float>(lower_excess[band] * shifted[half + k]);
            }
            taps.amplitude[band][0] = static_cast<float>(-2 * outer_taps);
        }
        return taps;
    }

    /// A line and the next, as one complex signal.
    template <class T>
    kernel::ComplexLine<T> pair(Line first) {
        return {lines_[first].data(), lines_[first + 1].data()};
    }

    /// Fills `out`, and deals it into the runs. Whatever lies beyond the stored line is zero.
    void load(const std::vector<std::uint16_t>& plane, int zero, int line, std::span<float> out) const {
        const int first = columns_.begin + (field_->is_first ? 0 : format_.second_field_shift());
        load_columns(plane.data() + line * format_.width, format_.width, first, zero, format_.levels.range(), out);
        kernel::deal<4>(out.data(), count_, runs_.first, runs_.stride);
    }

    void discriminate(Line first) {
        discriminator_.reset();
        discriminator_.process(lines_[first], lines_[first + 1], lines_[frequency]);
    }

    /// Takes a line through the bell, and finds its ripples.
    void analyse(int line, std::span<float> spare, const kernel::RipplePowers& out) {
        load(field_->colour_plane(), field_->colour_zero(format_.levels), line, spare);
        kernel::to_envelope(runs_, band_taps_, pair<const float>(cosines), pair<float>(re), count_);
        kernel::power(pair<const float>(re), lines_[before_bell]);
        for (const Line part : {re, im}) {
            bell_.reset();
            bell_.process(lines_[part], lines_[part]);
        }
        kernel::magnitude(pair<const float>(re), lines_[after_bell]);
        discriminate(re);
        kernel::find_ripples(lines_[after_bell], lines_[frequency].data(), ripple_taps_, ripples_);
        for (std::size_t band = 0; band < kernel::ripple_bands; ++band) {
            kernel::local_power(ripples_[band].amplitude, {out[band].amplitude, count_});
            kernel::local_power(ripples_[band].phase, {out[band].phase, count_});
        }
    }

    VideoFormat format_;
    Interval columns_;
    std::size_t count_;  ///< Samples at a quarter of the rate.
    std::size_t ending_; ///< The first of them that the end of the carrier disturbs.
    LineStore<float> lines_;
    kernel::FourRuns runs_ = detail::runs_in(lines_, first_run);
    kernel::RippleBands ripples_{};
    RecentLines<std::vector<Powers>> powers_;
    std::array<float, 20> band_taps_{};
    kernel::RunTaps<10> carrier_taps_ = detail::interpolator<10>(rebuilt_cutoff, rebuilt_beta);
    kernel::RippleTaps ripple_taps_ = ripple_taps();
    Recursive bell_{baseband_bell(quarter_rate)};
    float pole_ = static_cast<float>(-baseband_bell(quarter_rate).denominator[1]);
    FmDiscriminator discriminator_;
    const Field* field_ = nullptr;
};

} // namespace chromacomb::secam
