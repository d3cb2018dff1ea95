#pragma once

#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/kernel/deal.hpp>
#include <chromacomb/kernel/spectrum.hpp>
#include <chromacomb/kernel/tile.hpp>
#include <chromacomb/signal/field.hpp>
#include <chromacomb/signal/quantile.hpp>
#include <chromacomb/signal/statistics.hpp>

namespace chromacomb {

/// Measures one plane of a field where no picture is ever sent, so that detail is never mistaken for noise. Powers are
/// on a scale where black to white is 1. It allocates nothing, and throws an `Error` for a plane of the wrong size.
///
/// It reads two places, which can differ by many decibels. The porches lie beside the picture, in luma and chroma
/// alike, and show what changes from line to line, the burst's jitter included. The blank lines are long enough to
/// show steady tones too.
///
///     const BlankingMeter::Spectrum noise = BlankingMeter(format).on_porches(field.samples);
class BlankingMeter {
public:
    /// The power at each sixteenth of the sample rate, from zero to a half. White noise has its variance in each.
    using Spectrum = std::array<float, kernel::tile::columns>;

    /// The mean square of `kernel::spectrum`'s bins 1 and 2, 3 and 4, and 5 and 6.
    using Bands = std::array<float, 3>;

    /// The samples in a stretch, two of which fit on a line between the pulses of vertical sync.
    static constexpr std::size_t stretch = 256;

    explicit BlankingMeter(const VideoFormat& format) : format_(detail::measurable(format)) {}

    /// The noise on the burst and back porch. Lines of equal carrier phase cancel the burst, and a median passes over
    /// dropouts and the head switch.
    [[nodiscard]] Spectrum on_porches(std::span<const std::uint16_t> plane) const {
        detail::require_size(format_, plane.size());
        std::array<std::array<float, porch_count>, kernel::tile::columns> powers{};
        for (std::size_t first = 0; first < porch_count; first += kernel::lanes<float>) {
            const auto bins = kernel::fft<-1>(porch_changes(plane, first));
            for (std::size_t k = 0; k < powers.size(); ++k) {
                kernel::store(&powers[k][first], bins[k].power());
            }
        }

        constexpr float change_gain = 6; // The sum of the squares of -1, 2 and -1.
        // The median power of Gaussian noise, as a share of its mean: χ² with one degree of freedom, and with two.
        constexpr float real_median = 0.455F;
        constexpr float complex_median = 0.693F;
        const auto range = static_cast<float>(format_.levels.range());
        Spectrum noise{};
        for (std::size_t k = 0; k < noise.size(); ++k) {
            const float median_share = k == 0 || k == noise.size() - 1 ? real_median : complex_median;
            noise[k] = median_of(powers[k]) / (median_share * change_gain * kernel::tile::hop * range * range);
        }
        return noise;
    }

    /// The mean over the quiet stretches above the picture, in composite or luma, or zeros if too few are blank.
    /// Teletext and test signals can fill most lines, but not those of the equalising pulses.
    [[nodiscard]] Bands on_blank_lines(std::span<const std::uint16_t> plane) const {
        // Stretches of the same noise differ in power by less than this. Taking only the quietest few would read low.
        constexpr float spread = 2;
        constexpr std::size_t least_stretches = 5;
        // The very quietest are no guide, since a decoder may have filled a line in.
        constexpr std::size_t usual_rank = 2;

        detail::require_size(format_, plane.size());
        std::array<Bands, most_stretches> room{};
        const std::span<Bands> found = blank_stretches(plane, room);
        Bands mean{};
        if (found.size() < least_stretches) {
            return mean;
        }
        std::sort(found.begin(), found.end(), [](const Bands& a, const Bands& b) { return total(a) < total(b); });
        const float usual = total(found[usual_rank]);
        const std::span<const Bands> quiet(found.begin(),
                                           std::remove_if(found.begin(), found.end(), [&](const Bands& powers) {
                                               return total(powers) > usual * spread || total(powers) < usual / spread;
                                           }));
        for (const Bands& powers : quiet) {
            for (std::size_t band = 0; band < mean.size(); ++band) {
                mean[band] += powers[band] / static_cast<float>(quiet.size());
            }
        }
        return mean;
    }

