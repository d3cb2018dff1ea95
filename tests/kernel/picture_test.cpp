#include "support/catch.hpp"
#include "support/lines.hpp"

#include <chromacomb/design/windowed.hpp>
#include <chromacomb/kernel/carrier.hpp>
#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/kernel/pixels.hpp>

using namespace chromacomb;
using namespace testing;

TEST_CASE("every code converts to a sample and back") {
    std::vector<std::uint16_t> codes(65536 + 1);
    std::iota(codes.begin() + 1, codes.end(), 0);
    const std::span<const std::uint16_t> unaligned(&codes[1], 65535);
    std::vector<float> floats(unaligned.size());
    std::vector<std::int16_t> integers(unaligned.size());
    kernel::from_codes<float>(unaligned.data(), 16384, 37632, floats);
    kernel::from_codes<std::int16_t>(unaligned.data(), 16384, 20000, integers);

    CHECK(largest_difference(floats, tabulate(floats.size(), [](double code) { return (code - 16384) / 37632; })) <
          1e-6);
    CHECK(largest_difference(integers, tabulate(integers.size(), [](std::ptrdiff_t code) {
                                 return std::min(std::nearbyint(static_cast<float>(code - 16384) * (16384.0F / 20000)),
                                                 32767.0F);
                             })) == 0);

    std::vector<std::uint16_t> back(floats.size());
    kernel::to_codes(floats.data(), 16384, 37632, back);
    CHECK(largest_difference(back, unaligned) == 0);
    kernel::to_codes(floats.data(), 1000, 2 * 37632, back);
    CHECK(largest_difference(back, tabulate(back.size(), [](double code) {
                                 return std::clamp(1000 + 2 * (code - 16384), 0.0, 65535.0);
                             })) == 0);

    kernel::to_floats<std::int16_t>(integers.data(), floats);
    CHECK(largest_difference(floats, tabulate(floats.size(), [&](std::size_t i) { return integers[i] / 16384.0; })) ==
          0);
}

TEST_CASE("modulation and demodulation match products with the carrier") {
    const float v_sign = GENERATE(1.0F, -1.0F);
    const LineCarrier carrier = LineCarrier::at_degrees(37, v_sign);
    const auto sin_at = [](std::ptrdiff_t x) { return std::sin(radians(37 + 90.0 * static_cast<double>(x))); };
    LineStore<float> lines = noisy_lines<float>(5, 48, 2);
    const float* a = lines[0].data();
    const float* b = lines[1].data();

    kernel::modulate(a + 1, b + 1, carrier, lines[2].first(45));
    CHECK(largest_difference(lines[2].first(45), tabulate(45, [&](std::ptrdiff_t x) {
                                 return a[x + 1] * sin_at(x) + v_sign * b[x + 1] * sin_at(x + 1);
                             })) < float_tolerance);

    const design::Taps taps{1 / 32.0, 4 / 32.0, 7 / 32.0, 8 / 32.0, 7 / 32.0, 4 / 32.0, 1 / 32.0};
    kernel::demodulate(a, kernel::QuadratureTaps<2>(taps), carrier, lines[3], lines[4]);
    for (const int quarter : {0, 1}) {
        const auto expected = tabulate(48, [&](std::ptrdiff_t x) {
            double sum = 0;
            for (std::ptrdiff_t k = -3; k <= 3; ++k) {
                sum += 2 * taps[static_cast<std::size_t>(k + 3)] * a[x + k] * sin_at(x + k + quarter);
            }
            return quarter == 0 ? sum : v_sign * sum;
        });
        CHECK(largest_difference(lines[3 + quarter], expected) < float_tolerance);
    }
}

TEST_CASE("a channel is its weighted sum, rounded within its limits, at any length") {
    const std::size_t count = GENERATE(1, 7, 37, 64, 65, 201);
    LineStore<float> in = noisy_lines<float>(3, static_cast<int>(count) + 1, 3);
    std::vector<std::uint16_t> out(count + 2, 7);
    const std::array<kernel::Term<float>, 3> terms{{{&in[0][1], 60000}, {&in[1][1], 100}, {&in[2][1], -9000}}};
    kernel::to_channel(terms, 30000, {256, 65216}, std::span(out).subspan(1, count), 100'000);
    const auto expected = tabulate(count, [&](std::size_t x) {
        return std::clamp(30000 + 60000.0 * in[0][x + 1] + 100.0 * in[1][x + 1] - 9000.0 * in[2][x + 1], 256.0,
                          65216.0);
    });
    CHECK(largest_difference(std::span(out).subspan(1, count), expected) < 0.52);
    CHECK(out.front() == 7);
    CHECK(out.back() == 7);
}

TEST_CASE("planes interleave, and convert through a matrix") {
    const kernel::ColourMatrix matrix{{{60000, 100, -9000, 30000}, {1, 2, 3, 400}, {-5000, 0, 7000, 65000}}};
    const auto apply = [&](std::size_t channel, double a, double b, double c) {
        return matrix[channel][0] * a + matrix[channel][1] * b + matrix[channel][2] * c + matrix[channel][3];
    };
    constexpr std::size_t count = 37;
    LineStore<float> in(3, count + 1);
    LineStore<std::uint16_t> out(3, count);
    const auto code = [](std::size_t i) { return static_cast<std::uint16_t>(i * 7919); };
    for (std::size_t i = 0; i < 3 * count; ++i) {
        out[static_cast<int>(i % 3)][i / 3] = code(i);
    }
    std::vector<std::uint16_t> packed(3 * count);
    kernel::interleave({out[0].data(), out[1].data(), out[2].data()}, packed);
    CHECK(largest_difference(packed, tabulate(packed.size(), code)) == 0);

    kernel::from_pixels({out[0].data(), out[1].data(), out[2].data()}, matrix, {&in[0][1], &in[1][1], &in[2][1]},
                        count);
    const auto second = tabulate(count, [&](std::size_t x) { return apply(1, out[0][x], out[1][x], out[2][x]); });
    CHECK(largest_difference(in[1].subspan(1), second) == 0);
}
