#include "support/catch.hpp"
#include "support/signals.hpp"

#include <chromacomb/kernel/resample.hpp>

using namespace chromacomb;

TEST_CASE("resample matches a plain polyphase sum at any length and alignment") {
    const std::size_t taps = GENERATE(16U, 48U);
    const int phase_bits = GENERATE(0, 5);
    const std::size_t count = GENERATE(0U, 1U, 7U, 16U, 53U);
    const double first = 0.3671875;
    const double step = 1.6171875;
    const std::vector<float> weights = testing::noise<float>(taps * ((1U << phase_bits) + 1), 1, 0.2);
    // The input ends at the last sample that may be read, so that the sanitisers see any read past it.
    const auto reach =
        static_cast<std::size_t>(first + step * static_cast<double>(std::max<std::size_t>(count, 1) - 1));
    const std::vector<float> in = testing::noise<float>(1 + reach + taps, 2);

    std::vector<double> expected(count);
    for (std::size_t i = 0; i < count; ++i) {
        const double place = first + step * static_cast<double>(i);
        const auto whole = static_cast<std::size_t>(place);
        const auto row = static_cast<std::size_t>(std::lround(std::ldexp(place - std::floor(place), phase_bits)));
        for (std::size_t k = 0; k < taps; ++k) {
            expected[i] += static_cast<double>(weights[row * taps + k]) * in[1 + whole + k];
        }
    }

    const auto fixed = [](double x) { return static_cast<kernel::Position>(std::ldexp(x, kernel::position_bits)); };
    const kernel::PhaseTable table{weights.data(), taps, phase_bits};
    std::vector<float> floats(count);
    kernel::resample<float>(in.data() + 1, table, fixed(first), fixed(step), {}, floats);
    CHECK(testing::largest_difference(floats, expected) < 2e-6);

    // This gain saturates at both ends.
    std::vector<std::uint16_t> codes(count);
    kernel::resample<std::uint16_t>(in.data() + 1, table, fixed(first), fixed(step), {1e5F, 30000}, codes);
    for (double& value : expected) {
        value = std::clamp(value * 1e5 + 30000, 0.0, 65535.0);
    }
    CHECK(testing::largest_difference(codes, expected) < 0.7);
}

TEST_CASE("narrow scales, rounds and saturates") {
    const std::vector<float> in = testing::noise<float>(38, 3);
    std::vector<std::int16_t> out(37);
    kernel::narrow<std::int16_t>(in.data() + 1, {65536, 100}, out);
    for (std::size_t i = 0; i < out.size(); ++i) {
        REQUIRE(out[i] == std::clamp(std::lrint(in[i + 1] * 65536 + 100), -32768L, 32767L));
    }
}
