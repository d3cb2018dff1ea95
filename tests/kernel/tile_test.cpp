#include "support/catch.hpp"
#include "support/lines.hpp"

#include <chromacomb/kernel/block_match.hpp>
#include <chromacomb/kernel/correlate.hpp>
#include <chromacomb/kernel/guide.hpp>
#include <chromacomb/kernel/tile_merge.hpp>
#include <chromacomb/kernel/tone.hpp>

#include <memory>

using namespace chromacomb;
using namespace testing;

namespace {

namespace tile = kernel::tile;

double value_in(kernel::FloatPack pack, std::size_t lane) {
    std::array<float, kernel::lanes<float>> values{};
    kernel::store(values.data(), pack);
    return values[lane];
}

/// A picture whose tiles start three codes apart.
struct TestTiles {
    static constexpr std::size_t stride = 96;
    std::vector<std::uint16_t> codes;

    template <class CodeAt>
    explicit TestTiles(CodeAt code_at) {
        for (std::size_t k = 0; k < stride * tile::size; ++k) {
            const std::size_t y = k / stride;
            codes.push_back(
                static_cast<std::uint16_t>(code_at(static_cast<double>(k % stride), static_cast<double>(y))));
        }
    }

    [[nodiscard]] tile::Source source(bool is_wide = false) const {
        tile::Source tiles{{}, stride, is_wide};
        for (std::size_t lane = 0; lane < tiles.corners.size(); ++lane) {
            tiles.corners[lane] = &codes[3 * lane];
        }
        return tiles;
    }

    /// Sample `n` of a lane's tile, row after row.
    [[nodiscard]] double at(std::size_t lane, std::size_t n, std::size_t step = 1) const {
        return codes[3 * lane + n / tile::size * stride + n % tile::size * step];
    }
};

double window_at(std::size_t n) {
    const auto sine = [](std::size_t k) { return std::sin(radians(180 * (static_cast<double>(k) + 0.5) / 16)); };
    return sine(n / 16) * sine(n % 16);
}

} // namespace

TEST_CASE("a tile's transform matches the Fourier sum, and comes back under the window squared") {
    std::mt19937 random(1);
    const TestTiles tiles([&](double, double) { return random() % 65536; });
    for (const std::size_t step : {1U, 2U}) {
        tile::Spectrum spectrum;
        tile::forward(tiles.source(step == 2), kernel::FloatPack(30000.0F), spectrum);
        double error = 0;
        for (std::size_t k = 0; k < tile::bins; ++k) {
            const std::size_t lane = k % kernel::lanes<float>;
            std::complex<double> sum;
            for (std::size_t n = 0; n < 256; ++n) {
                const std::size_t sixteenths = k / 16 * (n % 16) + k % 16 * (n / 16);
                sum += (tiles.at(lane, n, step) - 30000) *
                       std::polar(window_at(n), -radians(22.5 * static_cast<double>(sixteenths)));
            }
            error = std::max(
                error,
                std::abs(sum - std::complex(value_in(spectrum[k].re, lane), value_in(spectrum[k].im, lane))) / 16);
        }
        tile::Samples back{};
        tile::inverse(spectrum, back);
        for (std::size_t k = 0; k < back.values.size(); ++k) {
            const std::size_t n = k / kernel::lanes<float>;
            const double expected = (tiles.at(k % kernel::lanes<float>, n, step) - 30000) * std::pow(window_at(n), 2);
            error = std::max(error, std::abs(back.values[k] - expected));
        }
        CHECK(error < 65536 * float_tolerance);
    }
}

TEST_CASE("descending tiles take each field from its own place, and keep their lower half for the next") {
    std::mt19937 random(1);
    const TestTiles tiles([&](double, double) { return random() % 65536; });
    // The odd rows lie 5 codes to the right. The upper half comes back after the lower.
    const auto strip_at = [&](std::size_t top) {
        tile::Strip strip{{}, TestTiles::stride, false};
        for (std::size_t lane = 0; lane < kernel::lanes<float>; ++lane) {
            strip.corners[0][lane] = &tiles.codes[top * TestTiles::stride + 3 * lane];
            strip.corners[1][lane] = strip.corners[0][lane] + TestTiles::stride + 5;
        }
        return strip;
    };
    constexpr std::size_t wanted = 6;
    std::vector<kernel::ComplexPack> upper(wanted * tile::hop);
    tile::transform_strip(strip_at(0), upper.data(), wanted);
    for (const std::size_t top : {tile::size, tile::hop}) {
        tile::Spectrum spectrum;
        tile::forward(tile::Descent{upper.data(), strip_at((top + tile::hop) % tile::size)}, kernel::FloatPack(100.0F),
                      spectrum, wanted);
        double error = 0;
        for (std::size_t k = 0; k < wanted * tile::size; ++k) {
            const std::size_t lane = k % kernel::lanes<float>;
            std::complex<double> sum;
            for (std::size_t n = 0; n < 256; ++n) {
                const std::size_t y = (top + n / 16) % 16;
                const std::size_t sixteenths = k / 16 * (n % 16) + k % 16 * (n / 16);
                sum += (tiles.codes[y * TestTiles::stride + 3 * lane + y % 2 * 5 + n % 16] - 100.0) *
                       std::polar(window_at(n), -radians(22.5 * static_cast<double>(sixteenths)));
            }
            error = std::max(
                error,
                std::abs(sum - std::complex(value_in(spectrum[k].re, lane), value_in(spectrum[k].im, lane))) / 16);
        }
        CHECK(error < 65536 * float_tolerance);
    }
}

