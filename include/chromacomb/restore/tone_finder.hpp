#pragma once

#include <chromacomb/kernel/tone.hpp>
#include <chromacomb/restore/blanking_noise.hpp>
#include <chromacomb/signal/measured_field.hpp>

#include <numeric>
#include <optional>

namespace chromacomb::restore {

/// An unwanted sine wave along the lines of a field.
struct Tone {
    double frequency = 0; ///< In cycles a sample.
    double amplitude = 0; ///< Its typical peak, where black to white is 1.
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
/// fainter than the noise and differ from line to line, as a beat with the picture does.
class ToneFinder {
public:
    static constexpr std::size_t most_tones = 6; ///< In one field.

    explicit ToneFinder(const VideoFormat& format)
        : format_(detail::searchable(format)), window_(std::min(static_cast<std::size_t>(format.active.size()), size)),
          transform_(size), values_(size), staged_(2 * size * lanes), own_(bins * line_count), changes_(own_.size()),
          blank_(own_.size()) {
        constexpr double hann_mean_square = 0.375;
        for (std::size_t x = 0; x < window_.size(); ++x) {
            const double sine =
                std::sin(radians(180) * (static_cast<double>(x) + 0.5) / static_cast<double>(window_.size()));
            // White noise then has its variance in each bin.
            window_[x] =
                static_cast<float>(sine * sine / std::sqrt(hann_mean_square * static_cast<double>(window_.size())) /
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
        analyse(plane, lines, spec.line_period(), own_, changes_);
        const Powers own = medians(own_, line_count);

        std::vector<Tone> tones;
        std::optional<Evidence> evidence;
        for (std::size_t k = lowest_bin; k + around < bins; ++k) {
            const bool is_colour = k + colour_bins >= size / 4 && k <= size / 4 + colour_bins;
            if (is_colour || !is_peak(own, k)) {
                continue;
            }
            if (!evidence) {
                evidence = gather_evidence(plane, picture.begin);
            }
            const Tone tone = describe(own, k);
            if (is_on_blank_lines(*evidence, own[k], k) || is_beat(*evidence, own[k], k, tone)) {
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
    static constexpr std::size_t line_count = 32;
    static constexpr std::size_t blank_count = 5;
    static constexpr std::size_t lowest_bin = 24;
    static constexpr std::size_t colour_bins = 8; ///< To each side of the carrier.
    static constexpr std::size_t around = 14;     ///< The bins to each side that give a peak its floor.
    static constexpr float least_height = 3;      ///< A peak's power over that floor's.
    static constexpr float least_share = 0.25F;   ///< Of a peak's power, which must show in any other evidence.

    using Powers = std::array<float, bins>;

    struct Evidence {
        Powers blank;
        LineSpectrum noise;
    };

    /// The power in each bin of each line, and half that of its difference from the line `apart` later.
    void analyse(const std::vector<std::uint16_t>& plane, std::span<const int> lines, int apart,
                 std::vector<float>& own, std::vector<float>& changes) {
        for (std::size_t first = 0; first < lines.size(); first += lanes) {
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                const int line = lines[std::min(first + lane, lines.size() - 1)];
                const std::uint16_t* codes = start_of(plane, line);
                const std::uint16_t* later = start_of(plane, line + apart);
                for (std::size_t x = 0; x < window_.size(); ++x) {
                    staged_[2 * x * lanes + lane] = codes[x];
                    staged_[(2 * x + 1) * lanes + lane] = later[x];
                }
            }
            // The line is the real part, and the difference the imaginary.
            std::fill(values_.begin(), values_.end(), kernel::ComplexPack());
            for (std::size_t x = 0; x < window_.size(); ++x) {
                const kernel::FloatPack code = kernel::load(&staged_[2 * x * lanes]);
                const kernel::FloatPack later = kernel::load(&staged_[(2 * x + 1) * lanes]);
                values_[x] = kernel::ComplexPack(code - kernel::FloatPack(Field::chroma_zero), code - later) *
                             kernel::FloatPack(window_[x] / 2);
            }
            transform_.transform(values_);
            for (std::size_t k = 1; k < bins; ++k) {
                const kernel::ComplexPack& a = values_[transform_.place_of(k)];
                const kernel::ComplexPack& b = values_[transform_.place_of(size - k)];
                kernel::store(&own[k * line_count + first], kernel::ComplexPack(a.re + b.re, a.im - b.im).power());
                kernel::store(&changes[k * line_count + first],
                              kernel::ComplexPack(a.im + b.im, b.re - a.re).power() * kernel::FloatPack(0.5F));
            }
        }
    }

    [[nodiscard]] const std::uint16_t* start_of(const std::vector<std::uint16_t>& plane, int line) const {
        return plane.data() + line * format_.width + format_.active.begin;
    }

    static float median_at(std::vector<float>& powers, std::size_t bin, std::size_t count) {
        return median_of(std::span(powers).subspan(bin * line_count, count));
    }

    static Powers medians(std::vector<float>& powers, std::size_t count) {
        Powers result{};
        for (std::size_t k = 1; k < bins; ++k) {
            result[k] = median_at(powers, k, count);
        }
        return result;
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
        std::vector<float> unused(blank_.size());
        analyse(plane, lines, 0, blank_, unused);
        return {medians(blank_, blank_count), blanking_noise(format_, plane)};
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
        const float noise = evidence.noise[(bin * kernel::tile::size + size / 2) / size];
        // A blank line's floor is at most this many times the porches' noise, and the window's leakage from the peak.
        constexpr float most_noise = 8;
        constexpr float peak_over_leakage = 100;
        const bool are_blank = floor < most_noise * noise + peak / peak_over_leakage;
        return are_blank && peak > least_height * floor && peak > least_share * power;
    }

    bool is_beat(const Evidence& evidence, float power, std::size_t bin, Tone tone) {
        const float noise = std::accumulate(evidence.noise.begin(), evidence.noise.end(), 0.0F) / kernel::tile::columns;
        constexpr float loudest = 4; // A beat's power over the noise's.
        return median_at(changes_, bin, line_count) > least_share * power &&
               tone.amplitude * tone.amplitude / 2 < loudest * noise;
    }

    VideoFormat format_;
    std::vector<float> window_;
    kernel::LongTransform transform_;
    std::vector<kernel::ComplexPack> values_;
    AlignedVector<float> staged_;
    std::vector<float> own_; ///< The lines' powers, bin after bin.
    std::vector<float> changes_;
    std::vector<float> blank_;
};

} // namespace chromacomb::restore
