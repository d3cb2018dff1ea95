#pragma once

#include <chromacomb/kernel/arithmetic.hpp>
#include <chromacomb/kernel/correlate.hpp>
#include <chromacomb/kernel/sums.hpp>
#include <chromacomb/kernel/tone.hpp>
#include <chromacomb/restore/blanking_noise.hpp>
#include <chromacomb/signal/line_store.hpp>
#include <chromacomb/signal/measured_field.hpp>

#include <numeric>
#include <optional>
#include <utility>

namespace chromacomb::restore {

/// An unwanted sine wave along the lines of a field.
struct Tone {
    double frequency = 0;    ///< In cycles a sample.
    double amplitude = 0;    ///< Its typical peak, where black to white is 1.
    bool is_upright = false; ///< Whether the blank lines show it in the same phase on each, as upright detail would be.
};

namespace detail {

inline const VideoFormat& searchable(const VideoFormat& format) {
    chromacomb::detail::require_within(format.active, 1, chromacomb::detail::measurable(format).width,
                                       "active samples");
    return format;
}

} // namespace detail

/// Finds the tones in one plane of a field: narrow peaks in the spectra of most lines of the picture. A grating in
/// the picture makes such a peak too. So a tone must also be on the blank lines, as a sound carrier is, or be
/// fainter than the noise, differ from line to line and lie on flat parts too, as a beat with the picture does.
class ToneFinder {
public:
    static constexpr std::size_t most_tones = 6; ///< In one field.

    explicit ToneFinder(const VideoFormat& format)
        : format_(detail::searchable(format)), window_(std::min(static_cast<std::size_t>(format.active.size()), size)),
          transform_(size), values_(size), staged_(2 * size * lanes), powers_(stride * line_count), line_(1, size) {
        constexpr double hann_mean_square = 0.375;
        for (std::size_t x = 0; x < window_.size(); ++x) {
            // White noise then has its variance in each bin.
            window_[x] = static_cast<float>(hann(x, window_.size()) /
                                            std::sqrt(hann_mean_square * static_cast<double>(window_.size())) /
                                            format.levels.range());
        }
    }

    /// The strongest first. Throws an `Error` if the plane does not have the format's size.
    std::vector<Tone> find(const std::vector<std::uint16_t>& plane) {
        constexpr int head_switch = 12; // The lines at the foot that are left out.
        chromacomb::detail::require_size(format_, plane.size());
        const Spec& spec = format_.spec();
        const Interval picture = lines_in(spec.active_rows, 1);
        std::array<int, line_count> lines{};
        for (int index = 0; int& line : lines) {
            line = picture.begin + 1 + (picture.size() - head_switch) * index++ / static_cast<int>(line_count);
        }
        const Powers own = median_powers(plane, lines);

        std::vector<Tone> tones;
        std::optional<Evidence> evidence;
        for (std::size_t k = lowest_bin; k + around < bins; ++k) {
            const bool is_colour = k + colour_bins >= size / 4 && k <= size / 4 + colour_bins;
            if (is_colour || !is_peak(own, k)) {
                continue;
            }
            Tone tone = describe(own, k);
            if (tone.amplitude < faintest) {
                continue;
            }
            if (!evidence) {
                evidence = gather_evidence(plane, picture.begin);
            }
            if (is_on_blank_lines(*evidence, own[k], k)) {
                tone.is_upright = change_across(1, plane, evidence->lines, tone) < least_share * evidence->blank[k];
                tones.push_back(tone);
            } else if (is_faint(*evidence, tone) &&
                       change_across(spec.line_period(), plane, lines, tone) > least_share * own[k] &&
                       is_on_flat_parts(plane, lines, tone, noise_under(*evidence, own, k))) {
                tones.push_back(tone);
            }
        }
        std::sort(tones.begin(), tones.end(), [](Tone a, Tone b) { return a.amplitude > b.amplitude; });
        tones.resize(std::min(tones.size(), most_tones));
        return tones;
    }

private:
    static constexpr std::size_t lanes = kernel::lanes<float>;
    static constexpr std::size_t size = 1024;
    static constexpr std::size_t bins = size / 2;
    static constexpr std::size_t stride = bins + line_granule; ///< Rows a power of two apart would share cache sets.
    static constexpr std::size_t line_count = 32;
    static constexpr std::size_t blank_count = 5;
    static constexpr std::size_t lowest_bin = 24;
    static constexpr std::size_t colour_bins = 8; ///< To each side of the carrier.
    static constexpr std::size_t around = 14;     ///< The bins to each side that give a peak its floor.
    static constexpr float least_height = 3;      ///< A peak's power over that floor's.
    static constexpr float least_share = 0.25F;   ///< Of a peak's power, which must show in any other evidence.
    static constexpr double faintest = 0.001;     ///< A tone's amplitude: a fifth of an 8-bit code.

