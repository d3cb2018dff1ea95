#include "support/catch.hpp"
#include "support/lines.hpp"

#include <chromacomb/kernel/blend.hpp>

using namespace chromacomb;
using namespace testing;

TEST_CASE("the blending kernels match their formulas") {
    constexpr std::size_t width = 48;
    LineStore<float> lines = noisy_lines<float>(7, width, 4);
    const float* a = lines[0].data();
    const float* b = lines[1].data();
    const float* c = lines[2].data();
    const float* d = lines[3].data();
    const float* first_error = lines[4].data();
    const float* second_error = lines[5].data();
    const auto square = [](double x) { return x * x; };
    const auto check = [&](int line, auto exact) {
        CHECK(largest_difference(lines[line], tabulate(width, exact)) < float_tolerance);
    };

    kernel::line_mismatch({a, b}, {c, d}, lines[4]);
    check(4, [&](std::ptrdiff_t x) { return square((b[x] + d[x]) / 2) + square(a[x] - b[x] - c[x] + d[x]) / 2; });

    kernel::difference_energy(a, b, 0.3F, c, 2, lines[5]);
    check(5, [&](std::ptrdiff_t x) { return 0.3 * square(a[x] - b[x]) + 2 * square(c[x]); });

    kernel::blend_line_combs(a, {b, first_error}, {c, second_error}, 0.01F, lines[6]);
    check(6, [&](std::ptrdiff_t x) {
        const auto weight = [&](const float* e) { return 1 / ((e[x - 1] + 2.0 * e[x] + e[x + 1]) / 4 + 0.01); };
        const double above = weight(first_error);
        const double below = weight(second_error);
        return (a[x] - (above * b[x] + below * c[x]) / (above + below)) / 2;
    });

    kernel::blend_candidates(
        std::array{kernel::Candidate{a, first_error, 0.01F}, kernel::Candidate{b, second_error, 0.5F}}, lines[6]);
    check(6, [&](std::ptrdiff_t x) {
        const auto weight = [&](const float* e, double floor) {
            return 1 / (std::accumulate(e + x - 3, e + x + 4, 1.0 * e[x]) / 8 + floor);
        };
        const double first = weight(first_error, 0.01);
        const double second = weight(second_error, 0.5);
        return (first * a[x] + second * b[x]) / (first + second);
    });
}
