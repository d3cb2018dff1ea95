#include "support/catch.hpp"
#include "support/signals.hpp"

#include <chromacomb/kernel/scale.hpp>

#include <numeric>

using namespace chromacomb;
using namespace testing;

TEST_CASE("scale_line gives each output its own weighted sum") {
    const std::size_t taps = GENERATE(16U, 48U);
    constexpr std::size_t count = 48;
    const std::vector<float> in = noise<float>(200, 1);
    const std::vector<float> weights = noise<float>(1 + count * taps, 2, 0.2);
    std::vector<std::int32_t> firsts;
    std::vector<double> expected;
    for (std::size_t i = 0; i < count; ++i) {
        firsts.push_back(static_cast<std::int32_t>(i * 13 / 10));
        const float* own = &weights[1 + i * taps];
        expected.push_back(std::inner_product(own, own + taps, in.begin() + firsts[i], 0.0));
    }
    std::vector<float> out(1 + count);
    kernel::scale_line(in.data(), firsts.data(), &weights[1], taps, std::span(out).subspan(1));
    CHECK(largest_difference(std::span(out).subspan(1), expected) < 1e-6);
}

TEST_CASE("to_ten_bits rounds every code, and keeps clear of the reserved ones") {
    std::vector<std::uint16_t> codes(65536);
    std::iota(codes.begin(), codes.end(), 0);
    std::vector<std::uint16_t> expected;
    for (int code = 1; code < 65536; ++code) {
        expected.push_back(static_cast<std::uint16_t>(std::clamp((code + 32) / 64, 4, 1019)));
    }
    std::vector<std::uint16_t> out(expected.size());
    kernel::to_ten_bits(&codes[1], out);
    CHECK(largest_difference(out, expected) == 0);
}