    using Powers = std::array<float, bins>;

    struct Evidence {
        std::array<int, blank_count> lines;
        Powers blank;
        LineSpectrum noise;

        [[nodiscard]] float noise_at(std::size_t bin) const {
            return noise[(bin * kernel::tile::size + size / 2) / size];
        }
    };

    static double hann(std::size_t x, std::size_t length) {
        return std::pow(std::sin(radians(180) * (static_cast<double>(x) + 0.5) / static_cast<double>(length)), 2);
    }

    /// A tone's cosine and sine under a window.
    struct Probe {
        AlignedVector<float> cos;
        AlignedVector<float> sin;

        Probe(std::span<const float> window, Tone tone)
            : cos(chromacomb::detail::round_up<std::size_t>(window.size(), line_granule)), sin(cos.size()) {
            const std::complex<double> step = std::polar(1.0, radians(360) * tone.frequency);
            std::complex<double> wave = 1;
            for (std::size_t x = 0; x < window.size(); ++x, wave *= step) {
                cos[x] = window[x] * static_cast<float>(wave.real());
                sin[x] = window[x] * static_cast<float>(wave.imag());
            }
        }

        [[nodiscard]] std::complex<float> at(const float* samples) const {
            const std::array sums = kernel::correlate<2>(samples, {cos.data(), sin.data()}, cos.size());
            return {sums[0], sums[1]};
        }
    };

    /// The median power in each bin of some lines. Each transform takes one as its real part and one as its imaginary.
    Powers median_powers(const std::vector<std::uint16_t>& plane, std::span<const int> lines) {
        for (std::size_t first = 0; first < lines.size(); first += 2 * lanes) {
            const std::size_t count = std::min(2 * lanes, lines.size() - first);
            for (std::size_t k = 0; k < count; ++k) {
                const std::uint16_t* codes = start_of(plane, lines[first + k]);
                for (std::size_t x = 0; x < window_.size(); ++x) {
                    staged_[2 * x * lanes + k] = codes[x];
                }
            }
            std::fill(values_.begin() + std::ssize(window_), values_.end(), kernel::ComplexPack());
            for (std::size_t x = 0; x < window_.size(); ++x) {
                const auto part = [&](std::size_t k) {
                    return kernel::to_float(kernel::load(&staged_[(2 * x + k) * lanes]) -
                                            kernel::IntPack(Field::chroma_zero));
                };
                values_[x] = kernel::ComplexPack(part(0), part(1)) * kernel::FloatPack(window_[x] / 2);
            }
            transform_.transform(values_);
            for (std::size_t bin = 1; bin < bins; ++bin) {
                const kernel::ComplexPack& a = values_[transform_.place_of(bin)];
                const kernel::ComplexPack& b = values_[transform_.place_of(size - bin)];
                std::array<float, 2 * lanes> powers{};
                kernel::store(powers.data(), kernel::ComplexPack(a.re + b.re, a.im - b.im).power());
                kernel::store(powers.data() + lanes, kernel::ComplexPack(a.im + b.im, b.re - a.re).power());
                for (std::size_t k = 0; k < count; ++k) {
                    powers_[(first + k) * stride + bin] = powers[k];
                }
            }
        }
        Powers medians{};
        std::copy_n(kernel::median_of_rows(powers_.data(), lines.size(), stride).begin(), bins, medians.begin());
        return medians;
    }

