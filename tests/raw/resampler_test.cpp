#include "support/catch.hpp"
#include "support/signals.hpp"

#include <chromacomb/stream/resampler.hpp>

using namespace chromacomb;

TEST_CASE("the resampler keeps a tone's level and phase, and adds nothing") {
    const Fraction rate = GENERATE(Fraction{1152, 1135}, Fraction{709379, 1145455}, Fraction{3, 1});
    const double bandwidth = 0.33 * std::min(1.0, rate.value());
    Resampler resampler(rate, PolyphaseFilter::between(1, rate.value(), bandwidth));
    for (const double frequency : {bandwidth / 5, bandwidth}) {
        resampler.reset();
        const std::vector<float> out = process(resampler, testing::tone<float>(3000, frequency));
        CHECK(out.size() == static_cast<std::size_t>(std::ceil(3000 * rate.value())));
        const std::vector<float> expected =
            testing::tone<float>(out.size(), frequency / rate.value(), 0.5, -360 * frequency * resampler.latency());
        CHECK(testing::largest_difference(std::span(out).subspan(200), std::span(expected).subspan(200)) < 0.002);
    }
}

TEST_CASE("the resampler stops what would fold into its band") {
    Resampler resampler({1, 3}, PolyphaseFilter::between(3, 1, 0.33));
    for (const double frequency : {0.68 / 3, 0.3, 0.49}) {
        const std::vector<float> out = process(resampler, testing::tone<float>(3000, frequency, 1));
        const float peak = *std::max_element(out.begin() + 100, out.end());
        CHECK(testing::decibels(peak) < -55);
    }
}

TEST_CASE("the resampler gives the same output for any split of its input") {
    Resampler resampler({1001, 910}, PolyphaseFilter::between(910, 1001, 300));
    const std::vector<float> in = testing::noise<float>(9100, 1);
    const std::vector<float> whole = process(resampler, in);
    CHECK(whole.size() == 10010);

    resampler.reset();
    std::mt19937 random(2);
    std::vector<float> joined;
    for (std::span<const float> rest = in; !rest.empty();) {
        const std::size_t count = std::min<std::size_t>(random() % 90, rest.size());
        const std::vector<float> part = process(resampler, rest.first(count));
        joined.insert(joined.end(), part.begin(), part.end());
        rest = rest.subspan(count);
    }
    CHECK(joined == whole);
}

TEST_CASE("the resampler refuses what it cannot do") {
    CHECK_THROWS_WITH(PolyphaseFilter::between(10, 4, 2), mentions("bandwidth"));
    CHECK_THROWS_WITH(Resampler({1, 100}, PolyphaseFilter::between(1, 1, 0.3)), mentions("ratio"));
}
