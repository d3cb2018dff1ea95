#include "support/catch.hpp"
#include "support/lines.hpp"

#include <chromacomb/kernel/deal_codes.hpp>
#include <chromacomb/kernel/ring_steps.hpp>
#include <chromacomb/kernel/sparse_gradient.hpp>
#include <chromacomb/kernel/spectrum.hpp>

#include <complex>

using namespace chromacomb;
using namespace testing;

namespace {

constexpr std::size_t spectrum_columns = 32;
constexpr std::size_t spectrum_stride = spectrum_columns + 16;

/// The channels of a line's spectrum, after a margin of 16.
std::vector<float> spectrum_of(std::span<const float> samples, const std::array<float, 4>& turn) {
    std::vector<float> phases(9 * spectrum_stride);
    std::vector<float> channels(16 * spectrum_stride);
    kernel::deal<8>(samples.data(), spectrum_columns, &phases[16], spectrum_stride);
    kernel::spectrum::analyse(&phases[16], spectrum_stride, spectrum_columns, turn, &channels[16]);
    return channels;
}

float channel_at(const std::vector<float>& channels, std::size_t channel, std::size_t column) {
    return channels[16 + channel * spectrum_stride + column];
}

} // namespace

TEST_CASE("a sparse product and its two transposes match their sums") {
    // Seven packs of the widest vectors take whole tiles and a part of one.
    constexpr std::size_t length = 112;
    LineStore<float> lines = noisy_lines<float>(12, length, 8);
    const float* workspace = lines[0].data();
    const auto stride = static_cast<kernel::Place>(lines[1].data() - workspace);
    const std::array<kernel::Place, 5> inputs{0, stride - 1, 1, stride + 3, stride};
    const float* weights = lines[2].data() + 1;
    const std::array<kernel::SparseBlock, 2> blocks{{{inputs, weights}, {{}, nullptr, {0, 1, 2, 3}}}};
    const auto input_at = [&](std::size_t k, std::ptrdiff_t x) { return double{workspace[inputs[k] + x]}; };

    kernel::multiply_sparse(blocks, workspace, length,
                            [&](std::size_t block, std::size_t at, const kernel::BlockSums& sums) {
                                for (std::size_t r = 0; r < 4; ++r) {
                                    kernel::store(lines[static_cast<int>(4 + 4 * block + r)].data() + at, sums[r]);
                                }
                            });
    for (int r = 0; r < 4; ++r) {
        const auto exact = tabulate(length, [&](std::ptrdiff_t x) {
            double sum = 0;
            for (std::size_t k = 0; k < inputs.size(); ++k) {
                sum += weights[4 * k + r] * input_at(k, x);
            }
            return sum;
        });
        CHECK(largest_difference(lines[4 + r], exact) < float_tolerance);
        CHECK(std::count(lines[8 + r].begin(), lines[8 + r].end(), static_cast<float>(r)) == length);
    }

    const float* slopes = lines[4].data();
    std::vector<float> gradient(4 * inputs.size(), 1);
    kernel::add_weight_gradient(inputs, workspace + 16, slopes + 16, stride, length - 16, gradient.data());
    for (std::size_t k = 0; k < gradient.size(); ++k) {
        double sum = 1;
        for (std::ptrdiff_t x = 16; x < std::ptrdiff_t{length}; ++x) {
            sum += input_at(k / 4, x) * slopes[k % 4 * stride + x];
        }
        CHECK(gradient[k] == Approx(sum).margin(1e-4));
    }

    kernel::add_input_gradient(blocks[0], lines[8].data(), slopes, stride, length);
    const auto spread = tabulate(length, [&](std::ptrdiff_t x) {
        double sum = 0;
        for (std::size_t r = 0; r < 4; ++r) {
            sum += weights[r] * slopes[r * stride + x] + weights[8 + r] * (slopes + r * stride)[x - 1];
        }
        return sum;
    });
    CHECK(largest_difference(lines[8], spread) < float_tolerance);
}

TEST_CASE("the rough logarithm and logistic keep their bounds") {
    const auto first_lane = [](kernel::FloatPack pack) {
        std::array<float, kernel::lanes<float>> values{};
        kernel::store(values.data(), pack);
        return values[0];
    };
    for (int step = -200; step <= 200; ++step) {
        const float x = 0.173F * static_cast<float>(step);
        CHECK(first_lane(kernel::rough_log2(kernel::FloatPack(std::exp2(x)))) == Approx(x - 0.044).margin(0.045));
        CHECK(first_lane(kernel::rough_log2(kernel::FloatPack(std::exp2(x)), 0.5F, 3)) ==
              Approx(x / 2 + 2.978).margin(0.023));
        CHECK(first_lane(kernel::rough_logistic(kernel::FloatPack(x))) ==
              Approx(1 / (1 + std::exp2(-x))).margin(0.015));
        const kernel::BlockSums sums{kernel::FloatPack(x), kernel::FloatPack(-40.0F), kernel::FloatPack(3 - x),
                                     kernel::FloatPack(x / 2)};
        for (std::size_t k = 0; k < sums.size(); ++k) {
            CHECK(first_lane(kernel::rough_logistic(sums)[k]) == Approx(first_lane(kernel::rough_logistic(sums[k]))));
        }
    }
    CHECK(first_lane(kernel::rough_logistic(kernel::FloatPack(1e30F))) == 1);
    CHECK(first_lane(kernel::rough_logistic(kernel::FloatPack(-1e30F))) < 1e-8);
}