    [[nodiscard]] const std::uint16_t* start_of(const std::vector<std::uint16_t>& plane, int line) const {
        return plane.data() + line * format_.width + format_.active.begin;
    }

    /// A line's picture in codes, about its first.
    const float* load(const std::vector<std::uint16_t>& plane, int line) {
        const std::uint16_t* codes = start_of(plane, line);
        kernel::from_codes(codes, codes[0], 1, line_[0].first(window_.size()));
        return line_[0].data();
    }

    /// Data and test lines are passed over, by taking the quietest lines between the vertical sync and the picture.
    Evidence gather_evidence(const std::vector<std::uint16_t>& plane, int first_picture_line) {
        constexpr int after_sync = 9;
        std::vector<std::pair<double, int>> by_power;
        for (int line = after_sync; line < first_picture_line; ++line) {
            const std::uint16_t* codes = start_of(plane, line);
            std::int64_t sum = 0;
            for (std::size_t x = 2; x < window_.size(); ++x) {
                sum += std::abs(codes[x] - codes[x - 2]);
            }
            by_power.emplace_back(sum, line);
        }
        std::sort(by_power.begin(), by_power.end());
        std::array<int, blank_count> lines{};
        std::transform(by_power.begin(), by_power.begin() + blank_count, lines.begin(),
                       [](auto entry) { return entry.second; });
        return {lines, median_powers(plane, lines), blanking_noise(format_, plane)};
    }

    static float floor_at(const Powers& powers, std::size_t bin) {
        std::array<float, 2 * around + 1> nearby{};
        std::copy_n(&powers[bin - around], nearby.size(), nearby.begin());
        return median_of(nearby);
    }

    static bool is_peak(const Powers& powers, std::size_t bin) {
        constexpr std::size_t alone_within = 5; // In bins to each side.
        constexpr float rounding = 1e-6F;       // Tones this faint are 80 dB down.
        return powers[bin] > rounding &&
               std::max_element(&powers[bin - alone_within], &powers[bin + alone_within + 1]) == &powers[bin] &&
               powers[bin] > least_height * floor_at(powers, bin);
    }

    [[nodiscard]] Tone describe(const Powers& powers, std::size_t bin) const {
        constexpr double least_ratio = 1e-6; // These two keep the logarithm and the quotient finite.
        constexpr double least_curve = 1e-3;
        constexpr double hann_peak_loss =
            6; // A tone's peak power is its amplitude squared, times the length over this.
        // The window's main lobe is close to a parabola in decibels.
        const double left = std::log(powers[bin - 1] / powers[bin] + least_ratio);
        const double right = std::log(powers[bin + 1] / powers[bin] + least_ratio);
        const double offset = (left - right) / (2 * std::min(left + right, -least_curve));
        const double power = powers[bin] - floor_at(powers, bin);
        return {(static_cast<double>(bin) + offset) / size,
                std::sqrt(hann_peak_loss * power / static_cast<double>(window_.size()))};
    }

    static bool is_on_blank_lines(const Evidence& evidence, float power, std::size_t bin) {
        const float peak = *std::max_element(&evidence.blank[bin - 1], &evidence.blank[bin + 2]);
        const float floor = floor_at(evidence.blank, bin);
        const float noise = evidence.noise_at(bin);
        // A blank line's floor is at most this many times the porches' noise, and the window's leakage from the peak.
        constexpr float most_noise = 8;
        constexpr float peak_over_leakage = 100;
        const bool are_blank = floor < most_noise * noise + peak / peak_over_leakage;
        return are_blank && peak > least_height * floor && peak > least_share * power;
    }

    /// The noise power at a peak. The porches can hold the tone as well, and the picture's floor holds its detail.
    static float noise_under(const Evidence& evidence, const Powers& own, std::size_t bin) {
        constexpr std::size_t aside = size / 8; // Clear of what the porches' short window spreads.
        std::array porches{evidence.noise_at(bin < aside ? 0 : bin - aside), evidence.noise_at(bin),
                           evidence.noise_at(std::min(bin + aside, bins))};
        return std::min(median_of(porches), floor_at(own, bin) / std::numbers::ln2_v<float>);
    }

