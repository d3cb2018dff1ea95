#include "support/catch.hpp"
#include "support/signals.hpp"

#include <chromacomb/kernel/line_match.hpp>

namespace line_match {

using namespace chromacomb;

constexpr std::size_t length = kernel::BlockValues().size() * kernel::match_block;

TEST_CASE("Halved codes are the sums of four") {
    std::mt19937 random(1);
    std::vector<std::uint16_t> codes(2 * 48 + 3);
    std::generate(codes.begin(), codes.end(), [&] { return static_cast<std::uint16_t>(random()); });
    std::vector<float> halved(48);
    kernel::halve_codes(&codes[1], 0.5F, halved);
    for (std::size_t i = 0; i < halved.size(); ++i) {
        REQUIRE(2 * halved[i] == float(codes[2 * i + 1] + codes[2 * i + 2] + codes[2 * i + 3] + codes[2 * i + 4]));
    }
}

TEST_CASE("Blocks are matched as plain sums say") {
    const std::size_t blocks = GENERATE(1U, 25U, 32U);
    const std::vector<float> own = testing::noise<float>(length + 2, 1, 9);
    const std::vector<float> a = testing::noise<float>(length + 2, 2, 9);
    const std::vector<float> b = testing::noise<float>(length + 2, 3, 9);
    const kernel::BlockValues mismatch = kernel::block_mismatch(&own[1], &a[1], blocks);
    kernel::BlockLateness lateness{};
    kernel::block_lateness(&own[1], &a[1], &b[1], blocks, 0.5F, lateness);

    const auto mean = [&](std::size_t x) { return (double{a[x]} + b[x]) / 2; };
    for (std::size_t block = 0; block < mismatch.size(); ++block) {
        double from_a = 0;
        double from_mean = 0;
        double weight = 0;
        double pull = 0;
        for (std::size_t x = 1 + 16 * block; x <= 16 * (block + 1) && block < blocks; ++x) {
            const double own_slope = (own[x + 1] - own[x - 1]) / 2;
            const double mean_slope = (mean(x + 1) - mean(x - 1)) / 2;
            from_a += std::pow(own[x] - a[x], 2) / 16;
            from_mean += std::pow(own[x] - mean(x), 2) / 16;
            weight += own_slope * mean_slope;
            pull += (own_slope + mean_slope) / 2 * (mean(x) - own[x]);
        }
        CHECK(std::abs(mismatch[block] - std::log2(1 + from_a)) < 0.09);
        CHECK(std::abs(lateness.weight[block] - std::max(weight, 0.0) / (from_mean + 0.5)) < 1e-4);
        CHECK(std::abs(lateness.pull[block] - pull / (from_mean + 0.5)) < 1e-4);
    }
}

TEST_CASE("A block's lateness is a slow wave's delay, and none of it is beyond the usual") {
    const std::vector<float> late = testing::tone<float>(length + 2, 1.0 / 32, 20, -0.3 * 360 / 32);
    const std::vector<float> timely = testing::tone<float>(length + 2, 1.0 / 32, 20);
    kernel::BlockLateness lateness{};
    kernel::block_lateness(&late[1], &timely[1], &timely[1], 32, 1, lateness);
    kernel::BlockLateness usual{};
    kernel::accumulate(lateness, 3, usual);
    kernel::accumulate(lateness, -1, usual);
    const kernel::BlockLateness beyond = kernel::beyond_usual(lateness, usual);
    for (std::size_t block = 0; block < lateness.pull.size(); ++block) {
        CHECK(std::abs(lateness.pull[block] / lateness.weight[block] - 0.3) < 0.005);
        CHECK(std::abs(usual.weight[block] / lateness.weight[block] - 2) < 1e-5);
        CHECK(std::abs(beyond.pull[block] / beyond.weight[block]) < 1e-5);
    }
}

} // namespace line_match