TEST_CASE("codes are dealt into runs as samples, from the column before the first") {
    std::vector<std::uint16_t> codes(8 * (spectrum_columns + 1));
    for (std::size_t k = 0; k < codes.size(); ++k) {
        codes[k] = static_cast<std::uint16_t>(k * k * 40'503);
    }
    std::vector<float> runs(9 * spectrum_stride);
    kernel::detail::deal_codes(codes.data(), 15'000, 36'000, spectrum_columns, &runs[16], spectrum_stride);
    double worst = 0;
    for (std::size_t k = 0; k < codes.size(); ++k) {
        worst = std::max(worst, std::abs(runs[15 + k % 8 * spectrum_stride + k / 8] - (codes[k] - 15'000) / 36'000.0));
    }
    CHECK(worst < float_tolerance);
}

TEST_CASE("each place steps round its own ring") {
    std::vector<kernel::Place> places(37);
    kernel::detail::RingSteps rings;
    const auto place_at = [](std::size_t k, std::size_t step) { return 100 * k + step % (k % 5 + 1) * (k + 3); };
    for (std::size_t k = 0; k < places.size(); ++k) {
        places[k] = static_cast<kernel::Place>(place_at(k, 0));
        rings.add(places[k], k + 3, static_cast<int>(k % 5 + 1));
    }
    for (std::size_t step = 1; step < 12; ++step) {
        rings.advance(places);
        for (std::size_t k = 0; k < places.size(); ++k) {
            REQUIRE(places[k] == place_at(k, step));
        }
    }
}

TEST_CASE("the running spectrum is a windowed transform, turned by the carrier") {
    LineStore<float> lines = noisy_lines<float>(1, 8 * spectrum_columns, 9);
    const LineCarrier carrier = LineCarrier::at_degrees(37);
    for (const bool mirror : {false, true}) {
        const std::vector<float> channels = spectrum_of(lines[0], kernel::spectrum::turn_for(carrier, mirror));
        double worst = 0;
        for (std::size_t column = 0; column < spectrum_columns; ++column) {
            const auto bin = [&](std::size_t b) {
                std::complex<double> sum;
                for (int n = -7; n <= 7; ++n) {
                    const double windowed =
                        lines[0].data()[static_cast<int>(8 * column) + n] * (1 + std::cos(radians(22.5 * n))) / 8;
                    sum += windowed * std::polar(1.0, radians(-22.5 * n) * static_cast<double>(b));
                }
                return sum;
            };
            for (std::size_t b = 1; b <= 7; ++b) {
                const std::complex<double> leak = b == 1 ? bin(0) : (b == 3 || b == 5 ? bin(4) : 0);
                const auto exact =
                    (bin(b) - leak / 2.0) * std::polar<double>(kernel::spectrum::bin_scale[b], radians(90 - 37));
                const std::complex<double> got(channel_at(channels, 2 * b - 2, column),
                                               channel_at(channels, 2 * b - 1, column));
                worst = std::max(worst, std::abs(got - (mirror ? std::conj(exact) : exact)));
            }
            worst = std::max(
                worst, std::abs(channel_at(channels, kernel::spectrum::mean_channel, column) - bin(0).real() / 8));
        }
        CHECK(worst < float_tolerance);
    }
}

TEST_CASE("flat colour lies in the carrier's bin alone, and synthesis restores the chroma band") {
    const LineCarrier carrier = LineCarrier::at_degrees(-71);
    const auto turn = kernel::spectrum::turn_for(carrier, false);
    std::vector<float> samples(8 * spectrum_columns);
    for (std::size_t x = 0; x < samples.size(); ++x) {
        samples[x] = 0.6F + 0.2F * carrier.u_axis()[x % 4] - 0.3F * carrier.v_axis()[x % 4];
    }
    std::vector<float> channels = spectrum_of(samples, turn);
    for (std::size_t channel = 0; channel < kernel::spectrum::bin_channels; ++channel) {
        CHECK(channel_at(channels, channel, 5) == Approx(channel == 6 ? 0.2 : (channel == 7 ? -0.3 : 0)).margin(1e-6));
    }

    // Tones on bins 2 to 6 leave nothing in the two bins that synthesis lacks.
    for (std::size_t x = 0; x < samples.size(); ++x) {
        const auto tone = [&](double bin) { return std::cos(radians(22.5) * bin * static_cast<double>(x) + bin); };
        samples[x] = static_cast<float>(0.1 * (tone(2) + tone(3) + tone(4) + tone(5) + tone(6)));
    }
    channels = spectrum_of(samples, turn);
    std::vector<float> phases(8 * spectrum_stride);
    std::vector<float> restored(samples.size());
    kernel::spectrum::turn_back(&channels[16], spectrum_stride, spectrum_columns, turn);
    kernel::spectrum::synthesise(&channels[16], spectrum_stride, spectrum_columns, phases.data());
    kernel::weave<8>(phases.data(), spectrum_stride, spectrum_columns, restored.data());
    double worst = 0;
    for (std::size_t x = 8; x < samples.size() - 8; ++x) {
        worst = std::max<double>(worst, std::abs(restored[x] - samples[x]));
    }
    CHECK(worst < float_tolerance);
}