    /// The powers in one stretch of any signal.
    static Bands in_stretch(std::span<const float, stretch> samples) {
        namespace spectrum = kernel::spectrum;
        constexpr std::size_t columns = stretch / spectrum::hop;
        constexpr std::size_t channels_in_band = 4;
        // The first column's window starts before the samples do, so it reads a margin and does not count.
        constexpr std::size_t margin = 16;
        std::array<float, margin + stretch> runs{};
        std::array<float, spectrum::channels * columns> channels{};
        kernel::deal<spectrum::hop>(samples.data(), columns, runs.data() + margin, columns);
        spectrum::analyse(runs.data() + margin, columns, columns, spectrum::turn_for({1, 0, 1}, false),
                          channels.data());
        Bands powers{};
        for (std::size_t channel = 0; channel < channels_in_band * powers.size(); ++channel) {
            for (const float value : std::span(channels).subspan(channel * columns + 1, columns - 1)) {
                powers[channel / channels_in_band] += value * value;
            }
        }
        for (float& power : powers) {
            power /= 2 * (columns - 1);
        }
        return powers;
    }

    /// The whole power in a short stretch at any rate, such as a receiver has before it makes a field. A straight
    /// line is taken out, since raw blanking is neither level nor at a known height.
    static double in_raw_stretch(std::span<const float> samples) {
        detail::LineFit fit;
        for (std::size_t x = 0; x < samples.size(); ++x) {
            fit.add(static_cast<double>(x), samples[x]);
        }
        return fit.scatter();
    }

private:
    /// One piece from each of these lines, which every standard has within its picture.
    static constexpr int first_porch_line = 30;
    static constexpr std::size_t porch_count = 192;

    static constexpr std::size_t most_stretches = Pal::spec.active_rows.begin;

    /// For a pack of porches from the `first`: a piece of each, less the lines of its carrier phase to each side.
    [[nodiscard]] std::array<kernel::ComplexPack, kernel::tile::size>
    porch_changes(std::span<const std::uint16_t> plane, std::size_t first) const {
        constexpr int size = kernel::tile::size;
        constexpr int pieces = 3; // Lines take turns, and between them cover the porch.
        const int first_column = std::min(format_.burst.begin, format_.width - pieces * size);
        const int apart = format_.spec().line_period() * format_.width;
        kernel::tile::Packs<size> changes{};
        for (std::size_t lane = 0; lane < kernel::lanes<float>; ++lane) {
            const auto index = static_cast<int>(first + lane);
            const std::uint16_t* at =
                plane.data() + (first_porch_line + index) * format_.width + first_column + index % pieces * size;
            for (int x = 0; x < size; ++x) {
                changes.values[static_cast<std::size_t>(x) * kernel::lanes<float> + lane] =
                    kernel::tile::window[static_cast<std::size_t>(x)] *
                    static_cast<float>(2 * at[x] - at[x - apart] - at[x + apart]);
            }
        }
        std::array<kernel::ComplexPack, size> piece;
        for (std::size_t x = 0; x < size; ++x) {
            piece[x].re = changes[x];
        }
        return piece;
    }

    /// Measures the stretches that lie at blanking, into the first part of `room`.
    [[nodiscard]] std::span<Bands> blank_stretches(std::span<const std::uint16_t> plane, std::span<Bands> room) const {
        // As a share of white. Sync lies further from black than this. It is often clipped, which hides its noise.
        constexpr float blank_limit = 0.15F;
        // Clear of the burst, and of the equalising pulse in the middle of the line.
        constexpr std::array starts_in_percent{17, 62};
        std::array<float, stretch> samples{};
        std::size_t count = 0;
        for (int line = 0; line < format_.spec().active_rows.begin / 2; ++line) {
            for (const int percent : starts_in_percent) {
                const int first = line * format_.width + format_.width * percent / 100;
                kernel::from_codes(plane.data() + first, format_.levels.black, format_.levels.range(),
                                   std::span<float>(samples));
                if (std::abs(samples[stretch / 2] + samples[stretch / 2 + 2]) < 2 * blank_limit) {
                    room[count++] = in_stretch(samples);
                }
            }
        }
        return room.first(count);
    }

    static float total(const Bands& powers) { return powers[0] + powers[1] + powers[2]; }

    VideoFormat format_;
};

} // namespace chromacomb
