#include "support/catch.hpp"
#include "support/lines.hpp"

#include <chromacomb/kernel/feedback.hpp>
#include <chromacomb/kernel/fm.hpp>
#include <chromacomb/kernel/fm_colour.hpp>
#include <chromacomb/kernel/fm_sidebands.hpp>

#include <numeric>

using namespace chromacomb;
using namespace testing;

namespace {

/// Working lines of noise, and a check of one against a formula.
struct FmLines {
    static constexpr int width = 48;
    LineStore<float> store;

    explicit FmLines(int count) : store(noisy_lines<float>(count, width, 9, 0.5)) {}

    float* operator[](int line) { return store[line].data(); }
    std::complex<double> pair(int line, std::ptrdiff_t x) { return {(*this)[line][x], (*this)[line + 1][x]}; }
    kernel::FourRuns runs(int first) { return {(*this)[first], static_cast<std::size_t>((*this)[1] - (*this)[0])}; }

    /// Moves a line to between 0 and 1.
    float* lifted(int line) {
        for (float& sample : store[line]) {
            sample += 0.5F;
        }
        return (*this)[line];
    }

    void check(int line, const std::function<double(std::ptrdiff_t)>& formula, double tolerance = float_tolerance) {
        CHECK(largest_difference(store[line], tabulate(width, formula)) < tolerance);
    }
};

template <class Array>
void fill_with_noise(Array& taps, unsigned seed) {
    std::copy_n(noise<float>(taps.size(), seed, 0.3).begin(), taps.size(), taps.begin());
}

double on_ramp(double x, kernel::Ramp ramp) { return std::clamp((x - ramp.none) / (ramp.full - ramp.none), 0.0, 1.0); }

} // namespace

TEST_CASE("feedback, the discriminator and the phase modulator match their formulas") {
    FmLines lines(4);
    for (const std::vector<float>& weights : {std::vector{0.5F}, std::vector{0.5F, -0.25F}}) {
        kernel::feed_back(lines[0], weights, lines.store[2]);
        lines.check(2, [&](auto x) {
            return lines[0][x] + 0.5 * lines[2][x - 16] - (weights.size() == 2 ? 0.25 * lines[2][x - 32] : 0);
        });
    }
    lines[0][-1] = 1;
    kernel::discriminate(lines[0], lines[1], lines.store[3]);
    lines.check(
        3, [&](auto x) { return std::arg(lines.pair(0, x) / lines.pair(0, x - 1)) / radians(360); }, 1e-6);
    kernel::modulate_phase(lines[0], lines.store[3]);
    lines.check(3, [&](auto x) { return std::cos(radians(360 * (lines[0][x] + static_cast<double>(x) / 4))); });
}

TEST_CASE("the precise filter matches its formula") {
    const std::vector<double> in = noise<double>(64, 4);
    std::vector<double> out = noise<double>(64, 5);
    kernel::filter_precisely(&in[16], std::array{0.5, -0.25}, 4, std::array{0.75, -0.125}, 0.1,
                             std::span(out).last(48));
    for (std::size_t x = 16; x < out.size(); ++x) {
        const double wanted = 0.1 + 0.5 * in[x] - 0.25 * in[x - 4] + 0.75 * out[x - 8] - 0.125 * out[x - 16];
        CHECK(std::abs(out[x] - wanted) < 1e-15);
    }
}

TEST_CASE("the kernels between a line and a quarter of its rate match their formulas") {
    FmLines lines(13);
    std::array<float, 10> taps{};
    fill_with_noise(taps, 1);
    kernel::to_envelope(lines.runs(0), taps, {lines[4], lines[5]}, {lines[6], lines[7]}, FmLines::width);
    const auto envelope = [&](std::ptrdiff_t x) {
        std::complex<double> sum;
        for (int k = -9; k <= 9; ++k) {
            sum += std::polar(1.0, radians(-90 * k)) *
                   static_cast<double>(taps[static_cast<std::size_t>(std::abs(k))] * lines[k & 3][x + (k >> 2)]);
        }
        return sum * std::conj(lines.pair(4, x));
    };
    lines.check(6, [&](auto x) { return envelope(x).real(); });
    lines.check(7, [&](auto x) { return envelope(x).imag(); });

    kernel::RunTaps<6> run_taps{};
    for (unsigned run = 0; run < 4; ++run) {
        fill_with_noise(run_taps[run], 2 + run);
    }
    const auto between = [&](int run, std::ptrdiff_t x) {
        std::complex<double> sum;
        for (int k = 0; k < 6; ++k) {
            sum += lines.pair(4, x + k - 2) * static_cast<double>(run_taps[run][k]);
        }
        return sum;
    };
    kernel::subtract_envelope(lines.runs(0), {lines[4], lines[5]}, run_taps, lines.runs(8), lines.store[12]);
    lines.check(12, [&](auto x) { return (lines[8][x] + lines[9][x] + lines[10][x] + lines[11][x]) / 4; });
    for (int run = 0; run < 4; ++run) {
        lines.check(8 + run, [&](auto x) {
            return lines[run][x] - (between(run, x) * std::polar(1.0, radians(90 * run))).real();
        });
    }
    kernel::quadruple(lines.store[4], run_taps, lines.runs(8));
    for (int run = 0; run < 4; ++run) {
        lines.check(8 + run, [&](auto x) { return between(run, x).real(); });
    }
}

