#include "support/catch.hpp"
#include "support/lines.hpp"

#include <chromacomb/kernel/ridge.hpp>

using namespace chromacomb;
using namespace testing;

TEST_CASE("the ridge kernels match a sort of five lines") {
    constexpr std::size_t width = 96;
    constexpr std::size_t pitch = width + 4;
    constexpr int range = 40000;
    const bool has_backdrop = GENERATE(false, true);
    std::vector<std::uint16_t> codes(10 * pitch);
    std::mt19937 random(3);
    std::generate(codes.begin(), codes.end(), [&] { return static_cast<std::uint16_t>(random()); });
    kernel::FiveLines lines;
    for (std::size_t k = 0; k < 5; ++k) {
        lines.codes[k] = &codes[k * pitch + 2];
        lines.backdrop[k] = has_backdrop ? &codes[(5 + k) * pitch + 2] : nullptr;
    }

    const auto luma = [&](std::size_t k, std::ptrdiff_t x) {
        const auto mean = [=](const std::uint16_t* line) { return (line[x - 1] + line[x + 1]) / 2.0 / range; };
        return mean(lines.codes[k]) - (has_backdrop ? mean(lines.backdrop[k]) : 0);
    };
    const auto height = [&](std::ptrdiff_t x) {
        std::array all{luma(0, x), luma(1, x), luma(2, x), luma(3, x), luma(4, x)};
        std::sort(all.begin(), all.end());
        return luma(2, x) - all[2];
    };
    const auto strength = [&](std::ptrdiff_t block, std::ptrdiff_t stride) {
        double sum = 0;
        for (std::ptrdiff_t x = 16 * stride * block; x < 16 * stride * (block + 1); x += stride) {
            std::array others{luma(0, x), luma(1, x), luma(3, x), luma(4, x)};
            std::sort(others.begin(), others.end());
            sum += std::abs(height(x)) - 0.75 * (others[2] - others[1]);
        }
        return sum / 16;
    };

    std::vector<float> out(width);
    kernel::ridge_heights(lines, range, out);
    CHECK(largest_difference(out, tabulate(out.size(), height)) < float_tolerance);
    out.resize(width / 16);
    kernel::ridge_strengths<1>(lines, range, 0.75F, out);
    CHECK(largest_difference(out, tabulate(out.size(), [&](auto k) { return strength(k, 1); })) < float_tolerance);
    out.resize(width / 32);
    kernel::ridge_strengths<2>(lines, range, 0.75F, out);
    CHECK(largest_difference(out, tabulate(out.size(), [&](auto k) { return strength(k, 2); })) < float_tolerance);
}