    static bool is_faint(const Evidence& evidence, Tone tone) {
        const float noise = std::accumulate(evidence.noise.begin(), evidence.noise.end(), 0.0F) / kernel::tile::columns;
        constexpr float loudest = 4; // A beat's power over the noise's.
        return tone.amplitude * tone.amplitude / 2 < loudest * noise;
    }

    /// Half the median power of a tone's difference between each of some lines and the one `apart` later.
    float change_across(int apart, const std::vector<std::uint16_t>& plane, std::span<const int> lines, Tone tone) {
        const Probe probe(window_, tone);
        std::vector<float> powers;
        for (const int line : lines) {
            const std::complex<float> own = probe.at(load(plane, line));
            powers.push_back(std::norm(own - probe.at(load(plane, line + apart))) / 2);
        }
        return median_of(powers);
    }

    static constexpr std::size_t stretch = 32; ///< In samples: short enough to lie between the lines of a grid.

    /// It gives a tone's amplitude, where black to white is 1.
    [[nodiscard]] Probe stretch_probe(Tone tone) const {
        std::array<float, stretch> window{};
        for (std::size_t x = 0; x < stretch; ++x) {
            window[x] = static_cast<float>(4 * hann(x, stretch) / stretch / format_.levels.range());
        }
        Probe probe(window, tone);
        kernel::remove_mean(probe.cos);
        kernel::remove_mean(probe.sin);
        return probe;
    }

    /// Evenly spaced lines or edges in the picture make a peak too, but the flattest third of its stretches lack it.
    /// Those must have about as much of a tone as a whole line has, or clearly more than `noise` gives.
    bool is_on_flat_parts(const std::vector<std::uint16_t>& plane, std::span<const int> lines, Tone tone, float noise) {
        constexpr double window_gain = 6.0 / stretch; // The sum of its squares.
        constexpr double faintest_told = 0.35;        // Of the noise's power. Under that, neither can be told or seen.
        const double from_noise = window_gain * noise;
        const double from_tone = tone.amplitude * tone.amplitude;
        if (from_tone < faintest_told * from_noise) {
            return false;
        }
        const Probe probe = stretch_probe(tone);
        const std::size_t in_line = (window_.size() - std::min<std::size_t>(window_.size(), 4)) / stretch;
        std::vector<std::pair<float, float>> by_detail;
        std::vector<float> line_powers;
        for (std::size_t k = 0; k < lines.size(); k += 2) {
            // The next line says what is flat. A line's own quiet stretches are those where its tone is weak.
            const float* next = load(plane, lines[k] + 1);
            for (std::size_t x = 0; x < in_line * stretch; x += stretch) {
                // Flat colour cancels across a cycle of its carrier.
                std::array<float, stretch> slopes{};
                kernel::subtract<float>(next + x, next + x + 4, slopes);
                by_detail.emplace_back(kernel::dot(slopes.data(), 0, slopes), 0);
            }
            const float* samples = load(plane, lines[k]);
            float& line_power = line_powers.emplace_back();
            for (auto& [detail, own] : std::span(by_detail).last(in_line)) {
                own = std::norm(probe.at(std::exchange(samples, samples + stretch)));
                line_power += own / static_cast<float>(in_line);
            }
        }
        const std::span flattest(by_detail.data(), by_detail.size() / 3);
        std::nth_element(by_detail.begin(), by_detail.begin() + std::ssize(flattest), by_detail.end());
        double power = 0;
        for (const auto& [detail, own] : flattest) {
            power += own / static_cast<double>(flattest.size());
        }
        constexpr double share_of_line = 0.8; // Two deviations of the mean below all of it.
        constexpr double most_noise = 1.2;    // As a multiple of what was measured.
        return power >
               std::min(share_of_line * median_of(line_powers), most_noise * from_noise + least_share * from_tone);
    }

    VideoFormat format_;
    std::vector<float> window_;
    kernel::LongTransform transform_;
    std::vector<kernel::ComplexPack> values_;
    AlignedVector<std::uint16_t> staged_;
    AlignedVector<float> powers_; ///< Of each line's bins.
    LineStore<float> line_;
};

} // namespace chromacomb::restore