TEST_CASE("the kernels that find and remove a carrier's ripples match their formulas") {
    FmLines lines(22);
    kernel::power({lines[0], lines[1]}, lines.store[2]);
    lines.check(2, [&](auto x) { return std::norm(lines.pair(0, x)); });
    kernel::magnitude({lines[0], lines[1]}, lines.store[2]);
    lines.check(2, [&](auto x) { return std::abs(lines.pair(0, x)); });

    kernel::RippleTaps taps;
    kernel::RippleBands bands{};
    kernel::RipplePowers powers{};
    const auto line_of = [](std::size_t band, int which) { return 7 + 5 * static_cast<int>(band) + which; };
    for (unsigned band = 0; band < kernel::ripple_bands; ++band) {
        fill_with_noise(taps.amplitude[band], band);
        fill_with_noise(taps.phase[band], 3 + band);
        fill_with_noise(taps.lower[band], 6 + band);
        const auto at = [&](int which) { return lines[line_of(band, which)]; };
        bands[band] = {at(0), at(1), at(2)};
        powers[band] = {at(3), at(4)};
    }
    kernel::find_ripples(lines.store[2], lines[3], taps, bands);
    const auto over_taps = [](auto term) {
        double sum = 0;
        for (int k = 1; k <= static_cast<int>(kernel::RippleTaps::reach); ++k) {
            sum += term(k);
        }
        return sum;
    };
    for (std::size_t band = 0; band < kernel::ripple_bands; ++band) {
        lines.check(line_of(band, 0), [&](auto x) {
            return taps.amplitude[band][0] * lines[2][x] +
                   over_taps([&](int k) { return taps.amplitude[band][k] * (lines[2][x + k] + lines[2][x - k]); });
        });
        lines.check(line_of(band, 1), [&](auto x) {
            return (lines[2][x] - bands[0].amplitude[x] - bands[1].amplitude[x] - bands[2].amplitude[x]) *
                   over_taps([&](int k) { return taps.phase[band][k - 1] * (lines[3][x + k] - lines[3][x + 1 - k]); });
        });
        lines.check(line_of(band, 2), [&](auto x) {
            return over_taps([&](int k) { return taps.lower[band][k - 1] * (lines[2][x + k] - lines[2][x - k]); });
        });
        for (const int which : {0, 1}) {
            const float* ripple = lines[line_of(band, which)];
            kernel::local_power(ripple, lines.store[line_of(band, 3 + which)]);
            lines.check(line_of(band, 3 + which), [&](auto x) {
                return std::inner_product(ripple + x - 2, ripple + x + 3, ripple + x - 2, 0.0);
            });
        }
    }

    const std::array<kernel::RippleRule, 3> rules{{{0, 8, 0.1F}, {0.2F, 30, 0.05F}, {0.5F, 0.5F, 0}}};
    kernel::remove_ripples<3>({lines[0], lines[1]}, lines.store[2], bands, {powers, powers, powers}, rules,
                              {lines[4], lines[5]});
    const auto cleaned = [&](std::ptrdiff_t x) {
        std::complex<double> ripple;
        for (std::size_t band = 0; band < kernel::ripple_bands; ++band) {
            const kernel::Ripples& own = bands[band];
            const kernel::RipplePower& power = powers[band];
            const kernel::RipplePower& slower = powers[band == 0 ? 0 : band - 1];
            const kernel::RippleRule rule = rules[band];
            const double foreign = power.amplitude[x] + rule.pooling * slower.amplitude[x];
            const double all =
                std::max<double>(rule.parity * (power.phase[x] + rule.pooling * slower.phase[x]), foreign);
            const double share = foreign / (foreign + rule.leakage * all);
            ripple +=
                std::complex(share * own.amplitude[x], std::lerp(share * own.lower[x], own.phase[x], foreign / all));
        }
        return lines.pair(0, x) * (1.0 - ripple / std::abs(lines.pair(0, x)));
    };
    lines.check(4, [&](auto x) { return cleaned(x).real(); });
    lines.check(5, [&](auto x) { return cleaned(x).imag(); });

    kernel::restore_sidebands({lines[0], lines[1]}, 0.75F, {lines[2], lines[3]}, {lines[4], lines[5]}, FmLines::width);
    const auto restored = [&](auto x) {
        return (4.0 * lines.pair(0, x) - 3.0 * lines.pair(0, x - 1)) * lines.pair(2, x);
    };
    lines.check(4, [&](auto x) { return restored(x).real(); });
    lines.check(5, [&](auto x) { return restored(x).imag(); });
}

