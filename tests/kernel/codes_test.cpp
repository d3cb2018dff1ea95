#include "support/catch.hpp"
#include "support/lines.hpp"

#include <chromacomb/kernel/arithmetic.hpp>
#include <chromacomb/kernel/beat.hpp>
#include <chromacomb/kernel/codes.hpp>
#include <chromacomb/kernel/tone.hpp>

#include <numeric>

namespace codes_test {

using namespace chromacomb;
using namespace testing;

std::vector<std::uint16_t> random_codes(std::size_t count, unsigned seed) {
    std::vector<std::uint16_t> codes;
    for (const float value : noise<float>(count, seed, 20000)) {
        codes.push_back(static_cast<std::uint16_t>(32768 + value));
    }
    return codes;
}

std::complex<double> under_at(kernel::UnderLine line, int x) {
    const auto band = [&](int n) { return (2.0 * line.colour[n] - line.colour[n - 2] - line.colour[n + 2]) / 4; };
    return std::complex(band(x), (band(x + 1) - band(x - 1)) / 2) * std::complex<double>(line.cos[x], line.sin[x]);
}

TEST_CASE("codes are averaged, summed and scaled as plain arithmetic does") {
    const std::vector<std::uint16_t> codes = random_codes(101, 1);
    CHECK(kernel::mean_code(codes) == Approx(std::accumulate(codes.begin(), codes.end(), 0.0) / 101));
    std::vector<float> sums(codes.size(), 1);
    kernel::add_codes(codes.data(), sums);
    kernel::add_scaled(0.5F, sums.data(), sums);
    CHECK(largest_difference(sums, tabulate(101, [&](auto x) { return 1.5 * (codes.data()[x] + 1); })) == 0);
    std::vector<std::uint16_t> scaled = codes;
    kernel::scale_codes(2, -32001, scaled);
    CHECK(largest_difference(
              scaled, tabulate(101, [&](auto x) { return std::clamp(2 * codes.data()[x] - 32001, 0, 65535); })) == 0);
}

TEST_CASE("the largest jump in chroma is found wherever it is") {
    for (unsigned seed = 0; seed < 8; ++seed) {
        const std::vector<std::uint16_t> codes = random_codes(66, seed);
        int largest = 0;
        for (std::size_t x = 0; x < 64; ++x) {
            largest = std::max(largest, std::abs(codes[x] + codes[x + 2] - 65536));
        }
        CHECK(kernel::has_chroma_jump(codes.data(), 64, largest - 1));
        CHECK_FALSE(kernel::has_chroma_jump(codes.data(), 64, largest));
    }
}

TEST_CASE("the median of rows is that of a sort") {
    for (const std::size_t count : {1, 5, 32}) {
        const std::vector<float> rows = noise<float>(count * 32, 3);
        std::vector<float> work = rows;
        const std::span<const float> medians = kernel::median_of_rows(work.data(), count, 32);
        for (std::size_t x = 0; x < 32; ++x) {
            std::vector<double> column = tabulate(count, [&](auto row) { return (rows.data() + x)[32 * row]; });
            std::sort(column.begin(), column.end());
            CHECK(medians[x] == column[count / 2]);
        }
    }
}

TEST_CASE("a beat is matched and subtracted as its formulas say") {
    constexpr int count = 2 * kernel::beat_block;
    constexpr int reach = kernel::beat_slope_reach;
    LineStore<float> lines = noisy_lines<float>(4, count, 2);
    const kernel::UnderLine upper{lines[0].data(), lines[2].data(), lines[3].data()};
    const kernel::UnderLine lower{lines[1].data(), lines[2].data(), lines[3].data()};
    const std::vector<std::uint16_t> codes = random_codes(2 * count + 2 * reach, 4);
    const std::uint16_t* luma = codes.data() + reach;
    const auto change = [&](int x) -> double {
        return luma[count + x + reach] - luma[count + x - reach] - luma[x + reach] + luma[x - reach];
    };
    const std::array sums = kernel::match_beat(luma, luma + count, upper, lower, count, 1e8F);
    for (const int harmonic : {1, 2}) {
        kernel::BeatSums right;
        for (int x = 0; x < count; ++x) {
            double energy = 1e8;
            for (int k = 0; k < count / 2; ++k) {
                energy += std::pow(change(x - x % (count / 2) + k), 2) / kernel::beat_block;
            }
            const std::complex<double> above = std::pow(under_at(upper, x), harmonic);
            const std::complex<double> below = std::pow(under_at(lower, x), harmonic);
            right.with_upper += change(x) * std::conj(above) / energy;
            right.with_lower += change(x) * std::conj(below) / energy;
            right.across += below * std::conj(above) / energy;
            right.power += (std::norm(above) + std::norm(below)) / energy;
        }
        const kernel::BeatSums& found = sums[harmonic == 1 ? 0 : 1];
        CHECK(std::abs(found.with_upper / right.with_upper - 1.0) < 1e-4);
        CHECK(std::abs(found.with_lower / right.with_lower - 1.0) < 1e-4);
        CHECK(std::abs(found.across / right.across - 1.0) < 1e-4);
        CHECK(found.power == Approx(right.power).epsilon(1e-4));
    }

    const std::complex<double> first(300, -200);
    const std::complex<double> second(-100, 400);
    std::vector<std::uint16_t> mended(luma, luma + count);
    kernel::subtract_beat(upper, {std::complex<float>(first), std::complex<float>(second)}, mended);
    CHECK(largest_difference(mended, tabulate(count, [&](auto x) {
                                 const std::complex<double> under = under_at(upper, static_cast<int>(x));
                                 return luma[x] - (first * under + second * under * under).real();
                             })) < 0.51);
}

} // namespace codes_test