TEST_CASE("a neighbourhood sums three by three bins") {
    tile::Powers powers{};
    const std::vector<float> values = noise<float>(tile::bins, 2);
    for (std::size_t k = 0; k < tile::bins; ++k) {
        powers.set(k, kernel::FloatPack(values[k]));
    }
    std::vector<double> sums;
    tile::for_each_neighbourhood(powers, 5,
                                 [&](std::size_t, kernel::FloatPack sum) { sums.push_back(value_in(sum, 0)); });
    const auto expected = [&](std::ptrdiff_t k) {
        double sum = 0;
        for (int n = 0; n < 9; ++n) {
            const std::ptrdiff_t x = std::min<std::ptrdiff_t>(k / 16 + n / 3 - 1, 4);
            const std::ptrdiff_t y = k % 16 + n % 3 - 1;
            sum += values[static_cast<std::size_t>(std::abs(x) * 16 + (32 + (x < 0 ? -y : y)) % 16)];
        }
        return sum;
    };
    CHECK(largest_difference(sums, tabulate(80, expected)) < float_tolerance);
}

TEST_CASE("aligning undoes a fraction of a sample") {
    const auto waves = [](double dx, double dy) {
        return TestTiles([=](double x, double y) {
            return 30000 +
                   5000 * (std::sin(0.8 * (x + dx) + 0.4 * (y + dy)) + std::sin(0.4 * (x + dx) - 1.2 * (y + dy)));
        });
    };
    std::vector<tile::Spectrum> spectra(2);
    tile::forward(waves(0, 0).source(), kernel::FloatPack(30000.0F), spectra[0]);
    tile::forward(waves(0.4, -0.3).source(), kernel::FloatPack(30000.0F), spectra[1]);
    const auto mismatch = [&] {
        kernel::FloatPack sum(0.0F);
        for (std::size_t k = 0; k < tile::bins; ++k) {
            sum += (spectra[0][k] - spectra[1][k]).power();
        }
        return kernel::sum_lanes(sum);
    };
    const float before = mismatch();
    tile::Map per_noise{};
    per_noise.fill(1e-6F);
    tile::align(spectra[0], per_noise, spectra[1], tile::columns);
    CHECK(mismatch() < before / 10);
}

TEST_CASE("merging averages what is within the noise, and ignores what is far outside it") {
    std::mt19937 random(2);
    const TestTiles own([&](double, double) { return 30000 + random() % 1000; });
    const TestTiles match([&](double, double) { return 30000 + random() % 1000; });
    const tile::MergeRules rules{tile::columns, false, 3, 1, 2, 1, 1, 0, 0, 0, 0};
    const auto merger = std::make_unique<tile::Merger>();
    for (const auto& [per_power, share] : {std::pair{1e-9F, 0.5}, {1e-1F, 0.0}}) {
        tile::Map per_noise{};
        per_noise.fill(per_power);
        tile::Map little{};
        little.fill(1e-3F);
        tile::Samples correction{};
        merger->start(own.source(), rules);
        merger->add(match.source(), per_noise);
        merger->finish(little, little, correction);
        const auto expected = [&, part = share](std::ptrdiff_t k) {
            const std::size_t lane = static_cast<std::size_t>(k) % kernel::lanes<float>;
            const std::size_t n = static_cast<std::size_t>(k) / kernel::lanes<float>;
            return part * (match.at(lane, n) - own.at(lane, n)) * std::pow(window_at(n), 2);
        };
        CHECK(largest_difference(correction.values, tabulate(correction.values.size(), expected)) < 0.5);
    }
}