TEST_CASE("the kernels from frequency to colour match their formulas") {
    FmLines lines(12);
    const float* power = lines.lifted(1);
    const float* amplitude = lines.lifted(2);
    const kernel::CarrierBounds bounds{0.05F, 0.1F, 0.3F, {0.02F, 0.2F}, {0.5F, 0.35F}};
    kernel::find_carrier(power, {0.1F, 0.4F}, lines.store[11]);
    lines.check(11, [&](auto x) { return on_ramp(std::max(power[x], power[x - 1]), {0.1F, 0.4F}); });
    kernel::judge_deviation(lines.store[0], lines[11], amplitude, bounds, {lines[3], lines[4]});
    lines.check(3, [&](auto x) { return std::clamp(lines[0][x], -0.2F, 0.4F) - 0.05; });
    lines.check(4, [&](auto x) {
        const double settled = std::max(*std::min_element(lines[11] + x - 8, lines[11] + x + 3), 0.05F * lines[11][x]);
        return std::min(settled, on_ramp(std::min(amplitude[x], amplitude[x - 1]), bounds.by_amplitude)) *
               on_ramp(std::abs(lines[0][x] - 0.1), bounds.by_distance);
    });

    kernel::conceal_clicks({lines[3], lines[4]}, {lines[5], power}, {lines[6], amplitude}, lines.store[7]);
    lines.check(7, [&](auto x) {
        double sum = lines[5][x] * power[x] + lines[6][x] * amplitude[x];
        double weights = 0.01 + power[x] + amplitude[x];
        for (const int k : {-2, -1, 1, 2}) {
            sum += lines[3][x + k] * lines[4][x + k];
            weights += lines[4][x + k];
        }
        return std::lerp(sum / weights, lines[3][x], lines[4][x]);
    });

    CHECK_FALSE(kernel::find_clipping(lines[0], 0, {0.6F, 0.7F}, lines.store[8]));
    CHECK(kernel::find_clipping(lines[0], 0.1F, {0.05F, 0.2F}, lines.store[8]));
    lines.check(8, [&](auto x) { return on_ramp(std::abs(lines[0][x] - 0.1), {0.05F, 0.2F}); });
    std::copy_n(lines[0], FmLines::width, lines[9]);
    kernel::unclip(lines[8], lines[5], 0.25F, lines.store[9]);
    lines.check(9, [&](auto x) {
        double unbroken = lines[8][x] * (1 - lines[8][x - 4]);
        double to_run = 0.75 * unbroken;
        for (int k = 1; k <= 6; ++k) {
            to_run += unbroken *= lines[8][x + k];
        }
        return lines[0][x] + 0.25 * to_run * (lines[0][x] - lines[5][x]);
    });
    std::copy_n(lines[8], FmLines::width, lines[9]);
    kernel::add_distrust(power, lines.store[9]);
    lines.check(9, [&](auto x) { return std::max(lines[8][x], 1 - power[x]); });

    kernel::colour_between({lines[0], lines[1]}, lines[2], {lines[5], lines[6]}, 0.01F, lines.store[10]);
    lines.check(10, [&](auto x) {
        const auto likeness = [&](int line) {
            double sum = 0.03;
            for (const int k : {-1, 0, 1}) {
                sum += std::pow(lines[line][x + k] - lines[2][x + k], 2);
            }
            return 1 / sum;
        };
        return (lines[0][x] * likeness(1) + lines[5][x] * likeness(6)) / (likeness(1) + likeness(6));
    });
}
