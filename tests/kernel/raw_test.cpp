#include "support/catch.hpp"
#include "support/signals.hpp"

#include <chromacomb/kernel/search.hpp>
#include <chromacomb/kernel/widen.hpp>

using namespace chromacomb;

TEST_CASE("the searches match the standard algorithms at any length and alignment") {
    const std::vector<float> all = testing::noise<float>(200, 3);
    for (std::size_t count = 1; count < all.size(); count += 3) {
        const std::span<const float> samples(all.data() + 1, count);
        const kernel::Extremes found = kernel::extremes(samples);
        REQUIRE(found.lowest == *std::min_element(samples.begin(), samples.end()));
        REQUIRE(found.highest == *std::max_element(samples.begin(), samples.end()));

        for (const std::size_t from : {std::size_t{0}, count / 3, count}) {
            const auto first = [&](auto matches) {
                return static_cast<std::size_t>(std::find_if(samples.data() + from, samples.data() + count, matches) -
                                                samples.data());
            };
            REQUIRE(kernel::find_below(samples, from, -0.95F) == first([](float x) { return x < -0.95F; }));
            REQUIRE(kernel::find_not_below(samples, from, found.highest) ==
                    first([&](float x) { return x >= found.highest; }));
        }
    }
}

TEMPLATE_TEST_CASE("widen keeps every integer value", "", std::uint8_t, std::int8_t, std::uint16_t, std::int16_t) {
    const std::size_t count = GENERATE(0U, 5U, 64U, 531U);
    std::mt19937 random(4);
    std::vector<TestType> in(count + 1);
    std::generate(in.begin(), in.end(), [&] { return static_cast<TestType>(random()); });
    std::vector<float> out(count);
    kernel::widen(in.data() + 1, out);
    CHECK(testing::largest_difference(out, std::span(in).subspan(1)) == 0);
}

TEST_CASE("widen zeroes floats that are not finite or are absurdly large") {
    std::vector<float> in = testing::noise<float>(37, 5);
    std::vector<float> expected = in;
    std::size_t place = 0;
    for (const float bad : {NAN, INFINITY, -INFINITY, 3e38F, NAN}) {
        in[place] = bad;
        expected[place] = 0;
        place += 9;
    }
    std::vector<float> out(in.size());
    kernel::widen(in.data(), out);
    CHECK(out == expected);
}