TEST_CASE("overlapping tiles add up, and weave at twice the rate along a line") {
    constexpr std::size_t stride = 48;
    // Tiles that each hold half of a ramp.
    tile::Samples halves{};
    for (std::size_t k = 0; k < halves.values.size(); ++k) {
        halves.values[k] = static_cast<float>(k % kernel::lanes<float> * 8 + k / kernel::lanes<float> % 16) / 2;
    }
    std::vector<float> sums(tile::size * tile::hop * stride);
    for (std::size_t first = 0; first < 32; first += kernel::lanes<float>) {
        tile::overlap_add(halves, stride, [&](std::size_t y) { return &sums[y * tile::hop * stride + first]; });
        for (float& value : halves.values) {
            value += 4 * kernel::lanes<float>;
        }
    }
    std::vector<float> line(256);
    tile::weave_doubled(&sums[5 * tile::hop * stride + 2], stride, 16, line.data());
    CHECK(largest_difference(line, tabulate(256, [](std::ptrdiff_t x) { return 16 + static_cast<double>(x) / 2; })) ==
          0);
}

TEST_CASE("blocks differ by the sum of their absolute differences") {
    std::mt19937 random(3);
    std::vector<std::uint8_t> bytes(40 * 16);
    std::generate(bytes.begin(), bytes.end(), std::ref(random));
    int sum = 0;
    for (std::size_t n = 0; n < 256; ++n) {
        sum += std::abs(bytes[n / 16 * 40 + n % 16 + 1] - bytes[n / 16 * 40 + n % 16 + 22]);
    }
    CHECK(kernel::block_difference<16>(&bytes[1], &bytes[22], 40) == sum);
}

TEST_CASE("the guide's kernels match their formulas") {
    constexpr std::size_t count = 32;
    LineStore<float> in = noisy_lines<float>(9, count, 4);
    LineStore<float> out(7, count);
    const auto three = [&](int first) {
        return kernel::Channels<const float>{in[first].data(), in[first + 1].data(), in[first + 2].data()};
    };
    const kernel::Moments<float> sums{out[0].data(), out[1].data(), out[2].data(), out[3].data(), out[4].data()};
    kernel::find_moments(three(0), three(3), three(6), in[0].data(), 0.5F, sums, count);
    kernel::guide_chroma(three(0), three(3), {sums[0], sums[1], sums[2], sums[3], sums[4]},
                         {0.1F, 0.6F, 0.4F, 0.3F, 0.7F}, {out[6].data(), out[5].data()}, count);
    const auto guided_v = [&](std::ptrdiff_t x) {
        const auto at = [&](int line, int offset = 0) -> double { return *(in[line].data() + x + offset); };
        const auto moment = [&](int a, int b) {
            return (at(3 + a, 1) - at(3 + a, -1)) * (at(3 + b, 1) - at(3 + b, -1)) +
                   0.5 * (at(6 + a) - at(a)) * (at(6 + b) - at(b));
        };
        const double luma = std::max(moment(0, 0), 0.7 * std::pow(at(0) - at(3), 2)) + 0.3;
        const double share =
            (std::pow(moment(0, 1), 2) + std::pow(moment(0, 2), 2)) / luma / (moment(1, 1) + moment(2, 2) + 0.3);
        return at(2) + 0.4 * (at(2) - at(5)) + (0.1 + 0.6 * share) * moment(0, 2) / luma * (at(0) - at(3));
    };
    CHECK(largest_difference(out[5], tabulate(count, guided_v)) < float_tolerance);
}

TEST_CASE("a tone is measured by transform and by correlation, and subtracts to nothing") {
    constexpr std::size_t count = 64;
    std::vector<float> samples = tone<float>(count, 5.0 / count, 0.5, 30);
    const std::complex<double> amplitude = std::polar(0.5, radians(30));
    std::vector<kernel::ComplexPack> values(count);
    for (std::size_t x = 0; x < count; ++x) {
        values[x].re = kernel::FloatPack(samples[x] / 32);
    }
    const kernel::LongTransform transform(count);
    transform.transform(values);
    for (std::size_t k = 0; k < count / 2; ++k) {
        const kernel::ComplexPack& bin = values[transform.place_of(k)];
        CHECK(std::abs(std::complex(value_in(bin.re, 0), value_in(bin.im, 0)) - (k == 5 ? amplitude : 0)) <
              float_tolerance);
    }
    const std::vector<float> cos = tone<float>(count, 5.0 / count, 1);
    const std::vector<float> sin = tone<float>(count, 5.0 / count, 1, -90);
    const std::array sums = kernel::correlate<2>(samples.data(), {cos.data(), sin.data()}, count);
    kernel::subtract_wave({sums[0] / 32, -sums[1] / 32}, cos.data(), sin.data(), samples);
    CHECK(largest_difference(samples, std::vector<float>(count)) < float_tolerance);

    std::transform(cos.begin(), cos.end(), samples.begin(), [](float x) { return x + 0.3F; });
    kernel::remove_mean(samples);
    CHECK(largest_difference(samples, cos) < float_tolerance);
}
